/** Fills a whole resource with poison or zeros. It needs restorable usage. */

import { layerCount, physicalExtent } from '../../core/capture/formats.ts';
import { BufferUsage } from '../../core/capture/usage.ts';
import { beginPassOn, type ClearValues } from './attachment.ts';
import { scalarOf } from './carrier.ts';
import { cutSlabs } from './slabs.ts';
import { isTexture, perDevice, shapeOf, type Storage } from './storage.ts';
import { needsShaders } from './usage.ts';

const PATTERN_BYTES = 2 ** 20;

interface Filling extends Required<ClearValues> {
  /** What copies repeat. */
  readonly word: number;
  /** For integer colour that is cleared, and for indirect arguments. */
  readonly small: number;
}

const ZEROS: Filling = { word: 0, small: 0, color: 0, depth: 0, stencil: 0 };

/** No poison is a NaN, which a copy may rewrite and which a comparison in a shader may hide. */
const POISONS: readonly Filling[] = [
  { word: 0x5a5a5a5a, small: 3, color: 0.7, depth: 0.3, stencil: 0x5a },
  { word: 0x3b3b3b3b, small: 2, color: 0.3, depth: 0.7, stencil: 0x3b },
];

const patterns = perDevice<GPUBuffer>();

function patternOf(device: GPUDevice, word: number): GPUBuffer {
  return patterns(device, String(word), () => {
    const buffer = device.createBuffer({ size: PATTERN_BYTES, usage: BufferUsage.COPY_SRC, mappedAtCreation: true });
    new Uint32Array(buffer.getMappedRange()).fill(word);
    buffer.unmap();
    return buffer;
  });
}

function fillBuffer(device: GPUDevice, encoder: GPUCommandEncoder, buffer: GPUBuffer, filling: Filling): void {
  const size = buffer.size - (buffer.size % 4);
  // An indirect draw of a billion vertices would hang the GPU.
  const word = buffer.usage & BufferUsage.INDIRECT ? filling.small : filling.word;
  if (word === 0) return encoder.clearBuffer(buffer, 0, size);
  for (let offset = 0; offset < size; offset += PATTERN_BYTES) {
    encoder.copyBufferToBuffer(patternOf(device, word), 0, buffer, offset, Math.min(PATTERN_BYTES, size - offset));
  }
}

function fillTexture(device: GPUDevice, encoder: GPUCommandEncoder, texture: GPUTexture, filling: Filling): void {
  const shape = shapeOf(texture);
  const values = scalarOf(shape.format, 'color') === 'f32' ? filling : { ...filling, color: filling.small };
  for (let mip = 0; mip < shape.mipLevelCount; mip++) {
    if (needsShaders(shape)) {
      for (let layer = 0; layer < layerCount(shape); layer++) {
        beginPassOn(encoder, texture, { mip, layer }, values).end();
      }
      continue;
    }
    const buffer = patternOf(device, filling.word);
    for (const slab of cutSlabs(shape.format, 'color', [0, 0, 0], physicalExtent(shape, mip), PATTERN_BYTES)) {
      const { bytesPerRow, rowsPerImage, origin, size } = slab;
      encoder.copyBufferToTexture({ buffer, bytesPerRow, rowsPerImage }, { texture, mipLevel: mip, origin }, size);
    }
  }
}

function fill(device: GPUDevice, encoder: GPUCommandEncoder, target: Storage, filling: Filling): void {
  if (isTexture(target)) fillTexture(device, encoder, target, filling);
  else fillBuffer(device, encoder, target, filling);
}

/** The poisons of an even and an odd seed differ from zero, and from each other, in every texel and word. */
export function encodePoison(device: GPUDevice, encoder: GPUCommandEncoder, target: Storage, seed = 0): void {
  fill(device, encoder, target, POISONS[seed & 1]!);
}

export function encodeZeros(device: GPUDevice, encoder: GPUCommandEncoder, target: Storage): void {
  fill(device, encoder, target, ZEROS);
}
