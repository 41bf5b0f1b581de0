import type { Span } from '../graph/graph.ts';

/** Gives the cells that make up a span. Each call for the same units gives the same cells. */
export type Cells<T> = (span: Span) => readonly T[];

/**
 * Cuts each resource at the ends of all the given spans. Within a cell all units fare alike, so
 * one value stands for them all.
 */
export function cutIntoCells<T>(spans: Iterable<Span>, create: (resource: number) => T): Cells<T> {
  const cuts = new Map<number, Set<number>>();
  for (const { resource, start, end } of spans) {
    cuts.set(resource, (cuts.get(resource) ?? new Set<number>()).add(start).add(end));
  }
  const resources = new Map(
    [...cuts].map(([resource, points]) => {
      const indexOf = new Map([...points].sort((a, b) => a - b).map((point, index) => [point, index]));
      return [resource, { indexOf, cells: Array.from({ length: points.size - 1 }, () => create(resource)) }];
    }),
  );
  return ({ resource, start, end }) => {
    const { indexOf, cells } = resources.get(resource)!;
    return cells.slice(indexOf.get(start), indexOf.get(end));
  };
}

export function overlap(a: Span, b: Span): boolean {
  return a.resource === b.resource && a.start < b.end && b.start < a.end;
}

export function indexBy<T, Key>(items: Iterable<T>, keyOf: (item: T) => Key): Map<Key, T[]> {
  const index = new Map<Key, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (index.has(key)) index.get(key)!.push(item);
    else index.set(key, [item]);
  }
  return index;
}
