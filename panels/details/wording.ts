/** Accesses, hazards and commands in words. */

import type { Capture } from '../../core/capture/capture.ts';
import { findObject } from '../../core/capture/lookup.ts';
import type { ObjectId } from '../../core/capture/objects.ts';
import type { AccessMode, Graph, Span } from '../../core/graph/graph.ts';
import { subresourceAt } from '../../core/graph/subresources.ts';

export const MODE_VERBS: Record<AccessMode, string> = {
  read: 'reads',
  overwrite: 'overwrites',
  write: 'writes into',
  readWrite: 'reads and writes',
};

/** Empty for a span that is all of its resource. */
export function describeSpan(graph: Graph, { resource, start, end }: Span): string {
  const { units, texture, kind } = graph.resources[resource]!;
  if (start === 0 && end === units) return '';
  const run = (one: string, many: string, first: number, last: number) =>
    first === last ? `${one} ${first}` : `${many} ${first}–${last}`;
  if (!texture)
    return kind === 'buffer' ? run('byte', 'bytes', start, end - 1) : run('query', 'queries', start, end - 1);
  const [first, last, final] = [
    subresourceAt(texture, start),
    subresourceAt(texture, end - 1),
    subresourceAt(texture, units - 1),
  ];
  if (first.aspect !== last.aspect) return `subresources ${start}–${end - 1}`;
  const parts = [
    final.aspect !== subresourceAt(texture, 0).aspect && first.aspect,
    final.mip > 0 && run('mip', 'mips', first.mip, last.mip),
    final.layer > 0 && first.mip === last.mip && run('layer', 'layers', first.layer, last.layer),
  ];
  return parts.filter(Boolean).join(', ');
}

export function objectName(capture: Capture, id: ObjectId): string {
  const object = findObject(capture, id);
  if (object?.type === 'view' && !object.label && object.texture < id) return objectName(capture, object.texture);
  return object?.label || `${object?.type ?? 'object'} ${id}`;
}

const OBJECT_FIELDS = new Set([
  'pipeline',
  'group',
  'buffer',
  'bundles',
  'querySet',
  'source',
  'destination',
  'texture',
  'module',
]);
const UNSHOWN_FIELDS = new Set(['op', 'seq', 'site', 'data', 'rejected']);

/** A field of a command or a descriptor, with objects by their names. */
function describeValue(capture: Capture, value: unknown, field = ''): string {
  if (typeof value === 'number' && OBJECT_FIELDS.has(field)) return `“${objectName(capture, value)}”`;
  if (Array.isArray(value)) return `[${value.map((item) => describeValue(capture, item, field)).join(', ')}]`;
  return value && typeof value === 'object' ? `{ ${describeFields(capture, value)} }` : String(value);
}

export function fieldsOf(capture: Capture, fields: object): [name: string, value: string][] {
  return Object.entries(fields)
    .filter(([name, value]) => value !== undefined && !UNSHOWN_FIELDS.has(name))
    .map(([name, value]) => [name, describeValue(capture, value, name)]);
}

export function describeFields(capture: Capture, fields: object): string {
  return fieldsOf(capture, fields)
    .map(([name, value]) => `${name}: ${value}`)
    .join(', ');
}

/** The arguments alone, as the page would have written them. */
export function describeArguments(capture: Capture, command: object): string {
  return fieldsOf(capture, command)
    .map(([, value]) => value)
    .join(', ');
}
