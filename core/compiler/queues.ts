/** Puts each step on a queue: first where flags ask, then where the simulator shows a gain. */

import type { Graph, Pass } from '../graph/graph.ts';
import { findOverlaps } from './async-work.ts';
import { findChains } from './chains.ts';
import type { PassCost } from './costs.ts';
import { whyUnfit } from './moves.ts';
import type { CompileOptions } from './options.ts';
import type { Decision, QueueId } from './plan.ts';
import { firstOf, type Schedule, type StepId } from './schedule.ts';
import type { Target } from './targets.ts';
import { moveTail } from './tiler-tail.ts';
import type { Workload } from './workload.ts';

export interface Assignment {
  /** By step. */
  readonly queueOf: Uint8Array;
  /** On a tiler, the steps that would do best on the second queue, whether or not they went there. */
  readonly tail: readonly StepId[];
  readonly decisions: readonly Decision[];
}

export function assignQueues(
  graph: Graph,
  schedule: Schedule,
  workload: Workload,
  costs: readonly PassCost[],
  options: CompileOptions,
): Assignment {
  const { target } = workload;
  const queueOf = new Uint8Array(schedule.steps.length);
  if (target.queues.length === 1 || options.async === 'off') {
    const why = target.queues.length === 1 ? 'the target has no other queue' : 'async is off';
    return { queueOf, tail: [], decisions: [{ phase: 'queues', reason: `All passes run on graphics: ${why}.` }] };
  }

  const decisions: Decision[] = [];
  const settled = new Uint8Array(schedule.steps.length);
  schedule.steps.forEach((step, id) => {
    const pass = firstOf(step);
    const choice = chooseByFlags(graph, pass, target, options);
    if (!choice) return;
    queueOf[id] = choice.queue;
    settled[id] = 1;
    decisions.push({ phase: 'queues', pass: pass.id, reason: choice.reason });
  });
  if (options.async === 'manual') return { queueOf, tail: [], decisions };

  const search = target.tiled ? moveTail : findOverlaps;
  const found = search({ graph, schedule, workload, chains: findChains(schedule, costs), queueOf, settled });
  return { ...found, decisions: decisions.concat(found.decisions) };
}

function chooseByFlags(
  graph: Graph,
  pass: Pass,
  target: Target,
  options: CompileOptions,
): { queue: QueueId; reason: string } | undefined {
  const stay = (why: string) => ({ queue: 0, reason: `stays on graphics: ${why}` });
  const { queue: flag, priority } = pass.flags ?? {};
  if (flag === 'graphics') return stay('it is flagged to');

  // On a tiler, a priority is a choice of queue.
  const byPriority = target.tiled && !flag && priority;
  if (byPriority === 'default') return stay('it is flagged default priority');
  if (flag === 'async' || byPriority === 'high') {
    const queue = target.queues.findIndex((each, id) => id > 0 && whyUnfit(graph, pass, each) === null);
    if (queue < 0) return stay(whyUnfit(graph, pass, target.queues.at(pass.kind === 'render' ? 1 : -1)!)!);
    return { queue, reason: `runs on ${target.queues[queue]!.name}: it is flagged ${flag ?? 'high priority'}` };
  }
  if (options.async === 'manual' && pass.kind === 'compute') return stay('async is manual, and it has no flag');
  return undefined;
}
