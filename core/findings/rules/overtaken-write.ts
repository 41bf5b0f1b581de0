import type { Capture } from '../../capture/capture.ts';
import type { TransferCommand } from '../../capture/commands.ts';
import { bindingsOf } from '../../graph/bindings.ts';
import { callsOf, commandOf } from '../../graph/calls.ts';
import { bufferInputs, viewRanges } from '../../graph/footprints.ts';
import type { Pass, ResourceId, Span } from '../../graph/graph.ts';
import { overlap } from '../../graph/spans.ts';
import { append, groupBy } from '../../groups.ts';
import { quoted } from '../../text.ts';
import type { WgslType } from '../../wgsl/types.ts';
import { sameBytes, type Upload, uploadOf } from '../evidence/contents.ts';
import type { Evidence } from '../evidence/evidence.ts';
import type { Rule, Sighting } from '../rule.ts';
import { nameOf } from '../wording.ts';

/** Uploads that overlap, in the order of their calls, with no submit between them that uses the resource. */
interface Pile {
  readonly span: Span;
  readonly uploads: Upload[];
}

interface Read extends Span {
  readonly pass: Pass;
  readonly seq: number;
  /** False where the reader picks its own parts, as of an array or a texture. */
  readonly whole: boolean;
}

const spanOf = ({ pass }: Upload): Span => pass.accesses[0]!;

function intoPiles(uploads: readonly Upload[]): Pile[] {
  // Regions of a texture are compared only where they are the very same.
  if (!('buffer' in uploads[0]!.op)) {
    return [...groupBy(uploads, ({ destination }) => destination).values()].map((same) => ({
      span: spanOf(same[0]!),
      uploads: same,
    }));
  }
  const piles: { span: Span; uploads: Upload[] }[] = [];
  for (const upload of uploads.toSorted((a, b) => spanOf(a).start - spanOf(b).start)) {
    const [span, pile] = [spanOf(upload), piles.at(-1)];
    if (pile && overlap(pile.span, span)) {
      pile.span = { ...pile.span, end: Math.max(pile.span.end, span.end) };
      pile.uploads.push(upload);
    } else piles.push({ span, uploads: [upload] });
  }
  for (const pile of piles) pile.uploads.sort((a, b) => a.op.seq - b.op.seq);
  return piles;
}

function hasArray(type: WgslType | null | undefined): boolean {
  return !type || type.kind === 'array' || (type.kind === 'struct' && type.members.some((each) => hasArray(each.type)));
}

/** What each draw, dispatch or copy reads, and when it was encoded. */
function readsOf({ graph, resourcesOf }: Evidence, capture: Capture, pass: Pass): Read[] {
  if (pass.kind === 'copy') {
    const { seq } = commandOf(capture, pass) as TransferCommand;
    const sources = pass.accesses.filter(({ mode }) => mode === 'read');
    return sources.map((span) => ({ ...span, pass, seq, whole: !graph.resources[span.resource]!.texture }));
  }
  return callsOf(capture, pass).flatMap((call) => {
    const read = (object: number, start: number, end: number, whole = false) =>
      resourcesOf(object).map((resource) => ({ resource, start, end, whole, pass, seq: call.seq }));
    const bound = bindingsOf(capture, call).flatMap(({ object, mode, assumed, variable, offset, accessedSize }) => {
      if (!mode || mode === 'write' || assumed) return [];
      if (object?.type === 'buffer') return read(object.id, offset, offset + accessedSize, !hasArray(variable?.type));
      const shape = object?.type === 'view' && graph.resources[resourcesOf(object.texture)[0] ?? -1]?.texture;
      return shape ? viewRanges(shape, object).flatMap(([start, end]) => read(object.texture, start, end)) : [];
    });
    const inputs = bufferInputs(call).flatMap(({ buffer, start, end, usage }) =>
      read(buffer, start, end, usage !== 'vertex' || call.command.op === 'draw'),
    );
    return [...bound, ...inputs];
  });
}

interface Overtaking {
  readonly read: Read;
  /** How many of the pile's uploads came before the read was encoded. */
  readonly earlier: number;
}

/** The reads that find other bytes than those that stood there when they were encoded. */
function* overtakingsIn({ span, uploads }: Pile, reads: readonly Read[]): Iterable<Overtaking> {
  const inBytes = 'buffer' in uploads[0]!.op;
  const size = inBytes ? span.end - span.start : uploads.at(-1)!.bytes.length;
  const placeOf = (upload: Upload) => (inBytes ? spanOf(upload).start - span.start : 0);
  const [actual, meant, written] = [new Uint8Array(size), new Uint8Array(size), new Uint8Array(size)];
  const lay = (image: Uint8Array, upload: Upload) =>
    image.set(upload.bytes.subarray(0, size - placeOf(upload)), placeOf(upload));
  for (const upload of uploads) lay(actual, upload);

  let earlier = 0;
  let checked = '';
  for (const read of reads) {
    for (; earlier < uploads.length && uploads[earlier]!.op.seq < read.seq; earlier++) {
      const upload = uploads[earlier]!;
      lay(meant, upload);
      written.fill(1, placeOf(upload), placeOf(upload) + upload.bytes.length);
    }
    const [from, to] = inBytes
      ? [Math.max(0, read.start - span.start), Math.min(size, read.end - span.start)]
      : [0, size];
    const key = `${read.pass.id} ${earlier} ${from} ${to}`;
    if (earlier === 0 || earlier === uploads.length || key === checked) continue;
    checked = key;
    // An array that is filled item by item, and uploaded whole each time, only ever turns zeros into other values.
    const isBlank = (at: number) => !read.whole && meant.subarray(at & ~3, (at & ~3) + 4).every((byte) => byte === 0);
    let at = from;
    while (at < to && (!written[at] || meant[at] === actual[at] || isBlank(at))) at++;
    if (at < to) yield { read, earlier };
  }
}

