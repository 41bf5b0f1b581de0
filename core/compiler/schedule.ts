/** The live passes in the order in which they run. From merging on, the phases work on steps. */

import type { Pass, PassId } from '../graph/graph.ts';

/** One pass, or a run of passes merged into one render pass. Nothing can stand inside it. */
export type Step = readonly Pass[];

/** An index into `Schedule.steps`. */
export type StepId = number;

export interface Dependency {
  readonly from: PassId;
  readonly to: PassId;
}

export interface Schedule {
  readonly steps: readonly Step[];
  /** By pass; -1 where it is culled. */
  readonly stepOf: Int32Array;
  /** For each step, the earlier steps that it directly depends on, each once. */
  readonly needs: readonly (readonly StepId[])[];
}

export function scheduleOf(steps: readonly Step[], dependencies: readonly Dependency[], passCount: number): Schedule {
  const stepOf = new Int32Array(passCount).fill(-1);
  steps.forEach((step, id) => {
    for (const pass of step) stepOf[pass.id] = id;
  });
  const needs = steps.map((): StepId[] => []);
  for (const { from, to } of dependencies) needs[stepOf[to]!]!.push(stepOf[from]!);

  const seenBy = new Int32Array(steps.length).fill(-1);
  needs.forEach((list, id) => {
    let kept = 0;
    seenBy[id] = id;
    for (const need of list) {
      if (seenBy[need] !== id) list[kept++] = need;
      seenBy[need] = id;
    }
    if (kept < list.length) list.length = kept;
  });
  return { steps, stepOf, needs };
}

export function firstOf(step: Step): Pass {
  return step[0]!;
}

export function lastOf(step: Step): Pass {
  return step[step.length - 1]!;
}

export function passesOf(steps: readonly Step[]): PassId[] {
  const passes: PassId[] = [];
  for (const step of steps) for (const { id } of step) passes.push(id);
  return passes;
}
