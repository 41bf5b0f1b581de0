/** Says how two runs of bytes differ, by name where a WGSL type describes them. */

import { compareBytes } from '../texels/compare.ts';
import { plural } from '../text.ts';
import { decodeValues, formatValue, type DecodeOptions, type NamedValue } from '../wgsl/decode.ts';
import type { WgslType } from '../wgsl/types.ts';
import { quote, type Both } from './difference.ts';

export interface Typed {
  readonly name: string;
  readonly type: WgslType | null;
}

const MAX_SHOWN = 8;
/** Values are matched by name where the two types differ, which needs all of them decoded. */
const MAX_DECODED = 4096;
const MAX_SHOWN_NUMBERS = 4;

export function equalBytes(a: Uint8Array, b: Uint8Array, start = 0, end = Math.min(a.length, b.length)): boolean {
  for (let at = start; at < end; at++) if (a[at] !== b[at]) return false;
  return true;
}

/** Padding is no value, so bytes may differ where no value does. */
export function differingValues(
  name: string,
  type: WgslType,
  bytes: Both<Uint8Array>,
  options: DecodeOptions,
): Both<NamedValue>[] {
  const { from = 0, to = Infinity } = options;
  const length = Math.min(bytes.a.length, bytes.b.length);
  const within = (start: number, end: number) =>
    !equalBytes(bytes.a, bytes.b, Math.max(start, from), Math.min(end, to));
  const decode = (side: Uint8Array) => decodeValues(name, type, side.subarray(0, length), { ...options, within });
  const after = decode(bytes.b);
  return decode(bytes.a).map((a, index) => ({ a, b: after[index]! }));
}

/** Of a matrix, only the elements that differ, unless there are many. */
export function describeValue({ a, b }: Both<NamedValue>): string[] {
  const rows = b.type.kind === 'matrix' && a.numbers.length === b.numbers.length ? b.numbers.length / b.type.count : 0;
  const changed = b.numbers.flatMap((value, index) => (Object.is(value, a.numbers[index]) ? [] : [index]));
  if (changed.length === 0 && a.numbers.length === b.numbers.length) return [];
  if (!rows) return [`${quote(b.path)} ${formatValue(a)} → ${formatValue(b)}`];
  const element = (index: number) => {
    const [before, after] = [a, b].map(({ scalar, numbers }) => formatValue({ scalar, numbers: [numbers[index]!] }));
    return `${quote(`${b.path}[${Math.floor(index / rows)}][${index % rows}]`)} ${before} → ${after}`;
  };
  if (changed.length < MAX_SHOWN_NUMBERS) return changed.map(element);
  return [`${element(changed[0]!)}, and ${changed.length - 1} more of its elements`];
}

/** `members` tells those that the shaders use: one struct often serves a whole frame, with a clock in it. */
export function describeBytes(
  variables: Both<Typed>,
  bytes: Both<Uint8Array>,
  members: DecodeOptions['members'],
): string[] {
  const { name, type } = variables.b;
  const before = variables.a.type;
  if (!type || !before) {
    const length = Math.min(bytes.a.length, bytes.b.length);
    const { differing } = compareBytes(bytes.a.subarray(0, length), bytes.b.subarray(0, length));
    return differing > 0
      ? [`${quote(name)} differs in ${differing.toLocaleString('en-US')} of ${plural(length, 'byte')}`]
      : [];
  }
  const pairs = sameLayout(before, type)
    ? differingValues(name, type, bytes, { limit: MAX_SHOWN + 1, members })
    : valuesByName(name, { a: before, b: type }, bytes, { limit: MAX_DECODED, members });
  const lines = pairs.flatMap(describeValue);
  return lines.length > MAX_SHOWN ? [...lines.slice(0, MAX_SHOWN), `more of ${quote(name)} differs`] : lines;
}

const alike = new WeakMap<WgslType, WeakMap<WgslType, boolean>>();

/** Remembered, since nested structs may name one type many times over. */
function sameLayout(a: WgslType, b: WgslType): boolean {
  if (!alike.has(a)) alike.set(a, new WeakMap());
  const known = alike.get(a)!;
  if (known.has(b)) return known.get(b)!;
  const same =
    a.kind === 'struct' && b.kind === 'struct'
      ? a.members.length === b.members.length &&
        a.members.every(
          ({ offset, type }, at) => offset === b.members[at]!.offset && sameLayout(type, b.members[at]!.type),
        )
      : a.kind === 'array' && b.kind === 'array'
        ? a.count === b.count && a.stride === b.stride && sameLayout(a.element, b.element)
        : a.kind === b.kind && a.name === b.name;
  known.set(b, same);
  return same;
}

function valuesByName(
  name: string,
  types: Both<WgslType>,
  bytes: Both<Uint8Array>,
  options: DecodeOptions,
): Both<NamedValue>[] {
  const before = new Map(decodeValues(name, types.a, bytes.a, options).map((value) => [value.path, value]));
  return decodeValues(name, types.b, bytes.b, options).flatMap((b) => {
    const a = before.get(b.path);
    return a ? [{ a, b }] : [];
  });
}
