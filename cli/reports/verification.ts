import { describeExtent } from '../../core/diff/report.ts';
import type { Run, Verification } from '../../core/results/verification.ts';
import { firstLine, formatBytes } from '../../core/text.ts';
import { table } from '../terminal.ts';

const MOST_DIFFERENCES = 8;

export function describeVerification({ summary, sameAdapter, runs }: Verification, gpu: string): string[] {
  const heads = table(
    runs.map(({ name, verdict, comparedBytes }) => [name, verdict, `${formatBytes(comparedBytes)} compared`]),
  );
  return [
    summary,
    `Measured on ${gpu}, which is ${sameAdapter ? '' : 'not '}the adapter that recorded.`,
    ...runs.flatMap((run, index) => [heads[index]!, ...detailsOf(run).map((line) => `      ${line}`)]),
  ];
}

function detailsOf({ firstDifference: first, differences, notes }: Run): string[] {
  const outputs = differences.map((each) => `"${each.resource}" (${each.output}): ${describeExtent(each)}.`);
  return [
    ...(first
      ? [`First at "${first.label}", in "${first.resource}"${first.phase ? `, from the ${first.phase} phase` : ''}.`]
      : []),
    ...outputs.slice(0, MOST_DIFFERENCES),
    ...(outputs.length > MOST_DIFFERENCES ? [`And ${outputs.length - MOST_DIFFERENCES} more outputs.`] : []),
    ...notes.map((note) => firstLine(note)),
  ];
}
