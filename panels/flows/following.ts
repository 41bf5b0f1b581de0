/** Work that starts by itself when a capture is opened or its plan changes. */

import { effect } from '@preact/signals';
import { messageOf } from '../../core/errors.ts';
import { tell, track } from '../state/activity.ts';
import { host } from '../state/outside.ts';
import { mutedRules, thumbnails, violations } from '../state/results.ts';
import { capture, onOpening, plan, planSettled, site } from '../state/session.ts';
import { worker } from '../worker/client.ts';

/** While the user works the switches, the worker should be free to compile. */
const SETTLING_MS = 120;

function judgeEachPlan(): (() => void) | undefined {
  if (!plan.value) return undefined;
  const controller = new AbortController();
  const task = { signal: controller.signal };
  const judge = async () => {
    // A plan that is about to be replaced is not worth the time: the new one cancels this.
    await planSettled();
    violations.value = await worker.flows.check(undefined, task);
  };
  const complain = (error: unknown) => task.signal.aborted || tell('error', `Checking failed: ${messageOf(error)}`);
  const timer = setTimeout(() => judge().catch(complain), SETTLING_MS);
  return () => {
    clearTimeout(timer);
    controller.abort();
  };
}

/** GPU work that starts by itself lets the graph show first. Callers go on in the order in which they called. */
export function afterFirstPaint(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, SETTLING_MS));
}

async function drawThumbnails(): Promise<void> {
  if (!capture.peek()) return;
  const pictures = await track('Drawing thumbnails', async (task) => {
    await afterFirstPaint();
    return worker.flows.thumbnails(undefined, task);
  });
  if (pictures) thumbnails.value = pictures;
}

async function loadMutedRules(): Promise<void> {
  const asked = site.value;
  const rules = await host()
    .mutedRules(asked)
    .catch((error: unknown) => {
      tell('error', `The muted rules could not be read: ${messageOf(error)}`);
      return [];
    });
  if (asked === site.peek()) mutedRules.value = rules;
}

export function followSession(): void {
  effect(judgeEachPlan);
  onOpening(drawThumbnails);
  effect(() => void loadMutedRules());
}
