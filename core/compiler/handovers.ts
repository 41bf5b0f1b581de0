/** Follows shared memory from one tenant to the next. */

import { firstStep, type Stay, staysOf, type Tenant } from './lifetimes.ts';
import type { Placement } from './plan.ts';

export interface Handover {
  readonly to: Stay;
  /** The stays that were last in some part of its memory. A lender's last stay stands for the frame before the window. */
  readonly from: readonly Stay[];
}

const inOrder = (tenants: readonly Tenant[]) => staysOf(tenants).sort((a, b) => firstStep(a) - firstStep(b));

export function objectHandovers(objects: readonly (readonly Tenant[])[]): Handover[] {
  return objects.flatMap((tenants) =>
    inOrder(tenants).map((to, at, all) => ({ to, from: at > 0 ? [all[at - 1]!] : [] })),
  );
}

export function heapHandovers(tenants: readonly Tenant[], placements: readonly Placement[]): Handover[] {
  const placementOf = new Map(placements.map((placement) => [placement.resource, placement]));
  // Each heap is a sorted list of ranges, of which each runs to the start of the next.
  const heaps: { start: number; owner: Stay | undefined }[][] = [];
  // A lender has its memory from the frame before, even if it needs none of it when the window starts.
  for (const { resource, stays } of tenants) {
    const placement = resource.transient ? undefined : placementOf.get(resource.id);
    if (placement) heaps[placement.heap] = [{ start: 0, owner: stays.at(-1) }];
  }

  return inOrder(tenants.filter(({ resource }) => placementOf.has(resource.id))).map((to) => {
    const { heap, offset, size } = placementOf.get(to.resource.id)!;
    const ranges = (heaps[heap] ??= [{ start: 0, owner: undefined }]);
    let [first, high] = [0, ranges.length - 1];
    while (first < high) {
      const middle = (first + high + 1) >> 1;
      if (ranges[middle]!.start <= offset) first = middle;
      else high = middle - 1;
    }

    const from: Stay[] = [];
    let end = first;
    for (; end < ranges.length && ranges[end]!.start < offset + size; end++) {
      const { owner } = ranges[end]!;
      if (owner) from.push(owner);
    }
    const taken = [{ start: offset, owner: to as Stay | undefined }];
    if (ranges[end]?.start !== offset + size) taken.push({ start: offset + size, owner: ranges[end - 1]!.owner });
    if (ranges[first]!.start < offset) first++;
    ranges.splice(first, end - first, ...taken);
    return { to, from };
  });
}
