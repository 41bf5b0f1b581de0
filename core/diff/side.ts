/** One side of a diff, and where the contents that its passes find come from. */

import type { Capture, Contents } from '../capture/capture.ts';
import { layerCount } from '../capture/formats.ts';
import type { ObjectId } from '../capture/objects.ts';
import { commandOf } from '../graph/calls.ts';
import type { Graph, Pass, PassId, ResourceId, Span } from '../graph/graph.ts';
import { RangeSet } from '../graph/ranges.ts';
import { firstEndingAfter } from '../graph/spans.ts';
import { subresourceAt } from '../graph/subresources.ts';
import { append } from '../groups.ts';

/** A run of a resource with its last writer, or with none where it is as the window found it. */
export interface Piece {
  readonly start: number;
  readonly end: number;
  readonly writer: Pass | undefined;
}

/** Larger ranges are compared on the GPU, unless one blob holds them. */
const MAX_GATHERED_BYTES = 64 * 1024 ** 2;

export class Side {
  readonly capture: Capture;
  readonly graph: Graph;
  private readonly ids = new Map<ObjectId | undefined, ResourceId>();
  private readonly initial = new Map<ObjectId | undefined, Contents[]>();
  /** By pass and resource: the passes from which data flows into it. */
  private readonly writers: (Map<ResourceId, PassId[]> | undefined)[];
  private readonly pieces = new Map<PassId[], Piece[]>();
  /** The last pass, uploads aside, to write each resource. */
  private readonly makers = new Map<ResourceId, Pass>();
  private readonly staged = new Set<Pass>();

  constructor(capture: Capture, graph: Graph) {
    this.capture = capture;
    this.graph = graph;
    for (const { object, id } of graph.resources) this.ids.set(object, id);
    for (const contents of capture.initial) append(this.initial, contents.object, contents);
    this.writers = graph.passes.map(() => undefined);
    for (const { from, to, resource, flow } of graph.edges) {
      if (flow) append((this.writers[to] ??= new Map()), resource, from);
    }
    const computed = new Set<ResourceId>();
    for (const { kind, accesses } of graph.passes) {
      if (kind !== 'upload') for (const { mode, resource } of accesses) if (mode !== 'read') computed.add(resource);
    }
    for (const pass of graph.passes) {
      const source = pass.kind === 'copy' ? pass.accesses.find(({ mode }) => mode === 'read')?.resource : undefined;
      if (source !== undefined && graph.resources[source]!.kind === 'buffer' && !computed.has(source))
        this.staged.add(pass);
      if (this.isUpload(pass)) continue;
      for (const { mode, resource } of pass.accesses) if (mode !== 'read') this.makers.set(resource, pass);
    }
  }

  /** A copy from a buffer that only the page fills is an upload by another road. */
  isUpload(pass: Pass | undefined): boolean {
    return pass !== undefined && (pass.kind === 'upload' || this.staged.has(pass));
  }

  resourceOf(object: ObjectId): ResourceId | undefined {
    return this.ids.get(object);
  }

  /** The last pass that writes it on the GPU. What such a resource starts with is a result too. */
  makerOf(resource: ResourceId): Pass | undefined {
    return this.makers.get(resource);
  }

  /** For a span that the pass accesses. */
  sources(pass: PassId, { resource, start, end }: Span): Piece[] {
    const writers = this.writers[pass]?.get(resource);
    if (!writers) return [{ start, end, writer: undefined }];
    let all = this.pieces.get(writers);
    if (!all) this.pieces.set(writers, (all = this.lastWrites(resource, writers)));
    let at = firstEndingAfter(all, start);
    const found: Piece[] = [];
    for (let piece = all[at]; piece && piece.start < end; piece = all[++at]) {
      found.push({ start: Math.max(start, piece.start), end: Math.min(end, piece.end), writer: piece.writer });
    }
    return found;
  }

  /** The bytes that the pass finds in a buffer range, or null where the GPU made some of them. */
  hostBytes(pass: PassId, span: Span): Uint8Array | null {
    const pieces = this.sources(pass, span);
    if (pieces.length === 1) return this.bytesOf(span.resource, pieces[0]!);
    if (span.end - span.start > MAX_GATHERED_BYTES) return null;
    const gathered = new Uint8Array(span.end - span.start);
    for (const piece of pieces) {
      const bytes = this.bytesOf(span.resource, piece);
      if (!bytes) return null;
      gathered.set(bytes, piece.start - span.start);
    }
    return gathered;
  }

  /** For each subresource, its packed texels at the start of the window. Null stands for zeros. */
  initialTexels({ resource, start, end }: Span): (Uint8Array | null)[] {
    const { texture, object } = this.graph.resources[resource]!;
    const layers = layerCount(texture!);
    return Array.from({ length: end - start }, (_, unit) => {
      const { mip, aspect, layer } = subresourceAt(texture!, start + unit);
      const saved = this.initial.get(object)?.find((c) => c.kind === 'texels' && c.mip === mip && c.aspect === aspect);
      const blob = saved && this.capture.blobs[saved.data];
      return blob ? blob.subarray((layer * blob.length) / layers, ((layer + 1) * blob.length) / layers) : null;
    });
  }

  private lastWrites(resource: ResourceId, writers: readonly PassId[]): Piece[] {
    const open = new RangeSet();
    open.add(0, this.graph.resources[resource]!.units);
    const pieces: Piece[] = [];
    for (const id of writers.toSorted((a, b) => b - a)) {
      const writer = this.graph.passes[id]!;
      for (const access of writer.accesses) {
        if (access.resource !== resource || access.mode === 'read') continue;
        for (const [start, end] of open.remove(access.start, access.end)) pieces.push({ start, end, writer });
      }
    }
    for (const [start, end] of open.ranges) pieces.push({ start, end, writer: undefined });
    return pieces.sort((a, b) => a.start - b.start);
  }

  private bytesOf(resource: ResourceId, { start, end, writer }: Piece): Uint8Array | null {
    if (!writer) return this.initialBytes(resource, start, end);
    const command = commandOf(this.capture, writer);
    if (command?.op === 'writeBuffer' || command?.op === 'mappedWrite') {
      return this.capture.blobs[command.data ?? -1]?.subarray(start - command.offset, end - command.offset) ?? null;
    }
    if (command?.op !== 'copyBufferToBuffer' || !this.staged.has(writer)) return null;
    const source = this.resourceOf(command.source);
    const shift = command.sourceOffset - command.destinationOffset;
    if (source === undefined) return null;
    return this.hostBytes(writer.id, { resource: source, start: start + shift, end: end + shift });
  }

  private initialBytes(resource: ResourceId, start: number, end: number): Uint8Array | null {
    if (this.makers.has(resource)) return null;
    const saved = (this.initial.get(this.graph.resources[resource]!.object) ?? []).flatMap((contents) =>
      contents.kind === 'bytes' ? [{ offset: contents.offset, blob: this.capture.blobs[contents.data]! }] : [],
    );
    const whole = saved.find(({ offset, blob }) => offset <= start && offset + blob.length >= end);
    if (whole) return whole.blob.subarray(start - whole.offset, end - whole.offset);
    if (end - start > MAX_GATHERED_BYTES) return null;
    const bytes = new Uint8Array(end - start);
    for (const { offset, blob } of saved) {
      if (offset < end)
        bytes.set(blob.subarray(Math.max(0, start - offset), end - offset), Math.max(0, offset - start));
    }
    return bytes;
  }
}
