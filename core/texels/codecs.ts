/** How the bytes of one texel become numbers, for each uncompressed format. */

import { formatInfo } from '../capture/formats.ts';
import type { Aspect } from '../capture/objects.ts';
import { InputError } from '../errors.ts';

export type NumberKind = 'unorm' | 'snorm' | 'uint' | 'sint' | 'float';

export interface Codec {
  readonly bytes: number;
  readonly channels: number;
  readonly kind: NumberKind;
  /** Writes the channels to `out` in RGBA order. sRGB values stay encoded, as they are stored. */
  read(view: DataView, offset: number, out: Float64Array): void;
}

/** A float with a 5-bit exponent and no sign, as in half floats and `rg11b10ufloat`. */
function smallFloat(bits: number, mantissaBits: number): number {
  const exponent = (bits >>> mantissaBits) & 31;
  const fraction = (bits & ((1 << mantissaBits) - 1)) / (1 << mantissaBits);
  if (exponent === 31) return fraction === 0 ? Infinity : NaN;
  return exponent === 0 ? fraction / 16384 : ((1 + fraction) * (1 << exponent)) / 32768;
}

export function halfToFloat(bits: number): number {
  return bits & 0x8000 ? -smallFloat(bits, 10) : smallFloat(bits, 10);
}

const SCALARS: { readonly [type: string]: (view: DataView, offset: number) => number } = {
  '8unorm': (view, offset) => view.getUint8(offset) / 255,
  '8snorm': (view, offset) => Math.max(-1, view.getInt8(offset) / 127),
  '8uint': (view, offset) => view.getUint8(offset),
  '8sint': (view, offset) => view.getInt8(offset),
  '16unorm': (view, offset) => view.getUint16(offset, true) / 65535,
  '16snorm': (view, offset) => Math.max(-1, view.getInt16(offset, true) / 32767),
  '16uint': (view, offset) => view.getUint16(offset, true),
  '16sint': (view, offset) => view.getInt16(offset, true),
  '16float': (view, offset) => halfToFloat(view.getUint16(offset, true)),
  '32uint': (view, offset) => view.getUint32(offset, true),
  '32sint': (view, offset) => view.getInt32(offset, true),
  '32float': (view, offset) => view.getFloat32(offset, true),
};

function packed(kind: NumberKind, channels: number, channelOf: (word: number, channel: number) => number): Codec {
  return {
    bytes: 4,
    channels,
    kind,
    read(view, offset, out) {
      const word = view.getUint32(offset, true);
      for (let channel = 0; channel < channels; channel++) out[channel] = channelOf(word, channel);
    },
  };
}

const tenBits = (word: number, channel: number) => (word >>> (10 * channel)) & 1023;

const PACKED = new Map<string, Codec>([
  ['rgb10a2uint', packed('uint', 4, tenBits)],
  ['rgb10a2unorm', packed('unorm', 4, (word, channel) => tenBits(word, channel) / (channel === 3 ? 3 : 1023))],
  ['rg11b10ufloat', packed('float', 3, (word, channel) => smallFloat(word >>> (11 * channel), channel === 2 ? 5 : 6))],
  ['rgb9e5ufloat', packed('float', 3, (word, channel) => ((word >>> (9 * channel)) & 511) * 2 ** ((word >>> 27) - 24))],
]);

function plain(format: string): Codec | undefined {
  const [, order = '', bits, kind] = /^(r|rg|rgba|bgra)(8|16|32)([a-z]+)/.exec(format) ?? [];
  const scalar = SCALARS[`${bits}${kind}`];
  if (!scalar) return undefined;
  const size = Number(bits) / 8;
  const channels = order.length;
  const slots = Array.from(order, (letter) => 'rgba'.indexOf(letter));
  return {
    bytes: size * channels,
    channels,
    kind: kind as NumberKind,
    read(view, offset, out) {
      for (let index = 0; index < channels; index++) out[slots[index]!] = scalar(view, offset + index * size);
    },
  };
}

export function codecOf(format: string, aspect: Aspect): Codec {
  const depth = format === 'depth16unorm' ? 'r16unorm' : 'r32float';
  const stored = aspect === 'color' ? format : aspect === 'depth' ? depth : 'r8uint';
  const codec = formatInfo(format).compressed ? undefined : (PACKED.get(stored) ?? plain(stored));
  if (!codec) throw new InputError(`Texels of the format ${format} can be decoded only on a GPU.`);
  return codec;
}

/** Whether the format can hold a NaN or an infinity. Depth is clamped, and a shared exponent has neither. */
export function holdsNonFinite(format: string): boolean {
  return /^(r|rg|rgba)(16|32)float$|^rg11b10ufloat$/.test(format);
}
