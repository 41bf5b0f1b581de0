export type Range = readonly [start: number, end: number];

/** A set of a resource's units, kept as sorted half-open ranges that neither overlap nor touch. */
export class RangeSet {
  private readonly list: Range[] = [];

  get ranges(): readonly Range[] {
    return this.list;
  }

  add(start: number, end: number): void {
    if (start >= end || this.covers(start, end)) return;
    const first = this.firstEndingAfter(start - 1);
    let last = first;
    for (; last < this.list.length && this.list[last]![0] <= end; last++) {
      start = Math.min(start, this.list[last]![0]);
      end = Math.max(end, this.list[last]![1]);
    }
    this.list.splice(first, last - first, [start, end]);
  }

  /** Returns the parts that were in the set. */
  remove(start: number, end: number): Range[] {
    const first = this.firstEndingAfter(start);
    const removed: Range[] = [];
    const kept: Range[] = [];
    for (let at = first; start < end && at < this.list.length && this.list[at]![0] < end; at++) {
      const [from, to] = this.list[at]!;
      removed.push([Math.max(from, start), Math.min(to, end)]);
      if (from < start) kept.push([from, start]);
      if (to > end) kept.push([end, to]);
    }
    if (removed.length > 0) this.list.splice(first, removed.length, ...kept);
    return removed;
  }

  covers(start: number, end: number): boolean {
    const range = this.list[this.firstEndingAfter(start)];
    return range !== undefined && range[0] <= start && range[1] >= end;
  }

  overlaps(start: number, end: number): boolean {
    return start < end && (this.list[this.firstEndingAfter(start)]?.[0] ?? Infinity) < end;
  }

  private firstEndingAfter(unit: number): number {
    let low = 0;
    let high = this.list.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.list[middle]![1] > unit) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}

/** A set for each key, made on first use. */
export class RangeSets<Key> extends Map<Key, RangeSet> {
  of(key: Key): RangeSet {
    let set = this.get(key);
    if (!set) this.set(key, (set = new RangeSet()));
    return set;
  }
}
