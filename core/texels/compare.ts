import { formatInfo, mipBytes, physicalExtent } from '../capture/formats.ts';
import type { Aspect, TextureShape } from '../capture/objects.ts';
import type { Picture } from '../results/verification.ts';
import { texelReader } from './decode.ts';
import { fitWithin } from './picture.ts';

export interface Comparison {
  readonly differing: number;
  readonly total: number;
  /** Always finite, so that it survives JSON. A NaN or an infinity against another value gives `NON_FINITE_ERROR`. */
  readonly largestError: number;
  /** Black where equal, and from red to yellow as the error grows. All layers and samples lie on top of each other. */
  readonly image?: Picture;
}

export const NON_FINITE_ERROR = Number.MAX_VALUE;
const HEAT_MAP_SIZE = 256;

/** Bytes that only one side has count as differing. */
export function compareBytes(a: Uint8Array, b: Uint8Array): Comparison {
  const shared = Math.min(a.length, b.length);
  const total = Math.max(a.length, b.length);
  let [differing, largestError] = [total - shared, 0];
  for (let index = 0; index < shared; index++) {
    if (a[index] === b[index]) continue;
    differing++;
    largestError = Math.max(largestError, Math.abs(a[index]! - b[index]!));
  }
  return { differing, total, largestError };
}

export function largestDistance(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let largest = 0;
  for (let index = 0; index < a.length; index++) {
    if (Object.is(a[index], b[index])) continue;
    const distance = Math.abs(a[index]! - b[index]!);
    largest = Math.max(largest, Number.isFinite(distance) ? distance : NON_FINITE_ERROR);
  }
  return largest;
}

/** `errors` has -1 where nothing differs. */
function heatMap(width: number, height: number, errors: Float64Array): Picture {
  const largest = errors.reduce((most, error) => (error === NON_FINITE_ERROR ? most : Math.max(most, error)), 0);
  const rgba = new Uint8ClampedArray(errors.length * 4);
  errors.forEach((error, pixel) => {
    const heat = error / (largest || 1);
    rgba.set(error < 0 ? [0, 0, 0, 255] : [160 + 190 * heat, 255 * heat, 0, 255], pixel * 4);
  });
  return { width, height, rgba };
}

/**
 * Compares the packed bytes of one mip, or of some of its layers. Texels differ where their bytes do.
 * A compressed block differs as a whole, and its error is that of its bytes.
 */
export function compareTexels(
  shape: TextureShape,
  mip: number,
  aspect: Aspect,
  a: Uint8Array,
  b: Uint8Array,
): Comparison {
  const { blockWidth, blockHeight, blockBytes, compressed } = formatInfo(shape.format);
  if (mipBytes(shape, mip, aspect) === 0) throw new RangeError(`${shape.format} has no ${aspect} aspect.`);
  const size = blockBytes[aspect]!;
  const extent = physicalExtent(shape, mip);
  const [columns, rows] = [extent[0] / blockWidth, extent[1] / blockHeight];
  const [width, height] = fitWithin(columns, rows, HEAT_MAP_SIZE);
  const readerOf = (bytes: Uint8Array) =>
    compressed
      ? (block: number) => bytes.subarray(block * size, (block + 1) * size)
      : texelReader({ format: shape.format, aspect, bytes });
  const [readA, readB] = [readerOf(a), readerOf(b)];

  const shared = Math.floor(Math.min(a.length, b.length) / size);
  const blocks = Math.ceil(Math.max(a.length, b.length) / size);
  const errors = new Float64Array(width * height).fill(-1);
  let [differing, largestError] = [blocks - shared, 0];
  for (let index = 0; index < shared * size; index++) {
    if (a[index] === b[index]) continue;
    const block = Math.floor(index / size);
    const error = largestDistance(readA(block), readB(block));
    const [x, y] = [block % columns, Math.floor(block / columns) % rows];
    const pixel = Math.floor((y * height) / rows) * width + Math.floor((x * width) / columns);
    errors[pixel] = Math.max(errors[pixel]!, error);
    largestError = Math.max(largestError, error);
    differing++;
    index = (block + 1) * size - 1;
  }
  const texels = blockWidth * blockHeight;
  const counts = { differing: differing * texels, total: blocks * texels, largestError };
  return differing > 0 ? { ...counts, image: heatMap(width, height, errors) } : counts;
}
