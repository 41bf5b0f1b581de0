/** A diff in words. */

import { NON_FINITE_ERROR } from '../texels/compare.ts';
import { formatBytes, formatMs, plural, printable } from '../text.ts';
import type { ChangedPass, Diff, DifferingOutput, Extent, Figure } from './difference.ts';

const MAX_LISTED = 12;
const MAX_SHADER_LINES = 24;

export function describeExtent({ differing, total, unit, largestError }: Extent): string {
  const error =
    largestError === NON_FINITE_ERROR ? 'some not finite' : `by up to ${Number(largestError.toPrecision(3))}`;
  return `${differing.toLocaleString('en-US')} of ${total.toLocaleString('en-US')} ${unit} differ, ${error}`;
}

export function formatFigure(value: number, unit: Figure['unit']): string {
  return unit === 'bytes' ? formatBytes(value) : unit === 'ms' ? formatMs(value) : value.toLocaleString('en-US');
}

const indent = (lines: readonly string[]) => lines.map((line) => `  ${line}`);
const section = (title: string, lines: readonly string[]) => (lines.length > 0 ? ['', title, ...indent(lines)] : []);

function listed<T>(items: readonly T[], describe: (item: T) => readonly string[], limit = MAX_LISTED): string[] {
  const more = items.length > limit ? [`and ${items.length - limit} more`] : [];
  return [...items.slice(0, limit).flatMap(describe), ...more];
}

/** As a generated label does. */
export function namesItsTarget({ label, resource }: DifferingOutput): boolean {
  return label.includes(`→ ${resource}`);
}

function describeOutput(output: DifferingOutput): string {
  const { label, resource, extent } = output;
  return `${label}${namesItsTarget(output) ? '' : ` → ${resource}`}${extent ? `: ${describeExtent(extent)}` : ''}`;
}

function describeChanged({ label, changes }: ChangedPass): string[] {
  const lines = listed(changes, ({ text, lines: code = [] }) => [
    text,
    ...indent(
      listed(
        code,
        ({ mark, line, text: source }) => [`${String(line).padStart(4)} ${mark} ${source.replaceAll('\t', '  ')}`],
        MAX_SHADER_LINES,
      ),
    ),
  ]);
  return [label, ...indent(lines)];
}

/** Lines for a terminal, with the page's text made safe to print. */
export function describeDiff(diff: Diff): string[] {
  const divergences = listed(diff.divergences, (divergence) => [
    describeOutput(divergence),
    ...indent(listed(divergence.causes, (cause) => [`because ${cause}`])),
    ...indent(
      divergence.consequences.length > 0
        ? [`follows into ${listed(divergence.consequences, ({ label }) => [label]).join(', ')}`]
        : [],
    ),
  ]);
  const figures = diff.figures.filter(({ a, b, unit }) => formatFigure(a, unit) !== formatFigure(b, unit));
  const times = diff.times?.passes.filter(({ withinNoise }) => !withinNoise) ?? [];
  const timed = listed(times, ({ label, a, b }) => [`${label}: ${formatMs(a.median)} → ${formatMs(b.median)}`]);
  return [
    `${diff.verdict}: ${diff.summary}`,
    ...section('Where outputs diverge, earliest first (measured)', divergences),
    ...section(
      `Added: ${plural(diff.added.length, 'pass')}`,
      listed(diff.added, (label) => [label]),
    ),
    ...section(
      `Removed: ${plural(diff.removed.length, 'pass')}`,
      listed(diff.removed, (label) => [label]),
    ),
    ...section(`Changed: ${plural(diff.changed.length, 'pass')}`, listed(diff.changed, describeChanged)),
    ...section('Changed with no effect', listed(diff.harmless, describeChanged)),
    ...section(
      'Different on each replay',
      listed(diff.unstable, (output) => [describeOutput(output)]),
    ),
    ...section(
      'Totals',
      figures.map(
        ({ name, a, b, unit, basis }) => `${name}: ${formatFigure(a, unit)} → ${formatFigure(b, unit)} (${basis})`,
      ),
    ),
    ...section('Pass times (measured)', diff.times && timed.length === 0 ? ['all within noise'] : timed),
    ...section('Notes', diff.notes),
  ].map(printable);
}
