/** The memory layout of WebGPU's texture formats. */

import { InputError } from '../errors.ts';
import type { Aspect, AspectSelector, Extent, TextureShape } from './objects.ts';

export interface FormatInfo {
  readonly blockWidth: number;
  readonly blockHeight: number;
  /** Bytes in one block of each aspect, as a capture stores it. */
  readonly blockBytes: { readonly [A in Aspect]?: number };
  readonly aspects: readonly Aspect[];
  readonly compressed: boolean;
}

const DEPTH_STENCIL: { readonly [format: string]: FormatInfo['blockBytes'] } = {
  stencil8: { stencil: 1 },
  depth16unorm: { depth: 2 },
  depth24plus: { depth: 4 },
  'depth24plus-stencil8': { depth: 4, stencil: 1 },
  depth32float: { depth: 4 },
  'depth32float-stencil8': { depth: 4, stencil: 1 },
};

const PACKED = /^(rgb9e5ufloat|rgb10a2uint|rgb10a2unorm|rg11b10ufloat)$/;
const PLAIN = /^(r|rg|rgba|bgra)(8|16|32)(unorm|snorm|uint|sint|float)(-srgb)?$/;
const ASTC = /^astc-(\d{1,2})x(\d{1,2})-unorm(-srgb)?$/;
const HALF_BLOCK = /^(bc1-|bc4-|etc2-rgb8unorm|etc2-rgb8a1unorm|eac-r11)/;
const FULL_BLOCK = /^(bc[2357]-|bc6h-|etc2-rgba8unorm|eac-rg11)/;

function layout(blockBytes: FormatInfo['blockBytes'], blockWidth = 1, blockHeight = 1): FormatInfo {
  const aspects = Object.keys(blockBytes) as Aspect[];
  return { blockWidth, blockHeight, blockBytes, aspects, compressed: blockWidth > 1 };
}

function parseFormat(format: string): FormatInfo | undefined {
  if (Object.hasOwn(DEPTH_STENCIL, format)) return layout(DEPTH_STENCIL[format]!);
  if (PACKED.test(format)) return layout({ color: 4 });
  if (HALF_BLOCK.test(format)) return layout({ color: 8 }, 4, 4);
  if (FULL_BLOCK.test(format)) return layout({ color: 16 }, 4, 4);
  const astc = ASTC.exec(format);
  if (astc) return layout({ color: 16 }, Number(astc[1]), Number(astc[2]));
  const plain = PLAIN.exec(format);
  return plain ? layout({ color: (plain[1]!.length * Number(plain[2])) / 8 }) : undefined;
}

const parsed = new Map<string, FormatInfo>();

export function findFormat(format: string): FormatInfo | undefined {
  const info = parsed.get(format) ?? parseFormat(format);
  if (info) parsed.set(format, info);
  return info;
}

export function formatInfo(format: string): FormatInfo {
  const info = findFormat(format);
  if (!info) throw new InputError(`The texture format ${JSON.stringify(format)} is not known.`);
  return info;
}

export function selectedAspects(format: string, selector: AspectSelector): readonly Aspect[] {
  const { aspects } = formatInfo(format);
  return selector === 'all' ? aspects : aspects.filter((aspect) => selector === `${aspect}-only`);
}

/** The slices of a 3D texture are not layers: it has one. */
export function layerCount(shape: TextureShape): number {
  return shape.dimension === '2d' ? shape.size[2] : 1;
}

/** The logical size of a mip. Slices shrink with it and layers do not. */
export function mipExtent(shape: TextureShape, mip: number): Extent {
  const shrink = (length: number) => Math.max(1, length >>> mip);
  const [width, height, depth] = shape.size;
  return [shrink(width), shrink(height), shape.dimension === '3d' ? shrink(depth) : depth];
}

/** The size of a mip rounded up to whole blocks, which is what copies use. */
export function physicalExtent(shape: TextureShape, mip: number): Extent {
  const { blockWidth, blockHeight } = formatInfo(shape.format);
  const [width, height, depth] = mipExtent(shape, mip);
  return [Math.ceil(width / blockWidth) * blockWidth, Math.ceil(height / blockHeight) * blockHeight, depth];
}

/** The packed size of one mip and aspect, over all layers and samples. */
export function mipBytes(shape: TextureShape, mip: number, aspect: Aspect): number {
  const { blockWidth, blockHeight, blockBytes } = formatInfo(shape.format);
  const [width, height, depth] = physicalExtent(shape, mip);
  return (width / blockWidth) * (height / blockHeight) * depth * shape.sampleCount * (blockBytes[aspect] ?? 0);
}

/** An estimate of its memory: drivers pad and compress as they like. */
export function textureBytes(shape: TextureShape): number {
  let bytes = 0;
  for (const aspect of formatInfo(shape.format).aspects) {
    for (let mip = 0; mip < shape.mipLevelCount; mip++) bytes += mipBytes(shape, mip, aspect);
  }
  return bytes;
}
