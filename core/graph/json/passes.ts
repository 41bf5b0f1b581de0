/** The passes of a graph in JSON, with their defaults filled in. */

import { formatInfo } from '../../capture/formats.ts';
import { attachmentAccesses } from '../attachments.ts';
import type { Access, AccessMode, Attachment, Pass, PassKind, ResourceId, Span, Usage } from '../graph.ts';
import { RangeSets } from '../ranges.ts';
import { subresourceAt } from '../subresources.ts';
import { layoutNamed, spansOf, type Declared, type Layout } from './resources.ts';
import { invalid, type AccessJson, type AttachmentJson, type PassJson } from './schema.ts';

export interface PassContext {
  readonly declared: Declared;
  /** Resources whose earlier contents always matter. */
  readonly imported: ReadonlySet<ResourceId>;
  /** What this frame's earlier passes have accessed. */
  readonly touched: RangeSets<ResourceId>;
}

const ATTACHED: readonly Usage[] = ['color-attachment', 'depth-attachment', 'depth-read', 'resolve'];
const READ_ONLY: readonly Usage[] = [
  'vertex',
  'index',
  'indirect',
  'uniform',
  'sampled',
  'storage-read',
  'depth-read',
  'copy-source',
];

function usualUsage(kind: PassKind, mode: AccessMode, { texture }: Layout): Usage {
  if (kind === 'copy' || kind === 'upload') return mode === 'read' ? 'copy-source' : 'copy-destination';
  if (mode !== 'read') return 'storage';
  return texture ? 'sampled' : 'storage-read';
}

export function readPass(json: PassJson, place: string, context: PassContext): Omit<Pass, 'id' | 'frame'> {
  const {
    reads = [],
    writes = [],
    accesses: exact = [],
    boundOnly = [],
    attachments: attached = [],
    work,
    ...rest
  } = json;
  const { declared, imported, touched } = context;
  const kind = json.kind ?? (attached.length > 0 ? 'render' : 'compute');
  if (kind !== 'render' && attached.length > 0)
    throw invalid(`${place}.attachments`, `cannot belong to a ${kind} pass`);

  if (json.rejected !== undefined && [reads, writes, exact, boundOnly, attached].some(({ length }) => length > 0)) {
    throw invalid(`${place}.rejected`, 'says that the pass never ran, so it can touch no resource');
  }

  /** The first write of a frame replaces what was there. A later one may add to it. */
  const startsAfresh = ({ resource, start, end }: Span) =>
    !imported.has(resource) && !touched.get(resource)?.overlaps(start, end);

  const expand = (references: readonly AccessJson[], field: 'reads' | 'writes' | 'accesses') =>
    references.flatMap((reference, index) => {
      const at = `${place}.${field}[${index}]`;
      const { fragmentOnly, assumed } = reference;
      if (field === 'accesses' && !reference.mode) throw invalid(`${at}.mode`, 'is missing');
      return spansOf(declared, reference, at).map((span): Access => {
        const mode = reference.mode ?? (field === 'reads' ? 'read' : startsAfresh(span) ? 'overwrite' : 'write');
        const usage = reference.usage ?? usualUsage(kind, mode, layoutNamed(declared, reference, at));
        if (mode !== 'read' && READ_ONLY.includes(usage)) throw invalid(at, `cannot write with the usage "${usage}"`);
        // In V8, a literal that begins with a spread can get a hidden class of its own, and is then slow to read.
        return { usage, mode, ...span, ...(fragmentOnly && { fragmentOnly }), ...(assumed && { assumed }) };
      });
    });

  const attachments = readAttachments(attached, place, declared, startsAfresh);
  const listed = expand(exact, 'accesses');
  const read = expand(reads, 'reads');
  for (const { resource, start, end } of read) touched.of(resource).add(start, end);
  const written = expand(writes, 'writes');
  const storage = new RangeSets<ResourceId>();
  for (const { usage, resource, start, end } of written) if (usage === 'storage') storage.of(resource).add(start, end);
  const accesses = [
    // An exported pass lists the accesses of its attachments itself.
    ...(listed.some(({ usage }) => ATTACHED.includes(usage)) ? [] : attachments.flatMap(attachmentAccesses)),
    ...listed,
    // What a shader both reads and writes is one read-write binding.
    ...read.map((access): Access =>
      storage.get(access.resource)?.overlaps(access.start, access.end) ? { ...access, usage: 'storage' } : access,
    ),
    ...written,
  ];
  for (const { resource, start, end } of accesses) touched.of(resource).add(start, end);

  return {
    groups: [],
    ...rest,
    kind,
    attachments,
    accesses,
    boundOnly: boundOnly.flatMap((reference, index) => {
      const at = `${place}.boundOnly[${index}]`;
      const usage = reference.usage ?? usualUsage(kind, 'read', layoutNamed(declared, reference, at));
      return spansOf(declared, reference, at).map((span) => ({ usage, ...span }));
    }),
    ...(work && { work: { draws: 0, vertices: 0, invocations: 0, pixels: 0, ...work } }),
  };
}

function readAttachments(
  attached: readonly AttachmentJson[],
  place: string,
  declared: Declared,
  startsAfresh: (span: Span) => boolean,
): Attachment[] {
  let colors = 0;
  const slots = new Set<Attachment['slot']>();
  return attached.flatMap((json, index) => {
    const at = `${place}.attachments[${index}]`;
    const { texture } = layoutNamed(declared, json, at);
    if (!texture) throw invalid(at, 'should be a texture');
    const { readOnly, depthSlice, format } = json;
    if (readOnly && (json.load ?? json.store)) throw invalid(at, 'is read-only, so it takes no "load" or "store"');
    const exact = json.start !== undefined || json.end !== undefined;
    const aspects = exact ? [undefined] : json.aspect ? [json.aspect] : formatInfo(texture.format).aspects;

    return aspects.map((aspect): Attachment => {
      const span = spansOf(declared, exact ? json : { mip: 0, layer: 0, ...json, aspect }, at)[0]!;
      const found = subresourceAt(texture, span.start).aspect;
      const slot = json.slot ?? (found === 'color' ? colors : found);
      if (found !== (typeof slot === 'number' ? 'color' : slot))
        throw invalid(`${at}.slot`, `does not suit a ${found} aspect`);
      if (readOnly && found === 'color') throw invalid(at, 'is a colour attachment, which cannot be read-only');
      if (slots.has(slot)) throw invalid(at, `takes the slot ${slot} a second time`);
      slots.add(slot);
      if (typeof slot === 'number') colors = slot + 1;
      if (json.resolve && !layoutNamed(declared, json.resolve, `${at}.resolve`).texture) {
        throw invalid(`${at}.resolve`, 'should be a texture');
      }
      return {
        slot,
        ...span,
        ...(!readOnly && { load: json.load ?? (startsAfresh(span) ? 'clear' : 'load'), store: json.store ?? 'store' }),
        ...(json.resolve && { resolve: spansOf(declared, json.resolve, `${at}.resolve`)[0]! }),
        ...(depthSlice !== undefined && { depthSlice }),
        ...(format && { format }),
      };
    });
  });
}
