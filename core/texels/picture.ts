/** Turns texels of any format into something that a person can look at. */

import type { Picture } from '../results/verification.ts';
import { codecOf } from './codecs.ts';
import { type TexelImage, texelReader } from './decode.ts';

/** The values shown as black and as white. */
export type ValueRange = readonly [low: number, high: number];
export type Channel = 'rgb' | 'r' | 'g' | 'b' | 'a';

export interface PictureOptions {
  readonly range?: ValueRange;
  /** One channel is shown as grey. Alpha never makes the picture transparent. */
  readonly channel?: Channel;
  /** Takes the values as linear light, and encodes them for the screen. */
  readonly gamma?: boolean;
  /** The longer side is scaled down to this. */
  readonly maxSize?: number;
  /** Paints NaNs and infinities in their own colours. On where absent. */
  readonly markNonFinite?: boolean;
}

export const NAN_COLOR = [255, 0, 255] as const;
export const INFINITY_COLOR = [0, 255, 255] as const;

/** The size of a picture whose longer side is at most `maxSize`. */
export function fitWithin(width: number, height: number, maxSize: number): [width: number, height: number] {
  const scale = Math.min(1, maxSize / Math.max(width, height));
  return [Math.max(1, Math.round(width * scale)), Math.max(1, Math.round(height * scale))];
}

/** The channels that feed red, green and blue. One that the format lacks stays black. */
function shownChannels(image: TexelImage, channel: Channel): readonly number[] {
  if (channel !== 'rgb') return Array<number>(3).fill('rgba'.indexOf(channel));
  return codecOf(image.format, image.aspect).channels === 1 ? [0, 0, 0] : [0, 1, 2];
}

/** Visits the shown values of every `stride`th texel. An image may have tens of millions, so none is kept. */
function forEachFinite(image: TexelImage, channel: Channel, stride: number, visit: (value: number) => void): void {
  const read = texelReader(image);
  const shown = [...new Set(shownChannels(image, channel))];
  for (let index = 0; index < image.width * image.height; index += stride) {
    const channels = read(index);
    for (const slot of shown) if (Number.isFinite(channels[slot])) visit(channels[slot]!);
  }
}

/** The least and the greatest finite value, of those that `counts`. */
export function valueRange(
  image: TexelImage,
  channel: Channel = 'rgb',
  counts?: (value: number) => boolean,
): ValueRange {
  let [low, high] = [Infinity, -Infinity];
  forEachFinite(image, channel, 1, (value) => {
    if (counts?.(value) === false) return;
    if (value < low) low = value;
    if (value > high) high = value;
  });
  return low <= high ? [low, high] : [0, 1];
}

/** A range in which the image is readable. */
export function autoRange(image: TexelImage, channel: Channel = 'rgb'): ValueRange {
  const { kind } = codecOf(image.format, image.aspect);
  if (image.aspect === 'color' && kind === 'unorm') return [0, 1];
  if (kind === 'snorm') return [-1, 1];
  if (image.aspect === 'depth') {
    // Geometry sits in a narrow band, far from the clear value at one end.
    const [low, high] = valueRange(image, channel, (depth) => depth > 0 && depth < 1);
    return low < high ? [low, high] : [0, 1];
  }
  const [least, greatest] = valueRange(image, channel);
  const low = Math.min(0, least);
  if (kind !== 'float' || greatest <= 1) return [low, greatest > low ? greatest : low + 1];
  // A few highlights must not push the rest of an HDR image into black.
  const sample: number[] = [];
  forEachFinite(image, channel, Math.ceil((image.width * image.height) / 4096) | 1, (value) => sample.push(value));
  return [low, Math.max(1, sample.sort((a, b) => a - b)[Math.floor(sample.length * 0.95)] ?? 1)];
}

/** Whether colour of this format is, as a rule, linear light. */
export function holdsLinearLight(format: string): boolean {
  return /^(rgba(16|32)|rg11b10u|rgb9e5u|bc6h-rgb-u?)float$/.test(format);
}

/** The colour of the worst non-finite value among the channels, if there is one. */
function markOf(channels: Float64Array): readonly number[] | null {
  let mark = null;
  for (let slot = 0; slot < channels.length; slot++) {
    if (Number.isNaN(channels[slot])) return NAN_COLOR;
    if (!Number.isFinite(channels[slot])) mark = INFINITY_COLOR;
  }
  return mark;
}

/** Scaling down averages the texels under a pixel. One marked texel marks its whole pixel. */
export function toPicture(image: TexelImage, options: PictureOptions = {}): Picture {
  const { channel = 'rgb', maxSize = Infinity, markNonFinite = true, gamma = false } = options;
  const [low, high] = options.range ?? autoRange(image, channel);
  const scale = 1 / (high - low || Number.MIN_VALUE);
  const [width, height] = fitWithin(image.width, image.height, maxSize);
  const shown = shownChannels(image, channel);
  const read = texelReader(image);

  const sums = new Float32Array(width * height * 4);
  const marks = new Map<number, readonly number[]>();
  for (let y = 0; y < image.height; y++) {
    const row = Math.floor((y * height) / image.height) * width;
    for (let x = 0; x < image.width; x++) {
      const pixel = (row + Math.floor((x * width) / image.width)) * 4;
      const channels = read(y * image.width + x);
      for (let slot = 0; slot < 3; slot++) {
        sums[pixel + slot]! += Math.min(1, Math.max(0, ((channels[shown[slot]!] ?? low) - low) * scale)) || 0;
      }
      sums[pixel + 3]!++;
      const mark = markNonFinite && markOf(channels);
      if (mark && marks.get(pixel) !== NAN_COLOR) marks.set(pixel, mark);
    }
  }

  const rgba = new Uint8ClampedArray(sums.length).fill(255);
  for (let pixel = 0; pixel < sums.length; pixel += 4) {
    for (let slot = 0; slot < 3; slot++) {
      const mean = sums[pixel + slot]! / sums[pixel + 3]!;
      rgba[pixel + slot] = 255 * (gamma ? mean ** (1 / 2.2) : mean);
    }
  }
  for (const [pixel, mark] of marks) rgba.set(mark, pixel);
  return { width, height, rgba };
}
