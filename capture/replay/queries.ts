/** Follows query results through the window, since they are the bytes that may rightly differ between runs. */

import type { Capture } from '../../core/capture/capture.ts';
import { objectOf } from '../../core/capture/lookup.ts';
import type { Graph, Pass, Root, Span } from '../../core/graph/graph.ts';
import { QUERY_BYTES } from './commands.ts';
import { recordedFor } from './recorded.ts';
import { overlap } from './regions.ts';

/** `derived`: written by a shader or a texel copy that read timestamps. */
export interface Mark extends Span {
  readonly kind: 'timestamp' | 'occlusion' | 'derived';
}

function within(marks: readonly Mark[], span: Span): Mark[] {
  return marks
    .filter((mark) => overlap(mark, span))
    .map((mark) => ({ ...mark, start: Math.max(mark.start, span.start), end: Math.min(mark.end, span.end) }));
}

function outside(marks: readonly Mark[], span: Span): Mark[] {
  return marks.flatMap((mark) => {
    if (!overlap(mark, span)) return [mark];
    const sides = [
      { ...mark, end: span.start },
      { ...mark, start: span.end },
    ];
    return sides.filter(({ start, end }) => start < end);
  });
}

function marksAfter(capture: Capture, pass: Pass, marks: readonly Mark[]): readonly Mark[] {
  const recorded = recordedFor(capture, pass);
  if (marks.length === 0 && recorded.op !== 'resolveQuerySet') return marks;
  const writes = pass.accesses.filter(({ mode }) => mode !== 'read');
  const reads = pass.accesses.filter(({ mode }) => mode === 'read' || mode === 'readWrite');
  const seen = reads.flatMap((read) => within(marks, read));
  const kept = writes.filter(({ mode }) => mode === 'overwrite').reduce(outside, marks);
  const [target] = writes;
  if (target && recorded.op === 'resolveQuerySet') {
    const { resource, start, end } = target;
    return [...kept, { resource, start, end, kind: objectOf(capture, recorded.querySet, 'querySet').queryType }];
  }
  if (target && recorded.op === 'copyBufferToBuffer') {
    const shift = recorded.destinationOffset - recorded.sourceOffset;
    const { resource } = target;
    return [
      ...kept,
      ...seen.map(({ kind, start, end }) => ({ kind, resource, start: start + shift, end: end + shift })),
    ];
  }
  if (seen.every(({ kind }) => kind === 'occlusion')) return kept;
  return writes.reduce(
    (others, { resource, start, end }): Mark[] => [
      ...outside(others, { resource, start, end }),
      { resource, start, end, kind: 'derived' },
    ],
    kept,
  );
}

/** For each root, the parts of it that hold query results. */
export function markQueries(capture: Capture, graph: Graph, roots: readonly Root[]): Mark[][] {
  const found = roots.map((): Mark[] => []);
  if (!graph.resources.some(({ kind }) => kind === 'querySet')) return found;
  let marks: readonly Mark[] = [];
  let next = 0;
  for (const [index, root] of [...roots.entries()].sort(([, a], [, b]) => a.position - b.position)) {
    for (; next < Math.min(root.position, graph.passes.length); next++) {
      marks = marksAfter(capture, graph.passes[next]!, marks);
    }
    found[index] = within(marks, root);
  }
  return found;
}

/** A copy with timestamps blanked, and each occlusion count as 0 or 1. Marks count bytes from `offset`. */
export function maskQueries(bytes: Uint8Array, marks: readonly Omit<Mark, 'resource'>[], offset: number): Uint8Array {
  if (marks.length === 0) return bytes;
  const masked = bytes.slice();
  for (const { kind, start, end } of marks) {
    const range = masked.subarray(start - offset, end - offset);
    if (kind !== 'occlusion') range.fill(0);
    for (let at = 0; kind === 'occlusion' && at < range.length; at += QUERY_BYTES) {
      const count = range.subarray(at, at + QUERY_BYTES);
      const passed = count.some((byte) => byte !== 0);
      count.fill(0).fill(Number(passed), 0, 1);
    }
  }
  return masked;
}
