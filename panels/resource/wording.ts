import type { NonFiniteTexels } from '../../core/texels/decode.ts';
import { plural } from '../../core/text.ts';

export function describeNonFinite({ nan, infinite }: Pick<NonFiniteTexels, 'nan' | 'infinite'>): string {
  const parts = [nan > 0 && plural(nan, 'NaN texel'), infinite > 0 && plural(infinite, 'infinite texel')];
  return parts.filter(Boolean).join(' and ');
}

/** Whole numbers in full, and others to seven digits, which is about what a 32-bit float holds. */
export function formatChannel(value: number, digits = 7): string {
  return String(Number.isInteger(value) && Math.abs(value) < 2 ** 32 ? value : Number(value.toPrecision(digits)));
}
