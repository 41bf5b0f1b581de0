/** Runs the open capture on the GPU, to verify its plan and to measure it. */

import type { Task } from '../../core/task.ts';
import { tell, track } from '../state/activity.ts';
import { cost, fullWrites, times, verification } from '../state/results.ts';
import { activeView } from '../state/selection.ts';
import { plan, planSettled, refineGraph, setOptions } from '../state/session.ts';
import { worker } from '../worker/client.ts';

export const VERIFYING = 'Verifying';
export const MEASURING = 'Measuring';

/** Gives null if the plan changed while the job ran, since its result would then be taken for the new plan's. */
async function onThisPlan<T>(job: (argument: void, task: Task) => Promise<T>, task: Task): Promise<T | null> {
  await planSettled();
  const before = plan.peek();
  const result = await job(undefined, task);
  if (before === plan.peek()) return result;
  tell('info', 'The plan changed while it ran on the GPU, so that result was dropped. Run it again.');
  return null;
}

export async function verifyPlan(): Promise<void> {
  const result = await track(VERIFYING, (task) => onThisPlan(worker.flows.verify, task));
  if (!result) return;
  verification.value = result;
  if (result.verdict !== 'identical') activeView.value = 'overview';
}

export async function measure(): Promise<void> {
  await track(MEASURING, async (task) => {
    if (!fullWrites.peek()) {
      const covering = await worker.flows.findFullWrites(undefined, task);
      if (covering.length > 0) await refineGraph(covering);
      task.signal?.throwIfAborted();
      fullWrites.value = covering;
    }
    const measured = await worker.flows.timePasses(undefined, task);
    times.value = measured;
    await setOptions({
      times: Object.fromEntries(Object.entries(measured.passes).map(([pass, { median }]) => [pass, median])),
    });
    cost.value = await onThisPlan(worker.flows.compareCost, task);
  });
}
