/** What cannot be saved exactly. Each reason is a clause that follows "X cannot be saved: ". */

import { findFormat } from '../../core/capture/formats.ts';
import type { TextureShape } from '../../core/capture/objects.ts';
import { BufferUsage, TextureUsage } from '../../core/capture/usage.ts';

export const EXTERNAL_TEXTURE_INEXACT =
  'a video frame has no copy path, so a replay samples an RGBA picture of it, which may filter differently';

export function inCompatibilityMode(device: GPUDevice): boolean {
  // Browsers from before compatibility mode lack the feature too, but also the limits that came with it.
  return !device.features.has('core-features-and-limits') && 'maxStorageBuffersInVertexStage' in device.limits;
}

export function whyBufferUnreadable(usage: number): string | null {
  return usage & BufferUsage.MAP_READ ? 'a MAP_READ buffer cannot be the source of a copy' : null;
}

export function whyTextureUnreadable(
  device: GPUDevice,
  texture: TextureShape & { readonly usage: number; readonly textureBindingViewDimension?: string },
): string | null {
  const info = findFormat(texture.format);
  if (!info) return `its format ${texture.format} is not known`;
  if (texture.usage & TextureUsage.TRANSIENT_ATTACHMENT) return 'a transient attachment keeps nothing between passes';
  if (!inCompatibilityMode(device)) return null;
  if (info.compressed) return 'compatibility mode cannot copy from a compressed texture';
  if (texture.format.startsWith('depth24plus') && texture.textureBindingViewDimension === 'cube') {
    return 'compatibility mode cannot load the texels of a depth24plus cube';
  }
  return null;
}
