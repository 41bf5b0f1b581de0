import { effect, type Signal } from '@preact/signals';
import type { RefObject } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Graph } from '../../core/graph/graph.ts';
import { selection, selectPass } from '../state/selection.ts';
import { ARROWS } from '../widgets/arrows.ts';
import { Button } from '../widgets/controls.tsx';
import { useSize, type Size } from '../widgets/size.ts';
import { fitting, opening, panned, revealing, toDrawing, visibleArea, zoomed, type Camera } from './camera.ts';
import { firstBox, type Point } from './layout.ts';
import { Minimap } from './minimap.tsx';
import { paintScene, type Scene } from './paint.ts';
import { neighbourOf, pick, type Hit } from './picking.ts';

const ZOOM_STEP = 1.3;
const PAN_STEP = 80;
/** In pixels: how far a click may miss a line, and how far it may move before it is a drag. */
const SLACK = 4;

interface StageProps {
  graph: Graph;
  scene: Scene;
  /** Null asks for the opening view. */
  camera: Signal<Camera | null>;
  /** Opens the fold that a box is, or closes the one that it is in. */
  toggleFold: (box: number) => void;
}

function describe(graph: Graph, { looks, diagram }: Scene, hit: Hit): string {
  if ('box' in hit) {
    const { title, subtitle, notes } = looks[hit.box]!;
    return [title, subtitle, notes].filter(Boolean).join('\n');
  }
  const { from, to, edges } = diagram.lines[hit.line]!;
  const hazards = new Set(edges.map(({ hazard, resource }) => `${hazard} on ${graph.resources[resource]!.label}`));
  return [`${looks[from]!.title} → ${looks[to]!.title}`, ...[...hazards].slice(0, 8)].join('\n');
}

/** Paints at most once a frame. A change never puts off a paint that is due, or a stream of them would starve it. */
function usePainting(
  canvas: RefObject<HTMLCanvasElement | null>,
  scene: Scene,
  camera: StageProps['camera'],
  view: Size,
) {
  const request = useRef(0);
  const paint = useRef(() => {});
  paint.current = () => {
    request.current = 0;
    const [element, at] = [canvas.current!, camera.peek()];
    const [width, height] = [Math.round(view.width * devicePixelRatio), Math.round(view.height * devicePixelRatio)];
    if (element.width !== width || element.height !== height) Object.assign(element, { width, height });
    // Drawn on the CPU, so that the panel takes no GPU time from the page or from a replay that is being timed.
    const context = element.getContext('2d', { alpha: false, willReadFrequently: true })!;
    if (at) paintScene(context, scene, visibleArea(at, view), at.scale);
    element.dataset.boxes = at ? String(scene.layout.boxes.length) : '';
  };
  useLayoutEffect(
    () =>
      effect(() => {
        if (camera.value) request.current ||= requestAnimationFrame(() => paint.current());
      }),
    [scene, view],
  );
  useLayoutEffect(() => () => cancelAnimationFrame(request.current), []);
}

