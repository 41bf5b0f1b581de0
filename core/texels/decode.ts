import { mipBytes, physicalExtent } from '../capture/formats.ts';
import type { Aspect, TextureShape } from '../capture/objects.ts';
import { codecOf, holdsNonFinite } from './codecs.ts';

/** One layer, slice or sample of a mip, tightly packed. */
export interface TexelImage {
  readonly format: string;
  readonly aspect: Aspect;
  readonly width: number;
  readonly height: number;
  readonly bytes: Uint8Array;
}

/** How many images the packed bytes of a mip hold: its layers or slices, times its samples. */
function planeCount(shape: TextureShape, mip: number): number {
  return physicalExtent(shape, mip)[2] * shape.sampleCount;
}

/** One image of a mip's packed bytes, with no copy. */
export function imageOf(shape: TextureShape, mip: number, aspect: Aspect, bytes: Uint8Array, plane = 0): TexelImage {
  const [width, height] = physicalExtent(shape, mip);
  const size = mipBytes(shape, mip, aspect) / planeCount(shape, mip);
  return { format: shape.format, aspect, width, height, bytes: bytes.subarray(plane * size, (plane + 1) * size) };
}

/** Gives a function from a texel's index to its channels. It reuses the array that it returns. */
export function texelReader({ format, aspect, bytes }: Omit<TexelImage, 'width' | 'height'>) {
  const codec = codecOf(format, aspect);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const channels = new Float64Array(codec.channels);
  return (index: number): Float64Array => {
    codec.read(view, index * codec.bytes, channels);
    return channels;
  };
}

export function texelAt(image: TexelImage, x: number, y: number): number[] {
  return [...texelReader(image)(y * image.width + x)];
}

export interface NonFiniteTexels {
  readonly nan: number;
  /** Texels with an infinity and no NaN. */
  readonly infinite: number;
  readonly first: readonly [x: number, y: number] | null;
}

export function findNonFiniteTexels(image: TexelImage): NonFiniteTexels {
  if (!holdsNonFinite(image.format)) return { nan: 0, infinite: 0, first: null };
  const read = texelReader(image);
  let [nan, infinite, first] = [0, 0, -1];
  for (let index = 0; index < image.width * image.height; index++) {
    const channels = read(index);
    if (channels.every(Number.isFinite)) continue;
    if (channels.some(Number.isNaN)) nan++;
    else infinite++;
    if (first < 0) first = index;
  }
  return { nan, infinite, first: first < 0 ? null : [first % image.width, Math.floor(first / image.width)] };
}
