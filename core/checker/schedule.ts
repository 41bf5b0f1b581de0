/** What the queues and fences promise about order, on every interleaving. */

import type { Plan, QueueId } from '../compiler/plan.ts';
import type { Graph, Pass, PassId } from '../graph/graph.ts';
import type { Fault } from './violation.ts';

/** A pass, or a merged run, which the GPU sees as one. */
export interface Step {
  /** The id of its first pass. */
  readonly id: PassId;
  readonly queue: QueueId;
  readonly passes: readonly Pass[];
}

export interface Schedule {
  readonly steps: readonly Step[];
  stepOf(pass: PassId): Step;
  /** Whether `first` has ended when `second` starts, however the queues interleave. */
  precedes(first: PassId, second: PassId): boolean;
}

/** Gives null where the queues can never finish, since nothing else can be said of such a plan. */
export function readSchedule(graph: Graph, plan: Plan, fault: Fault): Schedule | null {
  const position = new Map(plan.order.map((pass, index) => [pass, index]));
  const clocks = runQueues(plan, position, fault);
  if (!clocks) return null;
  checkFences(plan, position, fault);

  const runs = new Map(plan.merges.flatMap((run) => run.map((pass) => [pass, run] as const)));
  const steps = new Map<PassId, Step>();
  for (const pass of plan.order) {
    if (steps.has(pass)) continue;
    const run = runs.get(pass) ?? [pass];
    const step = { id: run[0]!, queue: plan.queueOf[pass]!, passes: run.map((id) => graph.passes[id]!) };
    for (const member of run) steps.set(member, step);
  }
  return {
    steps: [...new Set(steps.values())],
    stepOf: (pass) => steps.get(pass)!,
    precedes: (first, second) => clocks.get(second)![plan.queueOf[first]!]! >= position.get(first)!,
  };
}

/** For each pass, the last position on each queue that is sure to have ended when it starts. */
function runQueues(plan: Plan, position: ReadonlyMap<PassId, number>, fault: Fault): Map<PassId, number[]> | null {
  const awaited = new Map<PassId, PassId[]>();
  const queues = plan.queues.map((_, queue) => ({
    passes: plan.order.filter((pass) => plan.queueOf[pass] === queue),
    next: 0,
  }));
  for (const { passes } of queues) passes.forEach((pass, at) => awaited.set(pass, at > 0 ? [passes[at - 1]!] : []));
  for (const { signal, wait } of plan.fences) awaited.get(wait)!.push(signal);

  const clocks = new Map<PassId, number[]>();
  const blocker = (pass: PassId) => awaited.get(pass)!.find((other) => !clocks.has(other));
  while (clocks.size < plan.order.length) {
    const ready = queues.find(({ passes, next }) => next < passes.length && blocker(passes[next]!) === undefined);
    if (!ready) {
      for (const pass of queues.flatMap(({ passes, next }) => passes[next] ?? [])) {
        fault('deadlock')`${{ pass }} waits for ${{ pass: blocker(pass)! }}, which can never run.`;
      }
      return null;
    }
    const pass = ready.passes[ready.next++]!;
    const knownOf = (other: PassId, queue: QueueId) =>
      plan.queueOf[other] === queue ? position.get(other)! : clocks.get(other)![queue]!;
    const latest = (queue: QueueId) =>
      awaited.get(pass)!.reduce((at, other) => Math.max(at, knownOf(other, queue)), -1);
    clocks.set(pass, [...queues.keys()].map(latest));
  }
  return clocks;
}

function checkFences(plan: Plan, position: ReadonlyMap<PassId, number>, fault: Fault): void {
  const lastOnQueue = new Map<QueueId | null | undefined, { signal: PassId; value: number }>();
  for (const fence of plan.fences.toSorted((a, b) => position.get(a.signal)! - position.get(b.signal)!)) {
    const { signal, wait, value } = fence;
    if (position.get(signal)! > position.get(wait)!) {
      fault('order')`${{ pass: wait }} is listed before ${{ pass: signal }}, for which it waits.`;
    }
    // A wait ends at the first signal that reaches its value, so equal values would end it early.
    const last = lastOnQueue.get(plan.queueOf[signal]);
    if (last?.signal === signal ? value !== last.value : value <= (last?.value ?? 0)) {
      fault('order')`The fence value ${value} of ${{ pass: signal }} does not follow the one before it on its queue.`;
    }
    lastOnQueue.set(plan.queueOf[signal], fence);
  }
}
