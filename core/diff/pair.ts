/** What is known of two matched passes before any replay, and what a replay must look at. */

import type { Pipeline } from '../graph/calls.ts';
import type { Pass, Span } from '../graph/graph.ts';
import { stagesOf } from '../graph/pipelines.ts';
import { quote, type Both, type Change } from './difference.ts';
import type { Side } from './side.ts';
import { describeBytes, equalBytes, type Typed } from './values.ts';

/** A span as it stands after the passes with ids below `position`. */
export interface Probe extends Span {
  readonly position: number;
}

/** Spans are paired by their role in the pass and not by identity, so targets that swap are no change. */
export interface Paired extends Both<Probe> {
  readonly variable?: Typed;
}

export interface Input extends Paired {
  /** The last pass to write a part of it, on each side. */
  readonly writers: Both<Pass | undefined>;
  /** The pass does not look at it, but may leave some of it in its output. */
  readonly kept: boolean;
  /** Set where it comes from a pass that only one side has. */
  readonly rerouted?: string;
}

export interface PassPair extends Both<Pass> {
  readonly changes: Change[];
  readonly inputs: Input[];
  readonly outputs: Paired[];
}

export interface PairContext {
  readonly sides: Both<Side>;
  /** The partner of each matched pass, in both directions. */
  readonly partners: Both<ReadonlyMap<Pass, Pass>>;
  /** Large runs of bytes that many draws share are compared once. */
  readonly compared: WeakMap<ArrayBufferLike, WeakMap<ArrayBufferLike, Map<string, boolean>>>;
}

const MAX_CHANGES = 40;
const SMALL_BYTES = 512;

export class PairBuilder {
  readonly pair: PassPair;
  private readonly context: PairContext;
  private readonly seen = new Set<string>();
  /** The draws that each change was found in. */
  private readonly found = new Map<string, { change: Change; draws: Set<string> }>();
  /** The call that is being compared. It has a name in a pass with several. */
  call: { readonly pipeline: Pipeline | undefined; readonly name: (() => string) | undefined } | undefined;

  constructor(context: PairContext, a: Pass, b: Pass) {
    this.context = context;
    this.pair = { a, b, changes: [], inputs: [], outputs: [] };
  }

  /** Values cannot crowd out changes of structure, which count even where no output differs. */
  private isFull(kind: Change['kind']): boolean {
    return this.found.size >= (kind === 'value' ? MAX_CHANGES : 2 * MAX_CHANGES);
  }

  change(change: Change): void {
    if (!this.found.has(change.text) && !this.isFull(change.kind))
      this.found.set(change.text, { change, draws: new Set() });
    if (this.call?.name) this.found.get(change.text)?.draws.add(this.call.name());
  }

  note(kind: Change['kind'], lines: readonly string[]): void {
    for (const text of lines) this.change({ kind, text });
  }

  values(variables: Both<Typed>, bytes: Both<Uint8Array>): void {
    if (this.isFull('value') || this.equal(bytes.a, bytes.b)) return;
    const stages = this.call?.pipeline ? stagesOf(this.context.sides.b.capture, this.call.pipeline) : [];
    const isUsed = (struct: string, member: string) =>
      stages.some(({ entry }) => 'failure' in entry || entry.usesMember(struct, member));
    this.note('value', describeBytes(variables, bytes, isUsed));
  }

  output(spans: Both<Span>, variable?: Typed): void {
    if (this.isNew('output', spans))
      this.pair.outputs.push({ ...this.probes(spans, 1), ...(variable && { variable }) });
  }

  /** Compares what the page supplied at once, and leaves what the GPU made to the replay. */
  input(spans: Both<Span>, variables?: Both<Typed>, kept = false): void {
    const { sides } = this.context;
    const { a, b } = this.pair;
    const resource = sides.b.graph.resources[spans.b.resource]!;
    if (resource.kind !== sides.a.graph.resources[spans.a.resource]!.kind || resource.kind === 'querySet') return;
    if (resource.kind === 'buffer' && !kept) {
      const [before, after] = [sides.a.hostBytes(a.id, spans.a), sides.b.hostBytes(b.id, spans.b)];
      const untyped = { name: resource.label, type: null };
      if (before && after) return this.values(variables ?? { a: untyped, b: untyped }, { a: before, b: after });
    }
    if (!this.isNew(kept ? 'kept' : 'input', spans)) return;
    const writers = { a: lastWriter(sides.a, a, spans.a), b: lastWriter(sides.b, b, spans.b) };
    const isAsset = (side: 'a' | 'b') => !writers[side] && !sides[side].makerOf(spans[side].resource);
    if (resource.texture && isAsset('a') && isAsset('b')) return this.texels(spans, resource.label);
    const rerouted = kept ? undefined : this.route(writers, resource.label);
    const variable = variables?.b;
    this.pair.inputs.push({
      ...this.probes(spans, 0),
      writers,
      kept,
      ...(variable && { variable }),
      ...(rerouted && { rerouted }),
    });
  }

