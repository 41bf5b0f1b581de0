/**
 * Saving contents needs usage bits that the page did not ask for. A call that is valid only through
 * those bits would hide the page's bug, so the browser gets a decoy that has the page's own usage,
 * and raises the error that it would have raised without us.
 */

import { guarded } from '../contents/scopes.ts';
import { hasType, tracked, underlying, type Tracked } from './tracking.ts';

function decoyOfStorage(object: Tracked): GPUBuffer | GPUTexture | undefined {
  const { device, label } = object;
  if (hasType(object, 'buffer')) return device.native.createBuffer({ ...object.body, label });
  if (!hasType(object, 'texture')) return undefined;
  return device.native.createTexture({ ...object.body, label } as unknown as GPUTextureDescriptor);
}

/** The buffer, texture or view itself, unless it has `usage` only from us. */
export function withPageUsage<T>(native: T, usage: number): T {
  const object = tracked(native);
  if (!object || !(underlying(object).addedUsage & usage)) return native;
  return guarded(object.device.native, () => {
    const storage = decoyOfStorage(underlying(object));
    const view = { ...object.body, label: object.label } as GPUTextureViewDescriptor;
    const decoy = hasType(object, 'view') ? (storage as GPUTexture).createView(view) : storage;
    // Usage is checked before a submit could notice that the decoy is gone.
    storage?.destroy();
    return decoy as T;
  }).value;
}
