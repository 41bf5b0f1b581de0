/** Finds what the pointer or an arrow key means. */

import { around, centreOf, intersects, type Layout, type Point } from './layout.ts';
import { FOLD_HANDLE, traceRoute, type Scene } from './paint.ts';

export type Hit = { readonly box: number; readonly onHandle: boolean } | { readonly line: number };

let probe: OffscreenCanvasRenderingContext2D | undefined;

/** `point` and `tolerance` are in the units of the drawing. */
export function pick({ layout, emphasis }: Scene, point: Point, tolerance: number): Hit | null {
  const box = layout.boxes.findIndex((rectangle) => intersects(rectangle, around(point, 0)));
  if (box >= 0) {
    const { x, y } = layout.boxes[box]!;
    return { box, onHandle: intersects(FOLD_HANDLE, around({ x: point.x - x, y: point.y - y }, 0)) };
  }
  const area = around(point, tolerance);
  probe ??= new OffscreenCanvas(1, 1).getContext('2d')!;
  probe.lineWidth = 2 * tolerance;
  let hit: Hit | null = null;
  for (const [line, route] of layout.routes.entries()) {
    // Lines share trunks. Of those, the selection's own is the one most likely meant.
    if (!intersects(route.bounds, area) || (hit && !emphasis.strong[line])) continue;
    probe.beginPath();
    traceRoute(probe, route, layout.direction, area);
    if (probe.isPointInStroke(point.x, point.y)) hit = { line };
  }
  return hit;
}

/** The nearest box on one side of another, or that box itself where there is none. */
export function neighbourOf({ boxes }: Layout, box: number, toward: Point): number {
  const origin = centreOf(boxes[box]!);
  let best = { box, distance: Infinity };
  boxes.forEach((rectangle, other) => {
    const { x, y } = centreOf(rectangle);
    const ahead = (x - origin.x) * toward.x + (y - origin.y) * toward.y;
    const aside = Math.abs((x - origin.x) * toward.y + (y - origin.y) * toward.x);
    const distance = ahead + aside * (toward.x ? 8 : 0.3);
    if (ahead > 1 && distance < best.distance) best = { box: other, distance };
  });
  return best.box;
}
