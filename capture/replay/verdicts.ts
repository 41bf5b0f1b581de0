/** Turns comparisons into verdicts and words. */

import type { Capture } from '../../core/capture/capture.ts';
import type { FirstDifference, OutputDifference, Run, Verdict } from '../../core/results/verification.ts';
import { firstLine, formatBytes, plural } from '../../core/text.ts';
import type { Baseline } from './baseline.ts';
import { type Against, comparableBytes } from './outputs.ts';
import { lossOf } from './replay.ts';
import type { Comparison } from './window.ts';

const GRAVEST_FIRST: readonly Verdict[] = ['different', 'incomplete', 'unstable', 'identical'];

export function gravest(verdicts: readonly Verdict[]): Verdict {
  return GRAVEST_FIRST.find((verdict) => verdicts.includes(verdict)) ?? 'incomplete';
}

/** Why no replay of this capture can prove the whole window. */
export function whyIncomplete(capture: Capture): string[] {
  const reasons = capture.gaps.map(({ reason }) => reason);
  for (const [frame, { ops }] of capture.frames.entries()) {
    for (const op of ops) {
      if (op.op === 'submit' && op.rejected !== undefined) {
        reasons.push(
          `The browser rejected a submit of frame ${frame}, so it is not replayed: ${firstLine(op.rejected)}`,
        );
      } else if ((op.op === 'present' || op.op === 'readback') && op.data === undefined && capture.gaps.length === 0) {
        reasons.push(`The capture lacks the page's own bytes of an output of frame ${frame}.`);
      }
    }
  }
  return [...new Set(reasons)];
}

export function describeDifference({ output, resource, differing, total, unit }: OutputDifference): string {
  return `"${resource}" (${output}) differs in ${differing.toLocaleString('en-US')} of ${total.toLocaleString('en-US')} ${unit}`;
}

function leftOut(baseline: Baseline, against: Against): string[] {
  const { outputs } = baseline.recorded;
  const has = (kind: string) => outputs.filter(({ marks }) => marks.some((mark) => mark.kind === kind));
  const derived = against === 'page' ? has('derived') : [];
  return [
    baseline.unstable.size > 0 && `Left out as unstable: ${plural(baseline.unstable.size, 'output')}.`,
    has('timestamp').length > 0 && 'Timestamps are masked.',
    has('occlusion').length > 0 && 'Occlusion counts are compared as zero or not.',
    ...derived.map(({ label, name }) => `What "${label}" (${name}) derives from timestamps is masked.`),
  ].filter((note) => note !== false);
}

/** Call it after the last run, when all that is unstable is known. */
export function judge(
  baseline: Baseline,
  name: string,
  against: Against,
  comparison: Comparison,
  firstDifference?: FirstDifference,
): Run {
  const { replay, outputs } = baseline.recorded;
  const where = firstDifference && { firstDifference };
  const failure = baseline.failure() ?? comparison.failure;
  if (failure) {
    const loss = lossOf(replay);
    // Where the recorded order is valid, an invalid run is the fault of what was changed.
    const changesAtFault = failure.invalid && !baseline.failure() && !loss;
    const lacking = replay.missing.length > 0 ? [`This adapter lacks ${replay.missing.join(', ')}.`] : [];
    const notes = [`The replay failed: ${(loss ?? failure).message}`, ...lacking];
    return {
      name,
      verdict: changesAtFault ? 'different' : 'incomplete',
      comparedBytes: 0,
      ...where,
      differences: [],
      notes,
    };
  }
  const judged = outputs.filter((_, index) => !baseline.unstable.has(index));
  const comparedBytes = judged.reduce((bytes, output) => bytes + comparableBytes(output, against), 0);
  const differences = baseline.stable(comparison).map(([, difference]) => difference);
  const notes = leftOut(baseline, against);
  if (differences.length > 0) return { name, verdict: 'different', comparedBytes, ...where, differences, notes };
  if (comparedBytes > 0) return { name, verdict: 'identical', comparedBytes, differences, notes };
  if (baseline.unstable.size > 0) return { name, verdict: 'unstable', comparedBytes, differences, notes };
  return { name, verdict: 'incomplete', comparedBytes, differences, notes: ['Nothing could be compared.', ...notes] };
}

function describeSource({ label, resource, phase }: FirstDifference): string {
  return `at the pass "${label}"${resource && `, in "${resource}"`}${phase ? ` (phase at fault: ${phase})` : ''}`;
}

export function summarize(verdict: Verdict, runs: readonly Run[]): string {
  const cause =
    runs.find((run) => run.verdict === verdict && run.firstDifference) ?? runs.find((run) => run.verdict === verdict)!;
  const [difference] = cause.differences;
  const source = cause.firstDifference && describeSource(cause.firstDifference);
  const note = firstLine(cause.notes[0] ?? '');
  switch (verdict) {
    case 'identical': {
      const bytes = formatBytes(runs.reduce((sum, run) => sum + run.comparedBytes, 0));
      return `Identical: the replay gives the page's own bytes, and so does the plan (${plural(runs.length, 'run')}, ${bytes} compared).`;
    }
    case 'different': {
      const subject = cause.name === 'recorded' ? 'against the page' : `in the run "${cause.name}"`;
      if (!difference) return `Different: the run "${cause.name}" fails${source ? ` ${source}` : ''}. ${note}`;
      return `Different: ${subject}, ${describeDifference(difference)}${source ? `, first ${source}` : ''}.`;
    }
    case 'unstable': {
      const rest = runs.some((run) => run.verdict === 'identical') ? ' All other outputs are identical.' : '';
      return `Unstable: equal runs give different bytes${source ? `, first ${source}` : ''}.${rest}`;
    }
    case 'incomplete':
      return `Incomplete${source ? ` ${source}` : ''}: ${note}`;
  }
}