/** The canvas of the graph, with its pointer and keys. Moving the camera repaints without a render. */
export function Stage({ graph, scene, camera, toggleFold }: StageProps) {
  const frame = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const drag = useRef<{ last: Point; moved: boolean } | null>(null);
  const clickedHandle = useRef(false);
  const view = useSize(frame);
  const framed = useRef(view);
  const { layout, diagram } = scene;
  const { selectedBox } = scene.emphasis;

  useLayoutEffect(() => {
    if (view.width === 0) return;
    let shown = camera.peek();
    if (!shown || (shown.untouched && framed.current !== view)) {
      shown = { ...opening(layout.bounds, firstBox(layout), view), untouched: true };
    }
    framed.current = view;
    camera.value = selectedBox < 0 ? shown : revealing(shown, layout.boxes[selectedBox]!, view);
  }, [layout, selectedBox, view]);

  usePainting(canvas, scene, camera, view);

  const fit = () => (camera.value = fitting(layout.bounds, view));
  const zoom = (factor: number, pivot = { x: view.width / 2, y: view.height / 2 }) => {
    camera.value = zoomed(camera.peek()!, factor, pivot, Math.min(0.2, fitting(layout.bounds, view).scale));
  };
  const pan = (right: number, down: number) => (camera.value = panned(camera.peek()!, right, down));
  const selectBox = (box: number) => selectPass(diagram.boxes[box]!.passes.at(-1)!);
  const hitAt = ({ offsetX: x, offsetY: y }: MouseEvent) =>
    pick(scene, toDrawing(camera.peek()!, { x, y }), SLACK / camera.peek()!.scale);

  const onPointerMove = (event: PointerEvent) => {
    if (!drag.current || !canvas.current!.hasPointerCapture(event.pointerId)) {
      const hit = camera.peek() && hitAt(event);
      canvas.current!.title = hit ? describe(graph, scene, hit) : '';
      canvas.current!.style.cursor = hit ? 'pointer' : '';
      return;
    }
    const [right, down] = [drag.current.last.x - event.clientX, drag.current.last.y - event.clientY];
    if (!drag.current.moved && Math.hypot(right, down) < SLACK) return;
    drag.current = { last: { x: event.clientX, y: event.clientY }, moved: true };
    pan(right, down);
  };
  const onClick = (event: MouseEvent) => {
    if (drag.current?.moved) return;
    // The first click of two may have opened the details and moved the boxes.
    if (event.detail === 2)
      return void (diagram.boxes[selectedBox]?.fold && !clickedHandle.current && toggleFold(selectedBox));
    const hit = hitAt(event);
    clickedHandle.current = hit !== null && 'box' in hit && hit.onHandle;
    if (!hit) selection.value = null;
    else if ('line' in hit) selection.value = { kind: 'edges', edges: diagram.lines[hit.line]!.edges };
    else if (hit.onHandle && (diagram.boxes[hit.box]!.fold ?? diagram.boxes[hit.box]!.parent)) toggleFold(hit.box);
    else selectBox(hit.box);
  };
  const onWheel = (event: WheelEvent) => {
    event.preventDefault();
    const { deltaX, deltaY, ctrlKey, metaKey, offsetX: x, offsetY: y } = event;
    // A pinch on a touchpad arrives as a wheel event with Ctrl held.
    if (ctrlKey || metaKey) zoom(Math.exp(-Math.max(-30, Math.min(30, deltaY)) / 120), { x, y });
    else if (event.shiftKey) pan(deltaX + deltaY, 0);
    else pan(deltaX, deltaY);
  };
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const arrow = ARROWS[event.key];
    if (arrow && event.shiftKey) pan(arrow.x * PAN_STEP, arrow.y * PAN_STEP);
    else if (arrow) selectBox(selectedBox < 0 ? 0 : neighbourOf(layout, selectedBox, arrow));
    else if (event.key === '+' || event.key === '=') zoom(ZOOM_STEP);
    else if (event.key === '-') zoom(1 / ZOOM_STEP);
    else if (event.key === '0') fit();
    else if (event.key === 'Enter' && selectedBox >= 0) toggleFold(selectedBox);
    else return;
    event.preventDefault();
    event.stopPropagation();
  };

  return (
    <div ref={frame} class="graph-stage fill">
      <canvas
        ref={canvas}
        tabIndex={0}
        role="application"
        aria-label="Frame graph"
        aria-description="Arrow keys select a pass, and with Shift they pan. Plus and minus zoom, 0 fits, Enter folds."
        onPointerDown={(event) => {
          if (event.button === 2) return;
          event.currentTarget.setPointerCapture(event.pointerId);
          drag.current = { last: { x: event.clientX, y: event.clientY }, moved: false };
        }}
        {...{ onPointerMove, onClick, onWheel, onKeyDown }}
      />
      <div class="graph-zoom">
        <Button icon="plus" title="Zoom in (+, or Ctrl and the wheel)" onClick={() => zoom(ZOOM_STEP)} />
        <Button icon="minus" title="Zoom out (−)" onClick={() => zoom(1 / ZOOM_STEP)} />
        <Button icon="fit" title="Fit (0)" onClick={fit} />
      </div>
      <Minimap scene={scene} camera={camera} view={view} />
      <div class="visually-hidden" aria-live="polite">
        {selectedBox >= 0 && describe(graph, scene, { box: selectedBox, onHandle: false })}
      </div>
    </div>
  );
}
