/**
 * A MAP_READ buffer cannot be copied, so what it held before the window is known only from its
 * readbacks: the bytes of one that no earlier op of the window wrote. That covers a ring of
 * readback buffers, where a copy and its map are frames apart.
 */

import type { QueueOp, TransferCommand } from '../../../core/capture/commands.ts';
import { findFormat, selectedAspects } from '../../../core/capture/formats.ts';
import type { GpuObject, ObjectId } from '../../../core/capture/objects.ts';
import { BufferUsage } from '../../../core/capture/usage.ts';
import type { Bytes } from '../../contents/storage.ts';

type Write = readonly [buffer: ObjectId, offset: number, size: number];

function* rowsWritten(copy: TransferCommand & { op: 'copyTextureToBuffer' }, texture?: GpuObject): Generator<Write> {
  const info = texture?.type === 'texture' && findFormat(texture.format);
  if (!info) return;
  const [aspect] = selectedAspects(texture.format, copy.source.aspect);
  const [width, height, depth] = copy.size;
  const rowBytes = (width / info.blockWidth) * (info.blockBytes[aspect!] ?? 0);
  const rows = height / info.blockHeight;
  const { buffer, offset, bytesPerRow = rowBytes, rowsPerImage = rows } = copy.destination;
  for (let image = 0; image < depth; image++) {
    for (let row = 0; row < rows; row++) yield [buffer, offset + (image * rowsPerImage + row) * bytesPerRow, rowBytes];
  }
}

function* writesOf(op: QueueOp, objects: ReadonlyMap<ObjectId, GpuObject>): Generator<Write> {
  if (op.op === 'writeBuffer' && !op.rejected) yield [op.buffer, op.offset, op.size];
  if (op.op !== 'submit' || op.rejected) return;
  for (const command of op.buffers.flatMap(({ commands }) => commands)) {
    if (command.op === 'copyBufferToBuffer') yield [command.destination, command.destinationOffset, command.size];
    else if (command.op === 'clearBuffer') yield [command.buffer, command.offset, command.size];
    else if (command.op === 'copyTextureToBuffer') yield* rowsWritten(command, objects.get(command.source.texture));
  }
}

export function contentsFromReadbacks(
  window: readonly QueueOp[],
  objects: ReadonlyMap<ObjectId, GpuObject>,
  blobs: readonly Bytes[],
): Map<ObjectId, Bytes> {
  const written = new Map<ObjectId, Uint8Array>();
  for (const op of window) {
    const buffer = op.op === 'readback' && op.data !== undefined ? objects.get(op.buffer) : undefined;
    if (buffer?.type !== 'buffer' || !(buffer.usage & BufferUsage.MAP_READ) || buffer.createdIn !== undefined) continue;
    if (!written.has(buffer.id)) written.set(buffer.id, new Uint8Array(buffer.size));
  }
  const contents = new Map<ObjectId, Bytes>();
  for (const op of written.size > 0 ? window : []) {
    for (const [buffer, offset, size] of writesOf(op, objects)) written.get(buffer)?.fill(1, offset, offset + size);
    if (op.op !== 'readback' || op.data === undefined) continue;
    const mask = written.get(op.buffer);
    if (!mask?.subarray(op.offset, op.offset + op.size).includes(0)) continue;
    const seen = blobs[op.data]!;
    const held = contents.get(op.buffer) ?? new Uint8Array(mask.length);
    for (let index = 0; index < seen.length; index++) {
      if (mask[op.offset + index] || seen[index] === 0) continue;
      held[op.offset + index] = seen[index]!;
      contents.set(op.buffer, held);
    }
  }
  return contents;
}
