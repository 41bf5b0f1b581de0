import type { TextureShape } from '../../core/capture/objects.ts';

export type Bytes = Uint8Array<ArrayBuffer>;

/** A GPU object that has contents. */
export type Storage = GPUBuffer | GPUTexture;

export function isTexture(storage: Storage): storage is GPUTexture {
  return 'mipLevelCount' in storage;
}

/** A texture does not tell its view formats, so the shape has none. */
export function shapeOf(texture: GPUTexture): TextureShape {
  const { width, height, depthOrArrayLayers, dimension, format, mipLevelCount, sampleCount } = texture;
  return { size: [width, height, depthOrArrayLayers], dimension, format, mipLevelCount, sampleCount, viewFormats: [] };
}

export function alignUp(value: number, alignment: number): number {
  return Math.ceil(value / alignment) * alignment;
}

/** Makes each value once for a device and a key, and lets it go with the device. */
export function perDevice<T>(): (device: GPUDevice, key: string, make: () => T) => T {
  const caches = new WeakMap<GPUDevice, Map<string, T>>();
  return (device, key, make) => {
    const cache = caches.get(device) ?? new Map<string, T>();
    caches.set(device, cache);
    if (!cache.has(key)) cache.set(key, make());
    return cache.get(key)!;
  };
}
