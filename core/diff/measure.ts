/** Measures how far two versions of a span are apart. */

import type { Aspect, TextureShape } from '../capture/objects.ts';
import { compareBytes, compareTexels, largestDistance } from '../texels/compare.ts';
import type { Both } from './difference.ts';
import type { Mismatch } from './fold.ts';
import { describeValue, differingValues, equalBytes, type Typed } from './values.ts';

/** A buffer range, or some layers of one mip and aspect. */
export interface Part {
  readonly region: { readonly start: number; readonly end: number } & (
    | { readonly kind: 'bytes' | 'queries' }
    | { readonly kind: 'texels'; readonly shape: TextureShape; readonly mip: number; readonly aspect: Aspect }
  );
  readonly bytes: Uint8Array;
}

/** Values are decoded this many bytes at a time, so that a large buffer needs little memory. */
const WINDOW_BYTES = 2 ** 18;
const EXAMPLES = 3;

const layoutOf = ({ region, bytes }: Part) =>
  `${bytes.length} ${region.kind === 'texels' ? `${region.shape.format} ${region.shape.size[0]}` : ''}`;

/** Null where they are equal. Spans of different shapes are different, with no extent. */
export function measure(
  { a, b }: Both<readonly Part[]>,
  variable: Typed | undefined,
  tolerance: number,
): Mismatch | null {
  if (a.map(layoutOf).join() !== b.map(layoutOf).join()) return { status: 'different' };
  if (b.every((part, index) => equalBytes(a[index]!.bytes, part.bytes))) return null;
  const status = (error: number) => (tolerance > 0 && error <= tolerance ? 'tolerated' : 'different');
  if (b[0]!.region.kind !== 'texels') {
    const bytes = { a: a[0]!.bytes, b: b[0]!.bytes };
    const counted = compareBytes(bytes.a, bytes.b);
    if (!variable?.type) return { status: 'different', extent: { ...counted, unit: 'bytes' } };
    const examples = differingValues(variable.name, variable.type, bytes, { limit: EXAMPLES }).flatMap(describeValue);
    const largestError = largestValueError(variable, bytes);
    return examples.length === 0
      ? null
      : { status: status(largestError), extent: { ...counted, unit: 'bytes', largestError, examples } };
  }

  const extent = { differing: 0, total: 0, largestError: 0, unit: 'texels' as const };
  let unit: number | undefined;
  for (const [index, { region, bytes }] of b.entries()) {
    if (region.kind !== 'texels') continue;
    const before = a[index]!.bytes;
    const { differing, total, largestError } = compareTexels(region.shape, region.mip, region.aspect, before, bytes);
    extent.differing += differing;
    extent.total += total;
    extent.largestError = Math.max(extent.largestError, largestError);
    if (differing === 0 || unit !== undefined) continue;
    const firstByte = bytes.findIndex((byte, at) => byte !== before[at]);
    unit = region.start - b[0]!.region.start + Math.floor((firstByte * (region.end - region.start)) / bytes.length);
  }
  return { status: status(extent.largestError), extent, unit: unit ?? 0 };
}

function largestValueError({ name, type }: Typed, bytes: Both<Uint8Array>): number {
  let largest = 0;
  for (let start = 0; start < bytes.b.length; start += WINDOW_BYTES) {
    const end = Math.min(bytes.b.length, start + WINDOW_BYTES);
    if (equalBytes(bytes.a, bytes.b, start, end)) continue;
    for (const { a, b } of differingValues(name, type!, bytes, { limit: Infinity, from: start, to: end })) {
      largest = Math.max(largest, largestDistance(a.numbers, b.numbers));
    }
  }
  return largest;
}
