import type { SVGAttributes } from 'preact';

const STRIP_WIDTH = 128;

interface StripsProps<T> extends SVGAttributes<SVGGElement> {
  shapes: readonly T[];
  pathOf: (shape: T) => string;
}

/**
 * Draws many shapes as one path for each upright strip of the plot. An element for each would be slow to lay out,
 * and one path for all would be painted whole for every tile that scrolls into view.
 */
export function Strips<T extends { readonly x: number }>({ shapes, pathOf, ...attributes }: StripsProps<T>) {
  const strips = new Map<number, string>();
  for (const shape of shapes) {
    const strip = Math.floor(shape.x / STRIP_WIDTH);
    strips.set(strip, (strips.get(strip) ?? '') + pathOf(shape));
  }
  return (
    <g {...attributes}>
      {[...strips.values()].map((d) => (
        <path d={d} />
      ))}
    </g>
  );
}