  finish(): PassPair {
    for (const { change, draws } of this.found.values()) {
      const where = draws.size > 1 ? ` (${draws.size} draws)` : draws.size === 1 ? ` (${[...draws][0]})` : '';
      this.pair.changes.push({ ...change, text: change.text + where });
    }
    if (this.isFull('value')) this.pair.changes.push({ kind: 'value', text: 'more may differ: the list stops here' });
    return this.pair;
  }

  /** A new edge between passes that both sides have is a change. One that comes with an added pass is not another. */
  private route(writers: Both<Pass | undefined>, label: string): string | undefined {
    const inFrame = (side: 'a' | 'b') => {
      const writer = writers[side];
      return writer?.frame === this.pair[side].frame && !this.context.sides[side].isUpload(writer) ? writer : undefined;
    };
    const [before, after] = [inFrame('a'), inFrame('b')];
    const { partners } = this.context;
    if (after && !partners.b.has(after)) return `${quote(label)} now comes from the added pass ${quote(after.label)}`;
    if (before && !partners.a.has(before)) return `${quote(label)} came from the removed pass ${quote(before.label)}`;
    if ((before && partners.a.get(before)) === after) return undefined;
    const name = (writer: Pass | undefined) => (writer ? quote(writer.label) : 'outside the frame');
    this.change({ kind: 'edge', text: `${quote(label)} now comes from ${name(after)}, and came from ${name(before)}` });
    return undefined;
  }

  private texels(spans: Both<Span>, label: string): void {
    const [before, after] = [this.context.sides.a.initialTexels(spans.a), this.context.sides.b.initialTexels(spans.b)];
    const same = (a: Uint8Array | null | undefined, b: Uint8Array | null) =>
      a && b ? a.length === b.length && this.equal(a, b) : !(a ?? b)?.some(Boolean);
    if (!after.every((texels, unit) => same(before[unit], texels)))
      this.note('value', [`${quote(label)} holds other texels`]);
  }

  private equal(a: Uint8Array, b: Uint8Array): boolean {
    if (a.length <= SMALL_BYTES) return equalBytes(a, b);
    const { compared } = this.context;
    if (!compared.has(a.buffer)) compared.set(a.buffer, new WeakMap());
    if (!compared.get(a.buffer)!.has(b.buffer)) compared.get(a.buffer)!.set(b.buffer, new Map());
    const known = compared.get(a.buffer)!.get(b.buffer)!;
    const key = `${a.byteOffset} ${b.byteOffset} ${Math.min(a.length, b.length)}`;
    if (!known.has(key)) known.set(key, equalBytes(a, b));
    return known.get(key)!;
  }

  private isNew(role: string, { a, b }: Both<Span>): boolean {
    const size = this.seen.size;
    return this.seen.add(`${role} ${a.resource} ${a.start} ${a.end} ${b.resource} ${b.start} ${b.end}`).size > size;
  }

  /** Buffer ranges are cut to the shorter, since a pool may hand out a larger buffer than was asked for. */
  private probes({ a, b }: Both<Span>, step: number): Both<Probe> {
    const isBuffer = this.context.sides.b.graph.resources[b.resource]!.kind === 'buffer';
    const length = isBuffer ? Math.min(a.end - a.start, b.end - b.start) : Infinity;
    const probe = ({ resource, start, end }: Span, { id }: Pass) => ({
      resource,
      start,
      end: Math.min(end, start + length),
      position: id + step,
    });
    return { a: probe(a, this.pair.a), b: probe(b, this.pair.b) };
  }
}

function lastWriter(side: Side, pass: Pass, span: Span): Pass | undefined {
  let last: Pass | undefined;
  for (const { writer } of side.sources(pass.id, span)) {
    // A pass that fills part of a buffer says more than the upload that resets another part.
    const rank = (candidate: Pass) =>
      candidate.id + (!side.isUpload(candidate) && candidate.frame === pass.frame ? pass.id : 0);
    if (writer && (!last || rank(writer) > rank(last))) last = writer;
  }
  return last;
}
