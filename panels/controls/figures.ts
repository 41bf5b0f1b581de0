/** The figures by which two plans are compared. */

import type { Plan } from '../../core/compiler/plan.ts';
import { formatBytes, formatMs, plural } from '../../core/text.ts';

/** WebGPU has no heaps, so there only whole objects save memory. */
export function transientBytes({ options, memory }: Plan): number {
  return options.target === 'webgpu' ? memory.pooled : memory.placed;
}

export function splitCount({ barriers }: Plan): number {
  return barriers.reduce((count, { after }) => count + (after === undefined ? 0 : 1), 0);
}

export function mergedAway({ merges }: Plan): number {
  return merges.reduce((count, run) => count + run.length - 1, 0);
}

interface Figure {
  readonly of: (plan: Plan) => number;
  readonly format: (amount: number) => string;
  /** A smaller change does not show. */
  readonly least?: number;
}

const counted = (noun: string, of: Figure['of']): Figure => ({ of, format: (count) => plural(count, noun) });

const FIGURES: readonly Figure[] = [
  { of: ({ timeline }) => timeline.frameMs, format: (ms) => `${formatMs(ms)} a frame`, least: 0.005 },
  counted('pass', (plan) => plan.order.length - mergedAway(plan)),
  counted('fence', ({ fences }) => fences.length),
  { of: transientBytes, format: formatBytes },
  counted('submit', ({ submits }) => submits.length),
  {
    of: ({ attachmentChanges }) => -attachmentChanges.reduce((sum, { load, store }) => sum + +!!load + +!!store, 0),
    format: (count) => plural(count, 'load or store', 'loads and stores'),
  },
  counted('barrier', ({ barriers }) => barriers.length),
  counted('split', splitCount),
  counted('barrier call', ({ batches }) => batches.length),
  counted('command list', ({ groups }) => groups.length),
  { of: (plan) => plan.poolBytes - plan.memory.placed, format: (bytes) => `${formatBytes(bytes)} of pool` },
];

/** Such as "−0.31 ms a frame, +2 fences": the first few figures that differ. */
export function describeChange(before: Plan, after: Plan): string {
  const changes = FIGURES.flatMap(({ of, format, least = 1 }) => {
    const change = of(after) - of(before);
    return Math.abs(change) < least ? [] : [`${change < 0 ? '−' : '+'}${format(Math.abs(change))}`];
  });
  return changes.slice(0, 4).join(', ') || 'no change';
}
