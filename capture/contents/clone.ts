/**
 * Copies whole resources on the GPU. Both sides need restorable usage. Compatibility mode allows no
 * copy of a compressed or multisampled texture: read those back instead.
 */

import { physicalExtent } from '../../core/capture/formats.ts';
import { isTexture, shapeOf, type Storage } from './storage.ts';
import { restorableBufferUsage, restorableTextureUsage } from './usage.ts';

export function encodeCopy(encoder: GPUCommandEncoder, from: Storage, to: Storage): void {
  if (isTexture(from) && isTexture(to)) {
    for (let mipLevel = 0; mipLevel < from.mipLevelCount; mipLevel++) {
      const size = [...physicalExtent(shapeOf(from), mipLevel)];
      encoder.copyTextureToTexture({ texture: from, mipLevel }, { texture: to, mipLevel }, size);
    }
  } else if (!isTexture(from) && !isTexture(to)) {
    const size = Math.min(from.size, to.size);
    encoder.copyBufferToBuffer(from, 0, to, 0, size - (size % 4));
  } else {
    throw new TypeError('A buffer and a texture cannot be copied to each other whole.');
  }
}

function createLike(device: GPUDevice, source: Storage): Storage {
  const { label } = source;
  if (!isTexture(source)) {
    return device.createBuffer({ label, size: source.size, usage: restorableBufferUsage(source.usage) });
  }
  const { size, dimension, mipLevelCount, sampleCount } = shapeOf(source);
  const usage = restorableTextureUsage(source, source.usage);
  const { format } = source;
  return device.createTexture({ label, size: [...size], dimension, format, mipLevelCount, sampleCount, usage });
}

/** A new resource that holds what `source` holds at this point of the encoder. */
export function encodeClone<T extends Storage>(device: GPUDevice, encoder: GPUCommandEncoder, source: T): T {
  const clone = createLike(device, source);
  encodeCopy(encoder, source, clone);
  return clone as T;
}
