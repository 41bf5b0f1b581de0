/** A buffer as a list of values, in which any row is found without walking those before it. */

import { decodeValues, formatValue } from '../../core/wgsl/decode.ts';
import type { WgslType } from '../../core/wgsl/types.ts';
import type { Layout } from './layouts.ts';

/** A scalar, a vector or a column of a matrix. */
export interface Row {
  readonly offset: number;
  readonly path: string;
  readonly value: string;
  readonly nonFinite: boolean;
}

interface Leaf {
  readonly path: string;
  readonly type: WgslType;
  readonly offset: number;
}

const wholeCounts = new WeakMap<WgslType, number>();

/** The rows that fit wholly in `size` bytes. */
function rowCount(type: WgslType, size: number): number {
  if (size <= 0) return 0;
  if (type.kind === 'scalar' || type.kind === 'vector') return size >= type.size ? 1 : 0;
  // Structs can nest so that counting them anew each time would take exponential time.
  const known = size >= type.size ? wholeCounts.get(type) : undefined;
  if (known !== undefined) return known;
  let count = 0;
  if (type.kind === 'struct') {
    for (const member of type.members) count += rowCount(member.type, size - member.offset);
  } else {
    const whole = Math.min(type.count, Math.floor(size / type.stride));
    const rest = whole < type.count ? rowCount(type.element, size - whole * type.stride) : 0;
    count = whole * rowCount(type.element, Infinity) + rest;
  }
  if (size >= type.size) wholeCounts.set(type, count);
  return count;
}

function leafAt({ path, type, offset }: Leaf, index: number): Leaf {
  if (type.kind === 'scalar' || type.kind === 'vector') return { path, type, offset };
  if (type.kind !== 'struct') {
    const each = rowCount(type.element, Infinity);
    const at = Math.floor(index / each);
    return leafAt({ path: `${path}[${at}]`, type: type.element, offset: offset + at * type.stride }, index % each);
  }
  for (const member of type.members) {
    const count = member === type.members.at(-1) ? Infinity : rowCount(member.type, Infinity);
    if (index < count)
      return leafAt({ path: `${path}.${member.name}`, type: member.type, offset: offset + member.offset }, index);
    index -= count;
  }
  throw new RangeError(`${type.name} has no members.`);
}

function rowOf({ path, type, offset }: Leaf, bytes: Uint8Array, unit: Layout['unit']): Row {
  const own = bytes.subarray(offset, offset + type.size);
  if (unit === 'u16') return { offset, path, value: String(own[0]! | (own[1]! << 8)), nonFinite: false };
  if (unit === 'hex') {
    const value = Array.from(own, (byte) => byte.toString(16).padStart(2, '0')).join(' ');
    return { offset, path, value, nonFinite: false };
  }
  const [decoded] = decodeValues(path, type, own);
  const nonFinite = decoded?.numbers.some((number) => !Number.isFinite(number)) ?? false;
  return { offset, path, value: decoded ? formatValue(decoded) : '', nonFinite };
}

/** The first index from 0 to `count` at which `isPast` holds. */
function bisect(count: number, isPast: (index: number) => boolean): number {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (isPast(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

export function listRows({ name, type, ranges, unit }: Layout, bytes: Uint8Array) {
  let count = 0;
  const ends = ranges.map(({ size }) => (count += rowCount(type, size)));
  function leaf(index: number): Leaf {
    const range = bisect(ends.length, (at) => ends[at]! > index);
    return leafAt({ path: name, type, offset: ranges[range]!.offset }, index - (ends[range - 1] ?? 0));
  }
  return {
    count,
    row: (index: number) => rowOf(leaf(index), bytes, unit),
    /** The row that holds this byte, or else the next one. */
    indexAt: (byte: number) =>
      bisect(count - 1, (index) => {
        const found = leaf(index);
        return found.offset + found.type.size > byte;
      }),
  };
}
