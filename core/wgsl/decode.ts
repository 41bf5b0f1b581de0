/** Reads bytes through a WGSL type, as named values. */

import { halfToFloat } from '../texels/codecs.ts';
import type { Scalar, WgslType } from './types.ts';

/** A scalar, a vector or a matrix, the last by columns. */
export interface NamedValue {
  /** Such as `params.lights[2].color`. */
  readonly path: string;
  readonly type: WgslType;
  readonly offset: number;
  readonly scalar: Scalar;
  readonly numbers: readonly number[];
}

export interface DecodeOptions {
  readonly limit?: number;
  /** Only the values that overlap these bytes. */
  readonly from?: number;
  readonly to?: number;
  /** Skips each part for which this gives false, without descending into it. */
  readonly within?: (start: number, end: number) => boolean;
  /** Skips each member for which this gives false. */
  readonly members?: (struct: string, member: string) => boolean;
}

const READERS: { readonly [S in Scalar]: (view: DataView, offset: number) => number } = {
  f32: (view, offset) => view.getFloat32(offset, true),
  f16: (view, offset) => halfToFloat(view.getUint16(offset, true)),
  i32: (view, offset) => view.getInt32(offset, true),
  u32: (view, offset) => view.getUint32(offset, true),
};

/** In memory order, as far as the bytes go. Padding is skipped. */
export function decodeValues(
  name: string,
  root: WgslType,
  bytes: Uint8Array,
  { limit = 4096, from = 0, to = Infinity, within = () => true, members = () => true }: DecodeOptions = {},
): NamedValue[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const values: NamedValue[] = [];
  const more = (offset: number) => values.length < limit && offset < Math.min(to, bytes.length);

  function visit(path: string, type: WgslType, offset: number): void {
    if (!more(offset) || offset + type.size <= from || !within(offset, Math.min(bytes.length, offset + type.size)))
      return;
    if (type.kind === 'struct') {
      for (const member of type.members) {
        if (members(type.name, member.name)) visit(`${path}.${member.name}`, member.type, offset + member.offset);
      }
    } else if (type.kind === 'array') {
      const first = Math.max(0, Math.floor((from - offset) / type.stride));
      for (let index = first; index < type.count && more(offset + index * type.stride); index++) {
        visit(`${path}[${index}]`, type.element, offset + index * type.stride);
      }
    } else {
      const parts = scalarsOf(type, offset);
      const { scalar, at } = parts.at(-1)!;
      if (at + (scalar === 'f16' ? 2 : 4) > bytes.length) return;
      values.push({ path, type, offset, scalar, numbers: parts.map((part) => READERS[scalar](view, part.at)) });
    }
  }

  visit(name, root, 0);
  return values;
}

function scalarsOf(type: WgslType, offset: number): { scalar: Scalar; at: number }[] {
  if (type.kind === 'scalar') return [{ scalar: type.scalar, at: offset }];
  if (type.kind === 'struct') return [];
  return Array.from({ length: type.count }, (_, index) =>
    type.kind === 'vector'
      ? [{ scalar: type.scalar, at: offset + (index * type.size) / type.count }]
      : scalarsOf(type.element, offset + index * type.stride),
  ).flat();
}

/** A float gets the fewest digits that still name it, and always a point or an exponent. */
function formatScalar(value: number, scalar: Scalar): string {
  if (scalar === 'i32' || scalar === 'u32' || !Number.isFinite(value)) return String(value);
  if (Object.is(value, -0)) return '-0.0';
  let digits = scalar === 'f16' ? 5 : 1;
  while (scalar === 'f32' && digits < 9 && Math.fround(Number(value.toPrecision(digits))) !== value) digits++;
  const text = String(Number(value.toPrecision(digits)));
  return /[.e]/.test(text) ? text : `${text}.0`;
}

export function formatValue({ numbers, scalar }: Pick<NamedValue, 'numbers' | 'scalar'>): string {
  const parts = numbers.map((value) => formatScalar(value, scalar));
  return parts.length === 1 ? parts[0]! : `(${parts.join(', ')})`;
}
