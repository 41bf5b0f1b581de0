/** Cuts a texel copy into parts that each fit in a buffer. */

import { formatInfo } from '../../core/capture/formats.ts';
import type { Aspect, Extent, Origin } from '../../core/capture/objects.ts';
import { alignUp } from './storage.ts';

/** Far below any `maxBufferSize`, and small enough that one more piece adds little to the peak. */
export const PIECE_BYTES = 16 * 2 ** 20;

/** Whole images, or whole rows of one image. Either way it is one run of the packed bytes. */
export interface Slab {
  readonly origin: [number, number, number];
  readonly size: [number, number, number];
  readonly packedOffset: number;
  /** The bytes of a row of blocks, without and with the padding that encoder copies need. */
  readonly rowBytes: number;
  readonly bytesPerRow: number;
  readonly rowsPerImage: number;
}

export function copyAspect(aspect: Aspect): GPUTextureAspect {
  return aspect === 'color' ? 'all' : `${aspect}-only`;
}

export function paddedBytes(slab: Slab): number {
  return slab.bytesPerRow * slab.rowsPerImage * slab.size[2];
}

export function cutSlabs(format: string, aspect: Aspect, origin: Origin, size: Extent, maxBytes: number): Slab[] {
  const { blockWidth, blockHeight, blockBytes } = formatInfo(format);
  const [width, height, depth] = size;
  const rowBytes = (width / blockWidth) * (blockBytes[aspect] ?? 0);
  const bytesPerRow = alignUp(rowBytes, 256);
  const rows = height / blockHeight;
  if (rowBytes === 0 || rows === 0) return [];

  const rowStep = Math.min(rows, Math.max(1, Math.floor(maxBytes / bytesPerRow)));
  const imageStep = Math.max(1, Math.floor(maxBytes / (bytesPerRow * rows)));
  const slabs: Slab[] = [];
  for (let image = 0; image < depth; image += imageStep) {
    for (let row = 0; row < rows; row += rowStep) {
      const rowsPerImage = Math.min(rowStep, rows - row);
      slabs.push({
        origin: [origin[0], origin[1] + row * blockHeight, origin[2] + image],
        size: [width, rowsPerImage * blockHeight, Math.min(imageStep, depth - image)],
        packedOffset: (image * rows + row) * rowBytes,
        rowBytes,
        bytesPerRow,
        rowsPerImage,
      });
    }
  }
  return slabs;
}

/** A copy of depth or stencil must take whole images, so it cannot be cut into rows. */
export function splitsAnImage(slabs: readonly Slab[], height: number): boolean {
  return slabs.some((slab) => slab.size[1] < height);
}
