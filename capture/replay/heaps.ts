/** WebGPU has no heaps. What a placement would do to its neighbours is acted out with poison. */

import type { Placement } from '../../core/compiler/plan.ts';
import type { ResourceId } from '../../core/graph/graph.ts';

/** For each resource that overlaps others in its heap, those others. */
export function heapOverlaps(placements: readonly Placement[]): ReadonlyMap<ResourceId, readonly ResourceId[]> {
  const overlaps = new Map<ResourceId, ResourceId[]>();
  function add(from: Placement, to: Placement): void {
    if (!overlaps.has(from.resource)) overlaps.set(from.resource, []);
    overlaps.get(from.resource)!.push(to.resource);
  }
  let reaching: Placement[] = [];
  for (const next of placements.toSorted((a, b) => a.heap - b.heap || a.offset - b.offset)) {
    reaching = reaching.filter(({ heap, offset, size }) => heap === next.heap && offset + size > next.offset);
    for (const other of reaching.filter(({ resource }) => resource !== next.resource)) {
      add(next, other);
      add(other, next);
    }
    reaching.push(next);
  }
  return overlaps;
}

export interface Heaps {
  /** Call before work that writes these resources. */
  beforeWrites(written: readonly ResourceId[]): void;
  /** Call after it: two overlapping resources that it wrote have spoiled each other. */
  afterWrites(written: readonly ResourceId[]): void;
  /** Call when all contents have been restored. */
  forget(): void;
}

export function simulateHeaps(placements: readonly Placement[], poison: (resource: ResourceId) => void): Heaps {
  const overlaps = heapOverlaps(placements);
  const poisoned = new Set<ResourceId>();
  function spoilNeighbours(written: readonly ResourceId[]): void {
    for (const neighbour of written.flatMap((resource) => overlaps.get(resource) ?? [])) {
      if (!poisoned.has(neighbour)) poison(neighbour);
      poisoned.add(neighbour);
    }
  }
  return {
    forget: () => poisoned.clear(),
    beforeWrites: spoilNeighbours,
    afterWrites(written) {
      for (const resource of written) poisoned.delete(resource);
      spoilNeighbours(written);
    },
  };
}
