/** The usage bits that saving and restoring need. */

import { findFormat } from '../../core/capture/formats.ts';
import type { TextureShape } from '../../core/capture/objects.ts';
import { BufferUsage, TextureUsage } from '../../core/capture/usage.ts';

type Kind = Pick<TextureShape, 'format' | 'sampleCount'>;

const MAPPABLE = BufferUsage.MAP_READ | BufferUsage.MAP_WRITE;

/** Copies cannot reach all of such a texture, so shaders and render passes do. */
export function needsShaders({ format, sampleCount }: Kind): boolean {
  return sampleCount > 1 || findFormat(format)?.aspects.includes('color') === false;
}

/** For the page's buffers. A mappable buffer allows no more bits, and a usage of 0 must stay an error. */
export function savableBufferUsage(usage: number): number {
  return usage === 0 || usage & MAPPABLE ? usage : usage | BufferUsage.COPY_SRC;
}

/** For the page's textures and canvases. A transient attachment allows no more bits. */
export function savableTextureUsage(kind: Kind, usage: number): number {
  if (usage === 0 || usage & TextureUsage.TRANSIENT_ATTACHMENT) return usage;
  const copy = kind.sampleCount > 1 ? 0 : TextureUsage.COPY_SRC;
  return usage | copy | (needsShaders(kind) ? TextureUsage.TEXTURE_BINDING : 0);
}

/** For a replay's buffers, which are read by copy and never mapped. */
export function restorableBufferUsage(usage: number): number {
  return (usage & ~MAPPABLE) | BufferUsage.COPY_SRC | BufferUsage.COPY_DST;
}

/** For a replay's textures, which can be read, restored, cloned and filled. */
export function restorableTextureUsage(kind: Kind, usage: number): number {
  const always = TextureUsage.COPY_SRC | TextureUsage.COPY_DST | TextureUsage.TEXTURE_BINDING;
  const drawn = needsShaders(kind) ? TextureUsage.RENDER_ATTACHMENT : 0;
  return (usage & ~TextureUsage.TRANSIENT_ATTACHMENT) | always | drawn;
}
