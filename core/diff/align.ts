/** Pairs the items of two sequences, in rounds from the surest evidence to the weakest. */

import { append } from '../groups.ts';

/** An item with no key takes no part in a round. */
export type Key<T> = (item: T) => string | number | undefined;

const MAX_TABLE_CELLS = 4_000_000;

export class Alignment<T> {
  readonly a: readonly T[];
  readonly b: readonly T[];
  /** For each index of one side, the index of its partner, or -1. */
  readonly inB: Int32Array;
  readonly inA: Int32Array;

  constructor(a: readonly T[], b: readonly T[]) {
    this.a = a;
    this.b = b;
    this.inB = new Int32Array(a.length).fill(-1);
    this.inA = new Int32Array(b.length).fill(-1);
  }

  /** The indices on each side that have no partner yet. */
  left(): [a: number[], b: number[]] {
    const free = (partners: Int32Array) => {
      const indices: number[] = [];
      for (let index = 0; index < partners.length; index++) if (partners[index]! < 0) indices.push(index);
      return indices;
    };
    return [free(this.inB), free(this.inA)];
  }

  /** Pairs the runs at the start and at the end that are alike. */
  ends(alike: (a: T, b: T) => boolean): this {
    const [a, b] = this.left();
    const shared = Math.min(a.length, b.length);
    let head = 0;
    for (; head < shared && alike(this.a[a[head]!]!, this.b[b[head]!]!); head++) this.pair(a[head]!, b[head]!);
    for (let tail = 1; tail <= shared - head && alike(this.a[a.at(-tail)!]!, this.b[b.at(-tail)!]!); tail++) {
      this.pair(a.at(-tail)!, b.at(-tail)!);
    }
    return this;
  }

  /** Pairs items that alone have their key on each side, wherever they stand. */
  unique(key: Key<T>): this {
    for (const [a, b] of this.buckets(key)) if (a.length === 1 && b.length === 1) this.pair(a[0]!, b[0]!);
    return this;
  }

  /** Pairs the nth item that has a key with the nth on the other side. */
  inTurn(key: Key<T>): this {
    for (const [a, b] of this.buckets(key)) {
      for (let nth = 0; nth < Math.min(a.length, b.length); nth++) this.pair(a[nth]!, b[nth]!);
    }
    return this;
  }

  /** The pairing that keeps order and scores most. A score of 0 forbids a pair. Skipped where too much is left. */
  best(score: (a: T, b: T) => number): this {
    const [a, b] = this.left();
    const width = b.length + 1;
    if (a.length * b.length === 0 || a.length * b.length > MAX_TABLE_CELLS) return this;
    const totals = new Uint32Array((a.length + 1) * width);
    for (let row = a.length - 1; row >= 0; row--) {
      const item = this.a[a[row]!]!;
      for (let column = b.length - 1; column >= 0; column--) {
        const cell = row * width + column;
        const paired = totals[cell + width + 1]! + score(item, this.b[b[column]!]!);
        totals[cell] = Math.max(paired, totals[cell + 1]!, totals[cell + width]!);
      }
    }
    for (let row = 0, column = 0; row < a.length && column < b.length;) {
      const cell = row * width + column;
      const points = score(this.a[a[row]!]!, this.b[b[column]!]!);
      if (points > 0 && totals[cell] === totals[cell + width + 1]! + points) this.pair(a[row++]!, b[column++]!);
      else if (totals[cell] === totals[cell + 1]) column++;
      else row++;
    }
    return this;
  }

  /** The fewest indices of `b` whose moving explains the new order: all but a longest rising run. */
  moved(): Set<number> {
    const tails: number[] = [];
    const before = new Int32Array(this.b.length);
    const moved = new Set<number>();
    this.inA.forEach((partner, index) => {
      if (partner < 0) return;
      let [low, high] = [0, tails.length];
      while (low < high) {
        const middle = (low + high) >> 1;
        if (this.inA[tails[middle]!]! < partner) low = middle + 1;
        else high = middle;
      }
      before[index] = tails[low - 1] ?? -1;
      tails[low] = index;
      moved.add(index);
    });
    for (let index = tails.at(-1) ?? -1; index >= 0; index = before[index]!) moved.delete(index);
    return moved;
  }

  private pair(a: number, b: number): void {
    this.inB[a] = b;
    this.inA[b] = a;
  }

  private buckets(key: Key<T>): [a: number[], b: number[]][] {
    const left = this.left();
    if (left.some((indices) => indices.length === 0)) return [];
    const [a, b] = [this.a, this.b].map((items, side) => {
      const buckets = new Map<ReturnType<Key<T>>, number[]>();
      for (const index of left[side]!) append(buckets, key(items[index]!), index);
      buckets.delete(undefined);
      return buckets;
    });
    return [...a!].map(([value, indices]) => [indices, b!.get(value) ?? []]);
  }
}
