/** Gives each transient an offset in a heap. */

import { bestFit, type Packing } from './best-fit.ts';
import { firstStep, type Tenant } from './lifetimes.ts';
import type { CompileOptions } from './options.ts';
import type { Heap, Placement } from './plan.ts';

/** A packing this close to the peak of live bytes is not worth another try. */
const GOOD_ENOUGH = 1.02;
const MOST_TRIES = 4;

export interface Layout {
  readonly heaps: readonly Heap[];
  readonly placements: readonly Placement[];
  /** The most bytes that are alive at once in the order, outside borrowed memory. */
  readonly lowerBound: number;
}

/** `sharing` may overlap where `rivals` allows, and `apart` never do. */
export function placeInHeaps(
  { sharing, rivals, apart }: { sharing: readonly Tenant[]; rivals: readonly Int32Array[]; apart: readonly Tenant[] },
  stepCount: number,
  alignment: number,
  options: CompileOptions,
): Layout {
  const tenants = [...sharing, ...apart];
  const aligned = Float64Array.from(
    tenants,
    ({ resource }) => Math.max(1, Math.ceil(resource.bytes / alignment)) * alignment,
  );
  const buckets = options.placement === 'buckets';
  const sizes = buckets ? aligned.map((size) => 2 ** Math.ceil(Math.log2(size))) : aligned;
  const heaps: Heap[] = [];
  const placements: Placement[] = [];
  const place = (index: number, offset: number, size = sizes[index]!) =>
    placements.push({ resource: tenants[index]!.resource.id, heap: heaps.length, offset, size });

  let homeless = [...tenants.keys()].filter((index) => tenants[index]!.resource.transient);
  homeless.sort((a, b) => aligned[b]! - aligned[a]!);

  sharing.forEach(({ resource }, lender) => {
    if (resource.transient) return;
    const barred = new Set(rivals[lender]);
    const guests = homeless.filter(
      (index) => index < sharing.length && !barred.has(index) && tenants[index]!.resource.device === resource.device,
    );
    const { offsets, bytes } = bestFit(guests, aligned, rivals, aligned[lender]);
    if (bytes === 0) return;
    place(lender, 0, aligned[lender]);
    for (const guest of guests) if (offsets[guest]! >= 0) place(guest, offsets[guest]!, aligned[guest]);
    heaps.push({ bytes: aligned[lender]!, lender: resource.id });
    homeless = homeless.filter((index) => offsets[index]! < 0);
  });

  const peakOf = (members: readonly number[]) => peakBytes(members, tenants, aligned, stepCount);
  const byHeap = new Map<number | string, number[]>();
  for (const index of homeless) {
    const { device = 0 } = tenants[index]!.resource;
    const key = buckets ? `${device} ${sizes[index]}` : device;
    if (!byHeap.has(key)) byHeap.set(key, []);
    byHeap.get(key)!.push(index);
  }
  for (const members of byHeap.values()) {
    const shared = members.filter((index) => index < sharing.length);
    const packing = buckets ? bestFit(shared, sizes, rivals) : tightestPacking(shared, sizes, rivals, peakOf(shared));
    let { bytes } = packing;
    for (const index of members) {
      place(index, index < sharing.length ? packing.offsets[index]! : bytes);
      if (index >= sharing.length) bytes += sizes[index]!;
    }
    heaps.push({ bytes });
  }
  return { heaps, placements: placements.sort((a, b) => a.resource - b.resource), lowerBound: peakOf(homeless) };
}

/** Largest first is nearly always best. Where it is not, the blocks that stuck out go first in the next try. */
function tightestPacking(bySize: number[], sizes: Float64Array, rivals: readonly Int32Array[], peak: number): Packing {
  let order = bySize;
  let best = bestFit(order, sizes, rivals);
  for (let [tries, last] = [1, best]; tries < MOST_TRIES && best.bytes > peak * GOOD_ENOUGH; tries++) {
    const { offsets } = last;
    const sticksOut = (block: number) => offsets[block]! + sizes[block]! > peak * GOOD_ENOUGH;
    order = [...order.filter(sticksOut), ...order.filter((block) => !sticksOut(block))];
    last = bestFit(order, sizes, rivals);
    if (last.bytes < best.bytes) best = last;
  }
  return best;
}

function peakBytes(members: readonly number[], tenants: readonly Tenant[], sizes: Float64Array, steps: number): number {
  const change = new Float64Array(steps + 1);
  for (const index of members) {
    for (const stay of tenants[index]!.stays) {
      change[Math.max(0, firstStep(stay))]! += sizes[index]!;
      change[stay.toEnd ? steps : stay.steps.at(-1)! + 1]! -= sizes[index]!;
    }
  }
  let [live, peak] = [0, 0];
  for (const delta of change) peak = Math.max(peak, (live += delta));
  return peak;
}
