/** Packs blocks into one address range, where a block must keep clear of its rivals only. */

export interface Blocks {
  readonly sizes: Float64Array;
  readonly rivals: readonly Int32Array[];
}

export interface Packing {
  /** By block; -1 for one that is not in this range. */
  readonly offsets: Float64Array;
  readonly bytes: number;
}

/** Places the blocks of `order` in turn. One that would end past `capacity` is left out. */
export function bestFit(blocks: Blocks, order: readonly number[], capacity = Infinity): Packing {
  const offsets = new Float64Array(blocks.sizes.length).fill(-1);
  const fit = fitter(blocks, offsets, order.length);
  let bytes = 0;
  for (const block of order) {
    const end = fit(block) + blocks.sizes[block]!;
    if (end > capacity) continue;
    offsets[block] = end - blocks.sizes[block]!;
    bytes = Math.max(bytes, end);
  }
  return { offsets, bytes };
}

/** Gives a block's offset: in the tightest gap that its placed rivals leave, or else above them. */
function fitter({ sizes, rivals }: Blocks, offsets: Float64Array, most: number): (block: number) => number {
  const starts = new Float64Array(most);
  const ends = new Float64Array(most);
  return (block) => {
    const list = rivals[block]!;
    let count = 0;
    for (let at = 0; at < list.length; at++) {
      const offset = offsets[list[at]!]!;
      if (offset < 0) continue;
      starts[count] = offset;
      ends[count++] = offset + sizes[list[at]!]!;
    }
    // Sorted apart, the starts and ends still show the gaps: one lies wherever a start is past the end before it.
    sortFirst(starts, count);
    sortFirst(ends, count);

    let best = count > 0 ? ends[count - 1]! : 0;
    let tightest = Infinity;
    for (let at = 0; at < count; at++) {
      const floor = at > 0 ? ends[at - 1]! : 0;
      const gap = starts[at]! - floor;
      if (gap < sizes[block]! || gap >= tightest) continue;
      best = floor;
      tightest = gap;
    }
    return best;
  };
}

/** Most blocks have a few dozen rivals, where a call to the built-in sort costs more than sorting by insertion. */
function sortFirst(values: Float64Array, count: number): void {
  if (count > 48) {
    values.subarray(0, count).sort();
    return;
  }
  for (let next = 1; next < count; next++) {
    const value = values[next]!;
    let at = next;
    for (; at > 0 && values[at - 1]! > value; at--) values[at] = values[at - 1]!;
    values[at] = value;
  }
}
