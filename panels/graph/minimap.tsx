import type { Signal } from '@preact/signals';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Size } from '../widgets/size.ts';
import { centredOn, visibleArea, type Camera } from './camera.ts';
import type { Scene } from './paint.ts';

const LONGEST = 120;
const SHORTEST = 36;

/** All of the drawing in a corner, while some of it is out of view. A very long one is widened, to stay usable. */
export function Minimap({ scene, camera, view }: { scene: Scene; camera: Signal<Camera | null>; view: Size }) {
  const { layout, looks, emphasis, found, token } = scene;
  const { bounds } = layout;
  const canvas = useRef<HTMLCanvasElement>(null);
  const scale = Math.min(
    Math.min(LONGEST, view.width / 4) / bounds.width,
    Math.min(LONGEST, view.height / 2) / bounds.height,
  );
  const [width, height] = [bounds.width, bounds.height].map((length) =>
    Math.round(Math.max(SHORTEST, length * scale)),
  ) as [number, number];

  useLayoutEffect(() => {
    const element = Object.assign(canvas.current!, {
      width: width * devicePixelRatio,
      height: height * devicePixelRatio,
    });
    const context = element.getContext('2d', { willReadFrequently: true })!;
    const [across, down] = [element.width / bounds.width, element.height / bounds.height];
    looks.forEach(({ culled, kind }, box) => {
      const { x, y, width: w, height: h } = layout.boxes[box]!;
      context.fillStyle = token(culled || found?.has(box) === false ? 'line-strong' : kind);
      context.fillRect((x - bounds.x) * across, (y - bounds.y) * down, Math.max(1, w * across), Math.max(1, h * down));
    });
    context.globalAlpha = 0.55;
    context.fillStyle = token('surface');
    context.fillRect(0, 0, element.width, element.height);
  }, [layout, looks, found, token, width, height]);

  const area = visibleArea(camera.value ?? { x: 0, y: 0, scale: 1 }, view);
  const share = (at: number, start: number, length: number) => Math.min(1, Math.max(0, (at - start) / length));
  const [left, top] = [share(area.x, bounds.x, bounds.width), share(area.y, bounds.y, bounds.height)];
  const right = 1 - share(area.x + area.width, bounds.x, bounds.width);
  const bottom = 1 - share(area.y + area.height, bounds.y, bounds.height);

  // The mark lies over the canvas, so that a new selection does not redraw every box.
  const selected = layout.boxes[emphasis.selectedBox];
  const mark = selected && {
    left: `${share(selected.x, bounds.x, bounds.width) * width}px`,
    top: `${share(selected.y, bounds.y, bounds.height) * height}px`,
    width: `${Math.max(4, (selected.width / bounds.width) * width)}px`,
    height: `${Math.max(4, (selected.height / bounds.height) * height)}px`,
  };

  const move = (event: PointerEvent) => {
    const corner = canvas.current!.getBoundingClientRect();
    const x = bounds.x + share(event.clientX, corner.x, width) * bounds.width;
    const y = bounds.y + share(event.clientY, corner.y, height) * bounds.height;
    camera.value = centredOn({ x, y }, camera.value!.scale, view);
  };
  return (
    <div
      class="graph-minimap"
      hidden={left + top + right + bottom === 0}
      aria-hidden="true"
      onPointerDown={(event) => {
        event.currentTarget.setPointerCapture(event.pointerId);
        move(event);
      }}
      onPointerMove={(event) => event.currentTarget.hasPointerCapture(event.pointerId) && move(event)}
    >
      <canvas ref={canvas} style={{ width: `${width}px`, height: `${height}px` }} />
      {mark && <span style={mark} />}
      <div style={{ inset: [top, right, bottom, left].map((side) => `${side * 100}%`).join(' ') }} />
    </div>
  );
}
