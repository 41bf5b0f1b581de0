/** What buffers and textures hold, as far as the capture tells without a GPU. */

import type { Capture } from '../../capture/capture.ts';
import type { UploadOp } from '../../capture/commands.ts';
import type { ObjectId } from '../../capture/objects.ts';
import { commandOf } from '../../graph/calls.ts';
import type { Pass, PassId } from '../../graph/graph.ts';
import type { Evidence } from './evidence.ts';

export interface Upload {
  readonly pass: Pass;
  readonly op: UploadOp;
  readonly bytes: Uint8Array;
  /** Equal for uploads to the very same range or region, laid out alike. */
  readonly destination: string;
}

/** Absent for other passes, for video frames, and where the bytes were not kept. */
export function uploadOf(capture: Capture, pass: Pass): Upload | undefined {
  if (pass.kind !== 'upload' || pass.accesses.length === 0) return undefined;
  const op = commandOf(capture, pass) as UploadOp;
  const bytes = capture.blobs[op.data ?? -1];
  if (!bytes || op.op === 'importExternalTexture') return undefined;
  const destination =
    'buffer' in op ? `${op.buffer} ${op.offset} ${op.size}` : JSON.stringify([op.destination, op.size, op.layout]);
  return { pass, op, bytes, destination };
}

export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a === b) return true;
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return true;
}

/** Whether it is known to have held only zeros when the window began. */
export function startsAsZeros(capture: Capture, object: ObjectId): boolean {
  if (capture.gaps.some((gap) => gap.object === object)) return false;
  return capture.initial.every(
    (each) => each.object !== object || capture.blobs[each.data]?.every((byte) => byte === 0),
  );
}

/** A range of a buffer as the pass finds it. Absent where the GPU has written it in the window. */
export function bytesBefore(
  { capture, window, resourcesOf }: Evidence,
  pass: PassId,
  { buffer, offset, size }: { buffer: ObjectId; offset: number; size: number },
): Uint8Array | undefined {
  const [resource] = resourcesOf(buffer);
  if (!capture || resource === undefined || capture.gaps.some((gap) => gap.object === buffer)) return undefined;
  const result = new Uint8Array(size);
  const lay = (bytes: Uint8Array | undefined, at: number) =>
    bytes &&
    result.set(
      bytes.subarray(Math.max(0, offset - at), Math.max(0, offset + size - at)),
      Math.min(size, Math.max(0, at - offset)),
    );

  const span = { resource, start: offset, end: offset + size };
  const writes = [];
  for (let use = window.lastWrite(span, pass); use; use = window.lastWrite(span, use.at)) {
    const upload = uploadOf(capture, use.pass!);
    if (!upload) return undefined;
    writes.push({ bytes: upload.bytes, at: use.access.start });
    if (use.access.start <= span.start && use.access.end >= span.end) break;
  }
  for (const each of capture.initial)
    if (each.object === buffer && each.kind === 'bytes') lay(capture.blobs[each.data], each.offset);
  for (const { bytes, at } of writes.toReversed()) lay(bytes, at);
  return result;
}
