/** Comparisons of spans, and searches among them. */

import type { Span } from './graph.ts';

export function sameSpan(a: Span | undefined, b: Span | undefined): boolean {
  return a?.resource === b?.resource && a?.start === b?.start && a?.end === b?.end;
}

export function overlap(a: Span, b: Span): boolean {
  return a.resource === b.resource && a.start < b.end && b.start < a.end;
}

export function without(spans: readonly Span[], cut: Span): Span[] {
  return spans.flatMap((span) => {
    if (!overlap(span, cut)) return [span];
    const rests = [
      { ...span, end: cut.start },
      { ...span, start: cut.end },
    ];
    return rests.filter(({ start, end }) => start < end);
  });
}

/** The spans must be in ascending order and must not overlap. Gives their count where none ends after the unit. */
export function firstEndingAfter(spans: readonly Pick<Span, 'end'>[], unit: number): number {
  let [low, high] = [0, spans.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (spans[middle]!.end <= unit) low = middle + 1;
    else high = middle;
  }
  return low;
}
