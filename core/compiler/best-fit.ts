/** Packs blocks into one address range, where a block must keep clear of its rivals only. */

export interface Packing {
  /** By block; -1 for one that is not in this range. */
  readonly offsets: Float64Array;
  readonly bytes: number;
}

/**
 * Places the blocks of `order` in turn, each in the tightest gap that its placed rivals leave, or else above them.
 * A block that would end past `capacity` is left out.
 */
export function bestFit(
  order: readonly number[],
  sizes: Float64Array,
  rivals: readonly Int32Array[],
  capacity = Infinity,
): Packing {
  const offsets = new Float64Array(sizes.length).fill(-1);
  const starts = new Float64Array(order.length);
  const ends = new Float64Array(order.length);
  let bytes = 0;

  for (const block of order) {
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

    const size = sizes[block]!;
    let [best, tightest] = [count > 0 ? ends[count - 1]! : 0, Infinity];
    for (let at = 0; at < count; at++) {
      const floor = at > 0 ? ends[at - 1]! : 0;
      const gap = starts[at]! - floor;
      if (gap < size || gap >= tightest) continue;
      best = floor;
      tightest = gap;
    }
    if (best + size > capacity) continue;
    offsets[block] = best;
    bytes = Math.max(bytes, best + size);
  }
  return { offsets, bytes };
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
