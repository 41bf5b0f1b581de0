/**
 * Reads contents back as packed bytes. Each function encodes and submits before it returns, so the
 * bytes are those at the call, whatever is written or destroyed next. None throws, and none lets an
 * error reach the page: a failure rejects the promise.
 */

import type { TextureShape } from '../../core/capture/objects.ts';
import { BufferUsage, TextureUsage } from '../../core/capture/usage.ts';
import { type Blit, encodeBlit } from './carrier.ts';
import { guarded, ownCall } from './scopes.ts';
import { createPiece, type Piece, stageBuffer, type Staged, stageTexture, type TexelRange } from './staging.ts';
import type { Bytes } from './storage.ts';

const MAP_MODE_READ = 0x1;
const SMALL_PIECE_BYTES = 2 ** 20;

const lastLargePiece = new WeakMap<GPUDevice, Promise<unknown>>();

async function unpad({ buffer, packedOffset, rows, rowBytes, bytesPerRow, start }: Piece, packed: Bytes) {
  await ownCall(() => buffer.mapAsync(MAP_MODE_READ));
  ownCall(() => {
    const padded = new Uint8Array(buffer.getMappedRange(), start);
    const [runs, runBytes] = rowBytes === bytesPerRow ? [1, rows * rowBytes] : [rows, rowBytes];
    for (let run = 0; run < runs; run++) {
      packed.set(padded.subarray(run * bytesPerRow, run * bytesPerRow + runBytes), packedOffset + run * runBytes);
    }
    buffer.destroy();
  });
}

/** Large pieces are mapped one at a time and freed at once, so that contents are never held twice. */
function unpadInTurn(device: GPUDevice, piece: Piece, packed: Bytes): Promise<void> {
  if (piece.buffer.size <= SMALL_PIECE_BYTES) return unpad(piece, packed);
  const done = (lastLargePiece.get(device) ?? Promise.resolve()).then(() => unpad(piece, packed));
  lastLargePiece.set(
    device,
    done.catch(() => {}),
  );
  return done;
}

/** Submits what `stage` encodes, and gathers its pieces, which must have the usage MAP_READ. */
export async function readStaged(device: GPUDevice, stage: (encoder: GPUCommandEncoder) => Staged): Promise<Bytes> {
  const { value: staged, error } = guarded(device, () => {
    const encoder = device.createCommandEncoder({ label: 'Passgraph readback' });
    const result = stage(encoder);
    device.queue.submit([encoder.finish()]);
    for (const scratch of result.scratch) scratch.destroy();
    return result;
  });
  try {
    // Mapping an invalid buffer would raise an error outside our scopes.
    const failure = await error;
    if (failure) throw new Error(failure.message);
    const packed = new Uint8Array(staged.packedBytes);
    await Promise.all(staged.pieces.map((piece) => unpadInTurn(device, piece, packed)));
    return packed;
  } catch (failure) {
    guarded(device, () => staged.pieces.forEach((piece) => piece.buffer.destroy()));
    throw failure;
  }
}

/** The packed bytes of pieces that were staged earlier with the usage COPY_SRC. They stay alive. */
export function readPieces(device: GPUDevice, { packedBytes, pieces }: Omit<Staged, 'scratch'>): Promise<Bytes> {
  return readStaged(device, (encoder) => {
    const mappable = pieces.map((piece) => {
      const buffer = createPiece(device, piece.buffer.size, BufferUsage.MAP_READ);
      encoder.copyBufferToBuffer(piece.buffer, 0, buffer, 0, buffer.size);
      return { ...piece, buffer };
    });
    return { packedBytes, pieces: mappable, scratch: [] };
  });
}

export function readBuffer(device: GPUDevice, buffer: GPUBuffer, offset = 0, size = buffer.size - offset) {
  return readStaged(device, (encoder) => stageBuffer(device, encoder, buffer, { offset, size }, BufferUsage.MAP_READ));
}

export function readTexture(device: GPUDevice, texture: GPUTexture, range: TexelRange = {}) {
  return readStaged(device, (encoder) => stageTexture(device, encoder, texture, range, BufferUsage.MAP_READ));
}

/** The texture that stands in for a video frame of this size. */
export function standInShape(width: number, height: number): TextureShape {
  const size = [Math.max(1, width), Math.max(1, height), 1] as const;
  return { size, dimension: '2d', format: 'rgba8unorm', mipLevelCount: 1, sampleCount: 1, viewFormats: [] };
}

/** Runs a blit into a new colour texture of this size, and reads that. */
export function readBlitted(
  device: GPUDevice,
  [width, height]: readonly [number, number, ...number[]],
  prepare: () => { blit: Blit; source: GPUTextureView | GPUExternalTexture; instance?: number },
): Promise<Bytes> {
  return readStaged(device, (encoder) => {
    const { blit, source, instance } = prepare();
    const usage = TextureUsage.RENDER_ATTACHMENT | TextureUsage.COPY_SRC;
    const target = device.createTexture({ size: [width, height], format: blit.targets[0]!.format, usage });
    encodeBlit(device, encoder, blit, source, target, instance);
    return { ...stageTexture(device, encoder, target, {}, BufferUsage.MAP_READ), scratch: [target] };
  });
}

export function readExternalTexture(device: GPUDevice, source: GPUExternalTexture, standIn: TextureShape) {
  const blit: Blit = {
    sourceType: 'texture_external',
    binding: { externalTexture: {} },
    result: '@location(0) vec4f',
    body: 'return textureLoad(source, texel);',
    targets: [{ format: standIn.format as GPUTextureFormat }],
  };
  return readBlitted(device, standIn.size, () => ({ blit, source }));
}
