/** Boxes and labels, as the charts draw and pick them. */

import { shortened } from '../../core/text.ts';

export interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

export function tenths(value: number): number {
  return Math.round(value * 10) / 10;
}

export function boxPath({ x, y, width, height }: Box): string {
  return `M${tenths(x)} ${tenths(y)}h${tenths(width)}v${tenths(height)}h${-tenths(width)}z`;
}

/** The box that a point is in, or else one right beside it, since a box may be too thin to hit. */
export function boxAt<T extends Box>(boxes: readonly T[], x: number, y: number): T | undefined {
  let [best, least]: [T | undefined, number] = [undefined, 3];
  for (const box of boxes) {
    const across = Math.max(box.x - x, x - box.x - box.width, 0);
    const distance = Math.max(across, box.y - y, y - box.y - box.height);
    if (distance < least) [best, least] = [box, distance];
  }
  return best;
}

/** Where a pointer event happened within the element that handles it. */
export function pointOf(event: MouseEvent): [x: number, y: number] {
  const { left, top } = (event.currentTarget as Element).getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

const CHARACTER_WIDTH = 6.7;

/** As much of a label as fits a width. Empty where too little would be left to read. */
export function fitted(label: string, width: number): string {
  const room = Math.floor((width - 6) / CHARACTER_WIDTH);
  if (label.length <= room) return label;
  if (room < 4) return '';
  return label.length > 18 && room >= 9 ? shortened(label, room) : `${label.slice(0, room - 1)}…`;
}
