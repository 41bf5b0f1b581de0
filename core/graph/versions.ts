/** Tracks who last wrote each part of one resource, and who has read it since. */

import type { PassId } from './graph.ts';

const NOBODY = -1;
const MIXED = -2;

/** A rope, so that two sets of readers join in constant time and a split range shares its set. */
interface Readers {
  readonly first: PassId | Readers;
  readonly rest: Readers | null;
  /** The last writer that was told of these, so that its other ranges skip them. */
  toldTo: PassId;
}

/**
 * A segment tree over the cuts between ranges. A call costs the logarithm of the number of cuts
 * for each pass that it reports, however finely other passes have divided the resource.
 */
export class Versions {
  private readonly cuts: readonly number[];
  private readonly writer: number[];
  private readonly readers: (Readers | null)[];
  private readonly readBelow: boolean[];

  /** `cuts` holds the start and end of every range that will be used, in any order. */
  constructor(cuts: Iterable<number>) {
    this.cuts = [...new Set(cuts)].sort((a, b) => a - b);
    const nodes = this.cuts.length <= 2 ? 2 : 4 * this.cuts.length;
    this.writer = [];
    this.readers = [];
    this.readBelow = [];
    for (let node = 0; node < nodes; node++) {
      this.writer.push(NOBODY);
      this.readers.push(null);
      this.readBelow.push(false);
    }
  }

  /** May report a writer more than once. */
  forEachWriter(start: number, end: number, visit: (writer: PassId) => void): void {
    this.findWriters(1, 0, this.cuts.length - 1, start, end, visit);
  }

  read(start: number, end: number, pass: PassId): void {
    this.addReader(1, 0, this.cuts.length - 1, start, end, pass);
  }

  /** Makes a new version, and reports the readers of the old one, perhaps more than once. */
  write(start: number, end: number, pass: PassId, visit: (reader: PassId) => void): void {
    this.replace(1, 0, this.cuts.length - 1, start, end, pass, visit);
  }

  private findWriters(
    node: number,
    low: number,
    high: number,
    start: number,
    end: number,
    visit: (writer: PassId) => void,
  ): void {
    if (this.cuts[low]! >= end || this.cuts[high]! <= start) return;
    const writer = this.writer[node]!;
    if (writer >= 0) visit(writer);
    if (writer !== MIXED) return;
    const middle = (low + high) >> 1;
    this.findWriters(2 * node, low, middle, start, end, visit);
    this.findWriters(2 * node + 1, middle, high, start, end, visit);
  }

  private addReader(node: number, low: number, high: number, start: number, end: number, pass: PassId): void {
    if (this.cuts[low]! >= end || this.cuts[high]! <= start) return;
    if (start <= this.cuts[low]! && this.cuts[high]! <= end) {
      const rest = this.readers[node]!;
      if (rest?.first !== pass) this.readers[node] = { first: pass, rest, toldTo: NOBODY };
      return;
    }
    this.readBelow[node] = true;
    const middle = (low + high) >> 1;
    this.addReader(2 * node, low, middle, start, end, pass);
    this.addReader(2 * node + 1, middle, high, start, end, pass);
  }

  private replace(
    node: number,
    low: number,
    high: number,
    start: number,
    end: number,
    pass: PassId,
    visit: (reader: PassId) => void,
  ): void {
    if (this.cuts[low]! >= end || this.cuts[high]! <= start) return;
    if (start <= this.cuts[low]! && this.cuts[high]! <= end) {
      this.drain(node, pass, visit);
      this.writer[node] = pass;
      return;
    }
    this.pushDown(node);
    const middle = (low + high) >> 1;
    this.replace(2 * node, low, middle, start, end, pass, visit);
    this.replace(2 * node + 1, middle, high, start, end, pass, visit);
    const left = this.writer[2 * node]!;
    this.writer[node] = left === this.writer[2 * node + 1] ? left : MIXED;
  }

  private pushDown(node: number): void {
    const writer = this.writer[node]!;
    if (writer !== MIXED) this.writer[2 * node] = this.writer[2 * node + 1] = writer;
    const first = this.readers[node];
    if (!first) return;
    for (let child = 2 * node; child <= 2 * node + 1; child++) {
      const rest = this.readers[child];
      this.readers[child] = rest ? { first, rest, toldTo: NOBODY } : first;
    }
    this.readers[node] = null;
    this.readBelow[node] = true;
  }

  private drain(node: number, pass: PassId, visit: (reader: PassId) => void): void {
    const head = this.readers[node];
    if (head) {
      this.readers[node] = null;
      const pending = [head];
      while (pending.length > 0) {
        for (let link: Readers | null = pending.pop()!; link && link.toldTo !== pass; link = link.rest) {
          link.toldTo = pass;
          if (typeof link.first === 'number') visit(link.first);
          else pending.push(link.first);
        }
      }
    }
    if (!this.readBelow[node]) return;
    this.readBelow[node] = false;
    this.drain(2 * node, pass, visit);
    this.drain(2 * node + 1, pass, visit);
  }
}
