/** Begins a barrier right after the last use before it, so that other passes hide its cost. */

import type { Barriers } from './barriers.ts';
import type { CompileOptions } from './options.ts';
import type { Barrier, Decision } from './plan.ts';
import { firstOf, lastOf, type Schedule } from './schedule.ts';

export interface Splitting {
  readonly barriers: readonly Barrier[];
  readonly decisions: readonly Decision[];
}

export function split({ due }: Barriers, { steps }: Schedule, queueOf: Uint8Array, options: CompileOptions): Splitting {
  // By step, how many passes its queue has run once it ends.
  const passesRun = new Int32Array(steps.length);
  const counters: number[] = [];
  const barriers: Barrier[] = [];
  let [splits, gaps] = [0, 0];

  steps.forEach((step, id) => {
    const ran = counters[queueOf[id]!] ?? 0;
    passesRun[id] = counters[queueOf[id]!] = ran + step.length;
    const { id: before, frame } = firstOf(step);
    for (const { resource, start, end, kind, from, to, previous } of due[id]!) {
      // A fence stands in an ownership transfer already, and a frame's command lists are closed at its end.
      const after = options.split && kind !== 'ownership' && previous >= 0 ? lastOf(steps[previous]!) : undefined;
      const gap = after?.frame === frame ? ran - passesRun[previous]! : 0;
      if (gap === 0) {
        barriers.push({ resource, start, end, kind, from, to, before });
      } else {
        barriers.push({ resource, start, end, kind, from, to, before, after: after!.id, gap });
        splits++;
        gaps += gap;
      }
    }
  });

  if (!options.split) return { barriers, decisions: [] };
  const reason =
    splits === 0
      ? 'No barrier is split: none has a pass between the two uses that it orders.'
      : `Split barriers: ${splits} of ${barriers.length}, with a mean gap of ${(gaps / splits).toFixed(1)} passes.`;
  return { barriers, decisions: [{ phase: 'split', reason }] };
}
