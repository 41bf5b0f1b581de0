import type { Position } from '../../capture/replay/stepper.ts';
import type { PassId } from '../../core/graph/graph.ts';
import type { DebugStep, StepOutcome, StopCondition } from '../../core/results/debugging.ts';
import type { Jobs } from '../worker/workspace.ts';
import { type Setup, stepperFor } from './stepping.ts';

export interface Move {
  /** A pass that is culled, or in no step, stands for the start. */
  readonly to: Position | { readonly pass: PassId };
  /** Where set, it runs on from there. */
  readonly thenRunUntil?: readonly StopCondition[];
}

export interface Standing {
  readonly setup: Setup;
  readonly steps: readonly DebugStep[];
  readonly outcomes: readonly StepOutcome[];
  readonly position: Position;
}

export const jobs = {
  move: (workspace, { setup, to, thenRunUntil }: Move & { setup: Setup }, task) =>
    workspace.withReplay(task, async (replay): Promise<Standing> => {
      const stepper = stepperFor(workspace, replay, setup);
      const { steps, outcomes } = stepper;
      await stepper.seek('pass' in to ? { step: steps.findIndex(({ passes }) => passes.includes(to.pass)) } : to, task);
      if (thenRunUntil) await stepper.run(thenRunUntil, task);
      return { setup, steps, outcomes, position: stepper.position };
    }),
} satisfies Jobs;
