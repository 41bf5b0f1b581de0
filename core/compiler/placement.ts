/** Gives each transient an offset in a heap. */

import { groupBy } from '../groups.ts';
import { bestFit, type Blocks, type Packing } from './best-fit.ts';
import { firstStep, type Stay, type Tenant } from './lifetimes.ts';
import type { CompileOptions } from './options.ts';
import type { Heap, Placement } from './plan.ts';

/** A packing this close to the peak of live bytes is not worth another try. */
const GOOD_ENOUGH = 1.02;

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
    const { offsets, bytes } = bestFit({ sizes: aligned, rivals }, guests, aligned[lender]);
    if (bytes === 0) return;
    place(lender, 0, aligned[lender]);
    for (const guest of guests) if (offsets[guest]! >= 0) place(guest, offsets[guest]!, aligned[guest]);
    heaps.push({ bytes: aligned[lender]!, lender: resource.id });
    homeless = homeless.filter((index) => offsets[index]! < 0);
  });

  const byHeap = groupBy(homeless, (index) => {
    const { device = 0 } = tenants[index]!.resource;
    return buckets ? `${device} ${sizes[index]}` : device;
  });
  for (const members of byHeap.values()) {
    const shared = members.filter((index) => index < sharing.length);
    const packing = packTightly({ sizes, rivals }, shared, tenants, stepCount);
    let { bytes } = packing;
    for (const index of members) {
      place(index, index < sharing.length ? packing.offsets[index]! : bytes);
      if (index >= sharing.length) bytes += sizes[index]!;
    }
    heaps.push({ bytes });
  }
  placements.sort((a, b) => a.resource - b.resource);
  return { heaps, placements, lowerBound: peakOf(liveBytes(homeless, tenants, aligned, stepCount)) };
}

/** Largest first is nearly always as tight as can be. Where it is not, two other orders get a try. */
function packTightly(blocks: Blocks, bySize: readonly number[], tenants: readonly Tenant[], steps: number): Packing {
  const { sizes } = blocks;
  const live = liveBytes(bySize, tenants, sizes, steps);
  const enough = peakOf(live) * GOOD_ENOUGH;
  let best = bestFit(blocks, bySize);
  if (best.bytes <= enough) return best;

  // How long each block is alive, and the most bytes that are alive with it.
  const length = new Float64Array(sizes.length);
  const crowd = new Float64Array(sizes.length);
  for (const block of bySize) {
    for (const stay of tenants[block]!.stays) {
      const [first, end] = extentOf(stay, steps);
      length[block]! += end - first;
      for (let step = first; step < end; step++) if (live[step]! > crowd[block]!) crowd[block] = live[step]!;
    }
  }
  for (const key of [sizes, crowd]) {
    const packing = bestFit(
      blocks,
      bySize.toSorted((a, b) => key[b]! - key[a]! || length[b]! - length[a]!),
    );
    if (packing.bytes < best.bytes) best = packing;
    if (best.bytes <= enough) break;
  }
  return best;
}

function extentOf(stay: Stay, steps: number): [first: number, end: number] {
  return [Math.max(0, firstStep(stay)), stay.toEnd ? steps : stay.steps.at(-1)! + 1];
}

/** By step. */
function liveBytes(members: readonly number[], tenants: readonly Tenant[], sizes: Float64Array, steps: number) {
  const live = new Float64Array(steps + 1);
  for (const index of members) {
    for (const stay of tenants[index]!.stays) {
      const [first, end] = extentOf(stay, steps);
      live[first]! += sizes[index]!;
      live[end]! -= sizes[index]!;
    }
  }
  for (let step = 1; step <= steps; step++) live[step]! += live[step - 1]!;
  return live;
}

function peakOf(live: Float64Array): number {
  return live.reduce((peak, bytes) => Math.max(peak, bytes), 0);
}
