import type { Size } from '../widgets/size.ts';
import { centreOf, type Point, type Rectangle } from './layout.ts';

/** `x` and `y` are the point of the drawing at the top left of the view. */
export interface Camera extends Point {
  readonly scale: number;
  /** Set until the user moves it. It then still follows the size of the view. */
  readonly untouched?: true;
}

const MARGIN = 20;
const LARGEST_SCALE = 3;
/** Below this, labels are too small to read. */
const READABLE_SCALE = 0.62;

export function visibleArea({ x, y, scale }: Camera, { width, height }: Size): Rectangle {
  return { x, y, width: width / scale, height: height / scale };
}

export function toDrawing({ x, y, scale }: Camera, point: Point): Point {
  return { x: x + point.x / scale, y: y + point.y / scale };
}

export function centredOn({ x, y }: Point, scale: number, view: Size): Camera {
  return { x: x - view.width / 2 / scale, y: y - view.height / 2 / scale, scale };
}

export function fitting(bounds: Rectangle, view: Size): Camera {
  const room = (length: number) => Math.max(1, length - 2 * MARGIN);
  return centredOn(
    centreOf(bounds),
    Math.min(1, room(view.width) / bounds.width, room(view.height) / bounds.height),
    view,
  );
}

/** Shows all of the drawing if it stays readable, and otherwise its beginning. */
export function opening(bounds: Rectangle, first: Rectangle, view: Size): Camera {
  const whole = fitting(bounds, view);
  if (whole.scale >= READABLE_SCALE) return whole;
  const camera = centredOn(centreOf(first), READABLE_SCALE, view);
  const area = visibleArea(camera, view);
  const within = (wanted: number, seen: number, start: number, length: number) =>
    seen > length
      ? start + (length - seen) / 2
      : Math.min(Math.max(wanted, start - MARGIN), start + length + MARGIN - seen);
  return {
    x: within(camera.x, area.width, bounds.x, bounds.width),
    y: within(camera.y, area.height, bounds.y, bounds.height),
    scale: READABLE_SCALE,
  };
}

export function panned(camera: Camera, right: number, down: number): Camera {
  return { x: camera.x + right / camera.scale, y: camera.y + down / camera.scale, scale: camera.scale };
}

/** Keeps what is under `pivot`, a point of the view, in its place. */
export function zoomed(camera: Camera, factor: number, pivot: Point, smallest: number): Camera {
  const scale = Math.min(LARGEST_SCALE, Math.max(smallest, camera.scale * factor));
  const { x, y } = toDrawing(camera, pivot);
  return { x: x - pivot.x / scale, y: y - pivot.y / scale, scale };
}

/** Moves as little as it takes to show the target. One that is out of sight comes to the middle. */
export function revealing(camera: Camera, target: Rectangle, view: Size): Camera {
  const area = visibleArea(camera, view);
  const shift = (from: number, seen: number, start: number, length: number) => {
    const isFar = start > from + seen + length || start + 2 * length < from;
    if (isFar || length + 2 * MARGIN > seen) return start + (length - seen) / 2;
    return Math.min(start - MARGIN, Math.max(from, start + length + MARGIN - seen));
  };
  const x = shift(area.x, area.width, target.x, target.width);
  return { ...camera, x, y: shift(area.y, area.height, target.y, target.height) };
}
