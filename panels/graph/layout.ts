/** Where a diagram's boxes and lines stand, in the units of a drawing at full size. */

import type { Diagram } from './diagram.ts';
import { layersOf, positionsOf } from './layers.ts';

export type Direction = 'down' | 'right';

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Rectangle extends Point {
  readonly width: number;
  readonly height: number;
}

export interface Route {
  /** Two or more. Curves and straight runs take turns between them, beginning and ending with a curve. */
  readonly points: readonly Point[];
  readonly bounds: Rectangle;
}

export interface Layout {
  readonly direction: Direction;
  readonly bounds: Rectangle;
  /** By box. */
  readonly boxes: readonly Rectangle[];
  /** By line. */
  readonly routes: readonly Route[];
}

export const BOX = { width: 250, height: 52 };

/** Sizes along the flow and across it. */
const SPACING = {
  down: { along: BOX.height, across: BOX.width, rankGap: 30, boxGap: 16 },
  right: { along: BOX.width, across: BOX.height, rankGap: 44, boxGap: 20 },
};
const TRUNK_BREADTH = 12;
const PORT_GAP = 16;

function boundsOf(points: readonly Point[]): Rectangle {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y } of points) {
    left = Math.min(left, x);
    top = Math.min(top, y);
    right = Math.max(right, x);
    bottom = Math.max(bottom, y);
  }
  return points.length > 0
    ? { x: left, y: top, width: right - left, height: bottom - top }
    : { x: 0, y: 0, width: 1, height: 1 };
}

export function centreOf({ x, y, width, height }: Rectangle): Point {
  return { x: x + width / 2, y: y + height / 2 };
}

export function intersects(a: Rectangle, b: Rectangle): boolean {
  return a.x <= b.x + b.width && b.x <= a.x + a.width && a.y <= b.y + b.height && b.y <= a.y + a.height;
}

export function around({ x, y }: Point, radius: number): Rectangle {
  return { x: x - radius, y: y - radius, width: 2 * radius, height: 2 * radius };
}

/** The box at which the flow begins. */
export function firstBox({ boxes, direction }: Layout): Rectangle {
  const axis = direction === 'down' ? 'y' : 'x';
  return boxes.reduce((first, box) => (box[axis] < first[axis] ? box : first));
}

export function layOut({ boxes, lines }: Pick<Diagram, 'boxes' | 'lines'>, direction: Direction): Layout {
  const { along, across, rankGap, boxGap } = SPACING[direction];
  const layers = layersOf(boxes.length, lines);
  const { rankOf, chains } = layers;
  const positions = positionsOf(layers, { node: across + boxGap, trunk: TRUNK_BREADTH });
  const point = (flow: number, side: number) => (direction === 'down' ? { x: side, y: flow } : { x: flow, y: side });
  const startOf = (rank: number) => rank * (along + rankGap);
  const sideOf = (box: number, step = 0) => positions.get(chains[box]![step]!)!;

  /** How many ranks of its source's trunk a line follows. */
  const steps = lines.map(({ from, to }) => Math.min(rankOf[to]! - rankOf[from]!, chains[from]!.length) - 1);
  // Lines enter a box side by side, in the order in which they come, so that they do not cross at its door.
  const arrivals = boxes.map((): number[] => []);
  lines.forEach(({ to }, line) => arrivals[to]!.push(line));
  const ports: number[] = [];
  for (const arriving of arrivals) {
    arriving.sort((a, b) => sideOf(lines[a]!.from, steps[a]) - sideOf(lines[b]!.from, steps[b]));
    const gap = Math.min(PORT_GAP, (across * 0.8) / arriving.length);
    arriving.forEach((line, nth) => (ports[line] = (nth - (arriving.length - 1) / 2) * gap));
  }

  const trunks = chains.map((chain, box) =>
    chain.flatMap((_, step) => [0, along].map((end) => point(startOf(rankOf[box]! + step) + end, sideOf(box, step)))),
  );
  const routes = lines.map(({ from, to }, line) => {
    const points = trunks[from]!.slice(1, 2 * steps[line]! + 2);
    points.push(point(startOf(rankOf[to]!), sideOf(to) + ports[line]!));
    return { points, bounds: boundsOf(points) };
  });
  const placed = boxes.map((_, box) => ({ ...point(startOf(rankOf[box]!), sideOf(box) - across / 2), ...BOX }));
  const corners = placed.flatMap(({ x, y }) => [
    { x, y },
    { x: x + BOX.width, y: y + BOX.height },
  ]);
  return { direction, boxes: placed, routes, bounds: boundsOf([...corners, ...trunks.flat()]) };
}
