/** The buffers, textures and query sets of one execution. */

import type { Capture, Contents } from '../../core/capture/capture.ts';
import { textureBytes } from '../../core/capture/formats.ts';
import { objectOf } from '../../core/capture/lookup.ts';
import type { BufferObject, ObjectId, ObjectOfType, TextureObject } from '../../core/capture/objects.ts';
import { TextureUsage } from '../../core/capture/usage.ts';
import { groupBy } from '../../core/groups.ts';
import { encodeZeros } from '../contents/fill.ts';
import { restoreBuffer, restoreTexture } from '../contents/restore.ts';
import { alignUp } from '../contents/storage.ts';
import { restorableBufferUsage, restorableTextureUsage } from '../contents/usage.ts';
import type { Replay } from './replay.ts';

export type Stored = GPUBuffer | GPUTexture | GPUQuerySet;
type StoredObject = BufferObject | TextureObject | ObjectOfType<'querySet'>;

export interface Storage {
  /** Made and filled with its initial contents at the first call. */
  get(id: ObjectId): Stored;
  /** Gives all that has been made its initial contents again. */
  rewind(): void;
  allocatedBytes(): number;
  destroy(): void;
}

export interface StorageOptions {
  /** Lists of objects that one GPU object serves. */
  readonly shared?: readonly (readonly ObjectId[])[];
  /** Objects that start without their initial contents. */
  readonly blank?: ReadonlySet<ObjectId>;
}

/** A video frame is replayed as the plain texture that stands in for it. */
export function storedObject(capture: Capture, id: ObjectId): StoredObject {
  const object = objectOf(capture, id, 'buffer', 'texture', 'querySet', 'externalTexture');
  if (object.type !== 'externalTexture') return object;
  return { ...object, ...object.standIn, type: 'texture', usage: TextureUsage.TEXTURE_BINDING };
}

function allocate(device: GPUDevice, objects: readonly StoredObject[]): { stored: Stored; bytes: number } {
  const first = objects[0]!;
  const label = objects.map((object) => object.label).join(' + ');
  if (first.type === 'querySet') {
    return { stored: device.createQuerySet({ label, type: first.queryType, count: first.count }), bytes: 0 };
  }
  if (first.type === 'buffer') {
    const buffers = objects.filter((object) => object.type === 'buffer');
    // Copies move whole words. Bindings have explicit sizes, so no shader sees the padding.
    const size = alignUp(Math.max(...buffers.map((buffer) => buffer.size)), 4);
    const usage = restorableBufferUsage(buffers.reduce((bits, buffer) => bits | buffer.usage, 0));
    return { stored: device.createBuffer({ label, size, usage }), bytes: size };
  }
  const textures = objects.filter((object) => object.type === 'texture');
  const usage = textures.reduce((bits, texture) => bits | restorableTextureUsage(texture, texture.usage), 0);
  const stored = device.createTexture({
    label,
    size: [...first.size],
    dimension: first.dimension,
    format: first.format as GPUTextureFormat,
    mipLevelCount: first.mipLevelCount,
    sampleCount: first.sampleCount,
    viewFormats: [...new Set(textures.flatMap((texture) => texture.viewFormats))] as GPUTextureFormat[],
    textureBindingViewDimension: first.textureBindingViewDimension,
    usage,
  });
  return { stored, bytes: textureBytes(first) };
}

function restore(device: GPUDevice, stored: Stored, contents: Contents, bytes: Uint8Array<ArrayBuffer>): void {
  if (contents.kind === 'bytes') restoreBuffer(device, stored as GPUBuffer, contents.offset, bytes);
  else restoreTexture(device, stored as GPUTexture, contents.mip, contents.aspect, bytes);
}

/** Gives each object's entries of a list of contents. */
export function contentsByObject(list: readonly Contents[]): (id: ObjectId) => readonly Contents[] {
  const byObject = groupBy(list, ({ object }) => object);
  return (id) => byObject.get(id) ?? [];
}

export function createStorage({ capture, devices }: Replay, { shared = [], blank }: StorageOptions): Storage {
  const sharingOf = new Map(shared.flatMap((objects) => objects.map((id) => [id, objects] as const)));
  const initial = contentsByObject(capture.initial);
  const made = new Map<ObjectId, Stored>();
  const rewinds: (() => void)[] = [];
  let allocatedBytes = 0;

  function create(id: ObjectId): Stored {
    const objects = sharingOf.get(id) ?? [id];
    const restored = objects.filter((member) => !blank?.has(member));
    const members = objects.map((member) => storedObject(capture, member));
    const device = devices[members[0]!.device]!;
    const { stored, bytes } = allocate(device, members);
    allocatedBytes += bytes;
    for (const member of objects) made.set(member, stored);
    function fill(): void {
      for (const contents of restored.flatMap(initial))
        restore(device, stored, contents, capture.blobs[contents.data]!);
    }
    fill();
    if (members[0]!.type === 'querySet') return stored;
    rewinds.push(() => {
      const encoder = device.createCommandEncoder();
      encodeZeros(device, encoder, stored as GPUBuffer | GPUTexture);
      device.queue.submit([encoder.finish()]);
      fill();
    });
    return stored;
  }

  return {
    get: (id) => made.get(id) ?? create(id),
    rewind: () => rewinds.forEach((rewind) => rewind()),
    allocatedBytes: () => allocatedBytes,
    destroy() {
      for (const stored of new Set(made.values())) stored.destroy();
    },
  };
}
