/** Picks one of the orders that the edges allow. It leaves the recorded order only for a reason. */

import { formatMs, quoted } from '../text.ts';
import { findChains } from './chains.ts';
import type { PassCost } from './costs.ts';
import type { CompileOptions } from './options.ts';
import type { Decision } from './plan.ts';
import { firstOf, type Schedule, type Step, type StepId } from './schedule.ts';
import { LEAST_ASYNC_MS, type Target } from './targets.ts';

/** How far past a chain of dispatches to look for work that can run beside it. */
const LOOKAHEAD = 32;

export interface Sorting {
  readonly steps: readonly Step[];
  readonly decisions: readonly Decision[];
}

export function sort(schedule: Schedule, costs: readonly PassCost[], target: Target, options: CompileOptions): Sorting {
  if (!options.sort) return { steps: schedule.steps, decisions: [] };
  const decisions: Decision[] = [];
  const order = gatherUploads(schedule, decisions);
  if (options.async !== 'off' && target.queues.some(({ kind }) => kind === 'compute')) {
    fillWaits(order, schedule, costs, options, decisions);
  }
  return { steps: order.map((id) => schedule.steps[id]!), decisions };
}

/**
 * An upload cannot stand inside a submit. Each goes ahead of the open submit if it can, and otherwise waits
 * until a pass needs it. No other choice gives fewer submits for this order of the other passes.
 * Reordering those could save more, but it stretches lifetimes and costs far more in memory.
 */
function gatherUploads({ steps, needs }: Schedule, decisions: Decision[]): StepId[] {
  const order: StepId[] = [];
  let [open, waiting]: [StepId[], StepId[]] = [[], []];
  const [PLACED, OPEN, WAITING] = [0, 1, 2];
  const status = new Uint8Array(steps.length);
  const close = () => {
    for (const id of open.concat(waiting)) {
      order.push(id);
      status[id] = PLACED;
    }
    [open, waiting] = [[], []];
  };

  steps.forEach((step, id) => {
    const pass = firstOf(step);
    if (id > 0 && firstOf(steps[id - 1]!).frame !== pass.frame) close();
    if (pass.kind !== 'upload') {
      if (needs[id]!.some((need) => status[need] === WAITING)) close();
      open.push(id);
      status[id] = OPEN;
    } else if (needs[id]!.some((need) => status[need] !== PLACED)) {
      waiting.push(id);
      status[id] = WAITING;
    } else {
      order.push(id);
      if (open.length === 0) return;
      const reason = `moves ahead of ${quoted(firstOf(steps[open[0]!]!))}, so that it splits no submit`;
      decisions.push({ phase: 'sort', pass: pass.id, reason });
    }
  });
  close();
  return order;
}

/** A queue stops at the first pass that waits. So work that does not need a chain of dispatches goes ahead of work that does. */
function fillWaits(
  order: StepId[],
  schedule: Schedule,
  costs: readonly PassCost[],
  options: CompileOptions,
  decisions: Decision[],
): void {
  const { steps, needs } = schedule;
  const chainEndingAt = new Map(
    findChains(schedule, costs)
      .filter(({ head: { kind, flags }, ms }) => {
        const wanted = flags?.queue ? flags.queue === 'async' : options.async === 'auto' && ms >= LEAST_ASYNC_MS;
        return kind === 'compute' && wanted;
      })
      .map((chain) => [chain.steps.at(-1)!, chain]),
  );
  const blockedAt = new Int32Array(steps.length).fill(-1);

  for (let at = 0; at < order.length; at++) {
    const chain = chainEndingAt.get(order[at]!);
    if (!chain) continue;
    for (const id of chain.steps) blockedAt[id] = at;
    const held: StepId[] = [];
    let [filled, free] = [0, at + 1];
    for (let next = free; next < Math.min(order.length, at + LOOKAHEAD) && filled < chain.ms; next++) {
      const id = order[next]!;
      const pass = firstOf(steps[id]!);
      if (pass.kind === 'upload' || pass.frame !== chain.head.frame) break;
      if (needs[id]!.some((need) => blockedAt[need] === at)) {
        blockedAt[id] = at;
        held.push(id);
        continue;
      }
      order[free++] = id;
      for (const member of steps[id]!) filled += costs[member.id]!.ms;
      if (held.length === 0) continue;
      const passed = quoted(firstOf(steps[held[0]!]!));
      const reason = `moves ahead of ${passed}, which waits ${formatMs(chain.ms)} for ${quoted(chain.head)}`;
      decisions.push({ phase: 'sort', pass: pass.id, reason });
    }
    for (const id of held) order[free++] = id;
  }
}
