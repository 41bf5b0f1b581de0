/** A plan's memory by resource: when each is alive, where it lives and with whom. */

import type { Lifetime, Plan } from '../../core/compiler/plan.ts';
import type { Graph, PassId, Resource, ResourceId } from '../../core/graph/graph.ts';

/** The two results of aliasing. */
export type Sharing = 'heaps' | 'objects';

export interface Occupant {
  readonly resource: Resource;
  readonly lifetimes: readonly Lifetime[];
  readonly onTile: boolean;
  readonly uses: readonly { readonly pass: PassId; readonly writes: boolean }[];
  /** Its bytes among all the heaps, or all the objects, laid end to end. Absent where it has none there. */
  readonly place?: { readonly start: number; readonly end: number };
}

export interface Occupancy {
  /** By resource. */
  readonly occupants: readonly Occupant[];
  /** Each heap or object. */
  readonly regions: readonly { readonly name: string; readonly start: number; readonly end: number }[];
  readonly bytes: number;
}

export function occupancyOf(graph: Graph, plan: Plan, sharing: Sharing): Occupancy {
  const lifetimes = graph.resources.map((): Lifetime[] => []);
  for (const lifetime of plan.lifetimes) lifetimes[lifetime.resource]!.push(lifetime);
  const uses = graph.resources.map((): { pass: PassId; writes: boolean }[] => []);
  for (const pass of plan.order) {
    for (const { resource, mode } of graph.passes[pass]!.accesses) {
      const list = uses[resource]!;
      if (list.at(-1)?.pass !== pass) list.push({ pass, writes: false });
      list.at(-1)!.writes ||= mode !== 'read';
    }
  }

  const regions: Occupancy['regions'][number][] = [];
  const places = new Map<ResourceId, Occupant['place']>();
  const append = (name: string, bytes: number) => {
    const start = regions.at(-1)?.end ?? 0;
    regions.push({ name, start, end: start + bytes });
    return regions.at(-1);
  };
  if (sharing === 'heaps') {
    plan.heaps.forEach(({ bytes, lender }, index) => {
      append(lender === undefined ? `heap ${index}` : `lent by ${graph.resources[lender]!.label}`, bytes);
    });
    for (const { resource, heap, offset, size } of plan.placements) {
      places.set(resource, { start: regions[heap]!.start + offset, end: regions[heap]!.start + offset + size });
    }
  } else {
    const skipped = new Set([
      ...plan.sharedObjects.flatMap(({ resources }) => resources),
      ...plan.heaps.map(({ lender }) => lender),
    ]);
    const alone = plan.placements
      .filter(({ resource }) => !skipped.has(resource))
      .map(({ resource }) => ({ resources: [resource], bytes: graph.resources[resource]!.bytes }));
    [...plan.sharedObjects, ...alone]
      .sort((a, b) => b.bytes - a.bytes)
      .forEach(({ resources, bytes }, index) => {
        const region = append(`object ${index}`, bytes);
        for (const resource of resources) places.set(resource, region);
      });
  }

  const onTile = new Set(plan.onTile);
  const occupants = graph.resources.map((resource): Occupant => {
    const { id } = resource;
    return { resource, lifetimes: lifetimes[id]!, onTile: onTile.has(id), uses: uses[id]!, place: places.get(id) };
  });
  return { occupants, regions, bytes: regions.at(-1)?.end ?? 0 };
}

/** The other resources that use some of the same bytes at other times. */
export function sharersOf({ occupants }: Occupancy, resource: ResourceId | null): ResourceId[] {
  const mine = occupants[resource ?? -1]?.place;
  if (!mine) return [];
  return occupants
    .filter(
      ({ place, resource: { id } }) => id !== resource && place && place.start < mine.end && mine.start < place.end,
    )
    .map(({ resource: { id } }) => id);
}
