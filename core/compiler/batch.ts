/** Gathers the barriers at each boundary of a pass into one call. */

import type { PassId } from '../graph/graph.ts';
import type { CompileOptions } from './options.ts';
import type { Barrier, Batch, Decision } from './plan.ts';

export interface Batching {
  readonly batches: readonly Batch[];
  readonly decisions: readonly Decision[];
}

export function batch(
  barriers: readonly Barrier[],
  order: readonly PassId[],
  passCount: number,
  options: CompileOptions,
): Batching {
  const sides = {
    before: Array<number[] | undefined>(passCount).fill(undefined),
    after: Array<number[] | undefined>(passCount).fill(undefined),
  };
  barriers.forEach(({ before, after }, index) => {
    (sides.before[before] ??= []).push(index);
    if (after !== undefined) (sides.after[after] ??= []).push(index);
  });

  const batches: Batch[] = [];
  let halves = 0;
  const add = (pass: PassId, side: Batch['side'], indices: number[] | undefined) => {
    if (!indices) return;
    halves += indices.length;
    if (options.batch) batches.push({ pass, side, barriers: indices });
    else for (const index of indices) batches.push({ pass, side, barriers: [index] });
  };
  for (const pass of order) {
    add(pass, 'before', sides.before[pass]);
    add(pass, 'after', sides.after[pass]);
  }
  const reason = `Barrier calls: ${batches.length} for ${halves} barriers and halves of barriers.`;
  return { batches, decisions: options.batch ? [{ phase: 'batch', reason }] : [] };
}