/** A buffer that is filled late in each frame may be given its first contents at setup, which no reader was meant to see. */
function isFirstFill({ seen }: Evidence, { uploads }: Pile, reads: readonly Read[]): boolean {
  const recurs = ({ pass }: Upload) => seen.twinsOf(pass).length > 1;
  const fill = uploads.find(recurs);
  return fill !== undefined && fill !== uploads[0] && reads.every(({ seq }) => seq < fill.op.seq);
}

function sightingOf(evidence: Evidence, pile: Pile, found: readonly Overtaking[], submit: number): Sighting {
  const { graph, capture } = evidence;
  const { read, earlier } = found[0]!;
  const name = nameOf(graph, read.resource);
  const touches = (upload: Upload) => overlap(spanOf(upload), read);
  const [first, last] = [pile.uploads.slice(0, earlier).findLast(touches)!, pile.uploads.findLast(touches)!];
  const later = pile.uploads.slice(earlier).map(({ pass }) => pass);
  const between = capture!.frames[read.pass.frame]!.ops.slice(later[0]!.origin!.op, submit);
  // Of an array or a texture, a reader may look at only a part.
  const isSure = found.some(({ read: { whole } }) => whole);
  return {
    subject: name,
    at: { site: last.pass.site, what: `${name} is written again` },
    mentions: first.pass.site === undefined ? [] : [{ site: first.pass.site, what: `${name} is first written` }],
    severity: isSure ? 'error' : 'warning',
    passes: [...found.map((each) => each.read.pass.id), first.pass.id, last.pass.id],
    resources: [read.resource],
    message:
      `${name} is written, ${quoted(read.pass)} is encoded to read it, and it is written again before the submit. ` +
      `Queue writes take effect ahead of the whole submit, so ${quoted(read.pass)} gets the last bytes, not those meant for it.` +
      (isSure ? '' : ' That does no harm if it reads only parts that did not change.'),
    advice: 'Give each reader a buffer, texture or offset of its own, or submit before the next write.',
    frames: graph.frames,
    intended: between.some(({ op }) => op === 'submit')
      ? []
      : later.map(({ id }) => ({ kind: 'defer-upload', pass: id })),
  };
}

function* inSubmit(
  evidence: Evidence,
  capture: Capture,
  passes: Pass[],
  waiting: Map<ResourceId, Upload[]>,
): Iterable<Sighting> {
  const accesses = groupBy(
    passes.flatMap((pass) => pass.accesses),
    ({ resource }) => resource,
  );
  let reads: Map<ResourceId, Read[]> | undefined;
  for (const [resource, uses] of accesses) {
    const uploads = waiting.get(resource) ?? [];
    waiting.delete(resource);
    // Where the GPU writes it too, the bytes that a reader finds are not known.
    if (uploads.length < 2 || uses.some(({ mode }) => mode === 'overwrite')) continue;
    for (const pile of intoPiles(uploads)) {
      if (
        pile.uploads.every(
          ({ bytes, destination }) =>
            destination === pile.uploads[0]!.destination && sameBytes(bytes, pile.uploads[0]!.bytes),
        )
      )
        continue;
      reads ??= groupBy(
        passes.flatMap((pass) => readsOf(evidence, capture, pass)).sort((a, b) => a.seq - b.seq),
        (read) => read.resource,
      );
      const own = reads.get(resource)?.filter((read) => overlap(read, pile.span)) ?? [];
      const found = isFirstFill(evidence, pile, own) ? [] : [...overtakingsIn(pile, own)];
      if (found.length > 0) yield sightingOf(evidence, pile, found, passes[0]!.origin!.op);
    }
  }
}

export const overtakenWrite: Rule = {
  name: 'overtaken-write',
  title: 'Overtaken write',
  severity: 'error',
  *find(evidence) {
    const { capture, graph } = evidence;
    if (!capture) return;
    for (const frame of groupBy(graph.passes, (pass) => pass.frame).values()) {
      // One write after the encode, with no unread write before it, is a deliberate late fill.
      const waiting = new Map<ResourceId, Upload[]>();
      for (const passes of groupBy(frame, ({ origin }) => origin!.op).values()) {
        const upload = uploadOf(capture, passes[0]!);
        if (passes[0]!.kind !== 'upload') yield* inSubmit(evidence, capture, passes, waiting);
        else if (upload) append(waiting, spanOf(upload).resource, upload);
      }
    }
  },
};
