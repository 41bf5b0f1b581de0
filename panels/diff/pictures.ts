/** Two versions of an image on one scale, and a map of where they differ. */

import type { Both } from '../../core/diff/difference.ts';
import type { Picture } from '../../core/results/verification.ts';
import { largestDistance, NON_FINITE_ERROR } from '../../core/texels/compare.ts';
import { texelReader, type TexelImage } from '../../core/texels/decode.ts';
import { autoRange, holdsLinearLight, NAN_COLOR, toPicture } from '../../core/texels/picture.ts';

export interface HeatMap {
  readonly picture: Picture;
  /** Texels that differ by more than the tolerance. */
  readonly beyond: number;
  readonly total: number;
  /** The largest finite error, which has the last colour of the ramp. */
  readonly largestError: number;
}

export interface Pictures extends Both<Picture> {
  /** Null where the two differ in size. */
  readonly heat: HeatMap | null;
}

/** It grows lighter all the way, so it reads without colour too. */
export const HEAT_RAMP = [
  [190, 30, 45],
  [245, 130, 20],
  [255, 245, 140],
] as const;

const MAX_SIZE = 2048;
/** What is equal shows faintly, so that the differences have a place. */
const BACKDROP = 0.22;

export function picturesOf(images: Both<TexelImage>, tolerance: number): Pictures {
  const ranges = [...autoRange(images.a), ...autoRange(images.b)];
  const range = [Math.min(...ranges), Math.max(...ranges)] as const;
  const show = (image: TexelImage) =>
    toPicture(image, { range, gamma: holdsLinearLight(image.format), maxSize: MAX_SIZE });
  const [a, b] = [show(images.a), show(images.b)];
  const comparable = images.a.width === images.b.width && images.a.height === images.b.height;
  return { a, b, heat: comparable ? heatMap(images, b, tolerance) : null };
}

function heatMap({ a, b }: Both<TexelImage>, backdrop: Picture, tolerance: number): HeatMap {
  const { width, height } = backdrop;
  const [before, after] = [texelReader(a), texelReader(b)];
  const errors = new Float64Array(width * height);
  let [beyond, largestError] = [0, 0];
  for (let texel = 0; texel < b.width * b.height; texel++) {
    const error = largestDistance(before(texel), after(texel));
    if (error <= tolerance) continue;
    beyond++;
    if (error !== NON_FINITE_ERROR) largestError = Math.max(largestError, error);
    const [x, y] = [texel % b.width, Math.floor(texel / b.width)];
    const pixel = Math.floor((y * height) / b.height) * width + Math.floor((x * width) / b.width);
    errors[pixel] = Math.max(errors[pixel]!, error);
  }

  const rgba = backdrop.rgba.slice();
  errors.forEach((error, pixel) => {
    const at = pixel * 4;
    if (error === 0) rgba.fill((BACKDROP * (rgba[at]! + rgba[at + 1]! + rgba[at + 2]!)) / 3, at, at + 3);
    else rgba.set(error === NON_FINITE_ERROR ? NAN_COLOR : heatColor(error / largestError), at);
  });
  return { picture: { width, height, rgba }, beyond, total: b.width * b.height, largestError };
}

function heatColor(share: number): number[] {
  const place = share * (HEAT_RAMP.length - 1);
  const step = Math.min(HEAT_RAMP.length - 2, Math.floor(place));
  return HEAT_RAMP[step]!.map((from, channel) => from + (HEAT_RAMP[step + 1]![channel]! - from) * (place - step));
}
