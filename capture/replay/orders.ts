/** Serial orders that a plan's queues and fences permit. They rest on those alone, never on the hazards. */

import type { Plan, QueueId } from '../../core/compiler/plan.ts';
import type { Graph, PassId } from '../../core/graph/graph.ts';
import { type Step, stepsOf } from './execution.ts';

/** Each queue's steps, and how far each queue has come. */
function startQueues(graph: Graph, plan: Plan) {
  const lists = plan.queues.map((): Step[] => []);
  for (const step of stepsOf(graph, { plan })) lists[plan.queueOf[step[0]!] ?? 0]!.push(step);
  const live = new Set(plan.order);
  const signals = new Map<PassId, PassId[]>();
  for (const { signal, wait } of plan.fences) {
    if (live.has(signal)) signals.set(wait, [...(signals.get(wait) ?? []), signal]);
  }
  const next = lists.map(() => 0);
  const done = new Set<PassId>();
  const head = (queue: QueueId) => lists[queue]![next[queue]!];
  return {
    done,
    unfinished: () => lists.map((_, queue) => queue).filter(head),
    /** The queue that the next step of `queue` still waits for, if any. */
    awaited(queue: QueueId): QueueId | undefined {
      const step = head(queue)!;
      const pending = step.flatMap((pass) => signals.get(pass) ?? []).find((pass) => !done.has(pass));
      return pending === undefined ? undefined : (plan.queueOf[pending] ?? 0);
    },
    advance(queue: QueueId): void {
      for (const pass of head(queue)!) done.add(pass);
      next[queue]!++;
    },
  };
}

type Queues = ReturnType<typeof startQueues>;

/** Runs `wanted`'s next step, or else one that it waits for. */
function advanceToward(queues: Queues, wanted: QueueId): void {
  const tried = new Set<QueueId>();
  let queue = wanted;
  // Fences that wait for each other are the checker's to report. Here the walk just ends.
  for (let awaited = queues.awaited(queue); awaited !== undefined && !tried.has(awaited);) {
    tried.add(queue);
    queue = awaited;
    awaited = queues.awaited(queue);
  }
  queues.advance(queue);
}

function interleave(graph: Graph, plan: Plan, choose: (unfinished: readonly QueueId[]) => QueueId): PassId[] {
  const queues = startQueues(graph, plan);
  for (let open = queues.unfinished(); open.length > 0; open = queues.unfinished()) advanceToward(queues, choose(open));
  return [...queues.done];
}

/** Each pass of `queue` runs as early as it can: the other queues do only what it waits for. */
export function earliestOrder(graph: Graph, plan: Plan, queue: QueueId): PassId[] {
  return interleave(graph, plan, (unfinished) => (unfinished.includes(queue) ? queue : unfinished[0]!));
}

const SWITCH_CHANCE = 0.3;

/** Queues run in bursts, since a coin tossed at every step would keep them nearly level. */
export function randomOrder(graph: Graph, plan: Plan, seed: number): PassId[] {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const random = () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
  let favoured = -1;
  return interleave(graph, plan, (unfinished) => {
    if (!unfinished.includes(favoured) || random() < SWITCH_CHANCE) {
      favoured = unfinished[Math.floor(random() * unfinished.length)]!;
    }
    return favoured;
  });
}
