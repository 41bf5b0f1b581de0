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

const decoys = new WeakMap<Tracked, GPUBuffer | GPUTexture | undefined>();
let canvasUsageOfBrowser: number | undefined;

/** Firefox gives every canvas texture COPY_SRC by itself. */
function probeCanvasUsage(device: GPUDevice): number {
  const context = new OffscreenCanvas(1, 1).getContext('webgpu')!;
  context.configure({ device, format: 'rgba8unorm' });
  const { usage } = context.getCurrentTexture();
  context.unconfigure();
  return usage;
}

/** Those of the bits in `usage` that the object would lack without us. */
export function usageFromUs(object: Tracked, usage: number): number {
  const added = object.addedUsage & usage;
  if (!added || !hasType(object, 'texture') || !object.body.canvas) return added;
  const device = object.device.native;
  canvasUsageOfBrowser ??= guarded(device, () => probeCanvasUsage(device)).value;
  return added & ~canvasUsageOfBrowser;
}

/** The buffer, texture or view itself, unless it has `usage` only from us. */
export function withPageUsage<T>(native: T, usage: number): T {
  const object = tracked(native);
  const storage = object && underlying(object);
  if (!storage || !usageFromUs(storage, usage)) return native;
  return guarded(object.device.native, () => {
    if (!decoys.has(storage)) decoys.set(storage, decoyOfStorage(storage));
    const decoy = decoys.get(storage);
    const view = { ...object.body, label: object.label } as GPUTextureViewDescriptor;
    return (hasType(object, 'view') ? (decoy as GPUTexture).createView(view) : decoy) as T;
  }).value;
}
