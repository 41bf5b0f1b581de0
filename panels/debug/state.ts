/** Where the stepper stands. It outlives the view, so that a look at another tab loses nothing. */

import { signal } from '@preact/signals';
import type { Position } from '../../capture/replay/stepper.ts';
import type { Plan } from '../../core/compiler/plan.ts';
import type { Graph, PassId } from '../../core/graph/graph.ts';
import type { StopCondition } from '../../core/results/debugging.ts';
import { track } from '../state/activity.ts';
import { selectedPass, selectPass } from '../state/selection.ts';
import { worker } from '../worker/client.ts';
import type { Move, Standing } from './jobs.ts';
import type { Setup } from './stepping.ts';

export const STEPPING = 'Stepping';

export const setup = signal<Setup>({ order: 'recorded', skip: [] });
export const stopAt = signal<readonly StopCondition[]>(['error', 'non-finite', 'difference']);
export const standing = signal<Standing | null>(null);
/** Where the user has asked to be. It leads `standing` while the worker catches up. */
export const target = signal<Position>({ step: -1 });

let shown: { graph: Graph; plan: Plan | null; setup: Setup } | null = null;
let queued: Move | null = null;
let moving = false;

/** One move runs at a time, and of those asked for meanwhile only the last. */
export async function move(next: Move): Promise<void> {
  queued = next;
  if ('step' in next.to) target.value = next.to;
  if (moving) return;
  moving = true;
  while (queued) {
    const [asked, askedFor] = [queued, shown];
    queued = null;
    const reached = await track(STEPPING, (task) => worker.debug.move({ ...asked, setup: setup.peek() }, task));
    if (reached && askedFor === shown) standing.value = reached;
  }
  moving = false;
  target.value = standing.peek()?.position ?? { step: -1 };
  const pass = currentPass();
  if (pass !== undefined && selectedPass.peek() !== null) selectPass(pass);
}

/** A step of the last capture means nothing in the next, so a move that still waits is dropped too. */
export function forgetStepping(): void {
  shown = queued = null;
  standing.value = null;
  target.value = { step: -1 };
}

function currentPass(): PassId | undefined {
  const now = standing.peek();
  return now?.steps[now.position.step]?.passes[0];
}

export function isFollowing(graph: Graph): boolean {
  return shown?.graph === graph;
}

/** Brings the stepper up to date with the capture, the plan and the switches. It stays at its pass where it can. */
export function follow(graph: Graph, plan: Plan): void {
  if (shown?.graph !== graph) {
    setup.value = { ...setup.peek(), skip: [] };
    standing.value = null;
  }
  const next = { graph, plan: setup.peek().order === 'plan' ? plan : null, setup: setup.peek() };
  if (standing.peek() && shown?.plan === next.plan && shown.setup === next.setup) return;
  shown = next;
  void move({ to: { pass: currentPass() ?? -1 } });
}

export function toggled<T>(list: readonly T[], item: T, on: boolean): T[] {
  const others = list.filter((other) => other !== item);
  return on ? [...others, item] : others;
}

/** For the stepper alone. “Turn off” among a pass's flags changes the plan. */
export function setSkipped(pass: PassId, off: boolean): void {
  setup.value = { ...setup.peek(), skip: toggled(setup.peek().skip, pass, off) };
}
