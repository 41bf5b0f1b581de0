/** Orders the queues against each other, with no fence that the others already imply. */

import { quoted } from '../text.ts';
import type { CompileOptions } from './options.ts';
import type { Decision, Fence } from './plan.ts';
import { firstOf, lastOf, type Schedule, type StepId } from './schedule.ts';
import type { Target } from './targets.ts';

/** What holds on every interleaving that the queues and their fences permit. */
export interface Ordering {
  /** By step. */
  readonly queueOf: Uint8Array;
  readonly queues: number;
  /** A vector clock for each step: the last step of each queue that has ended when it starts, or -1. */
  readonly clocks: Int32Array;
}

export function endsBefore({ queueOf, queues, clocks }: Ordering, earlier: StepId, later: StepId): boolean {
  return clocks[later * queues + queueOf[earlier]!]! >= earlier;
}

/** The ordering of a single queue. */
export function serialOrdering(steps: number): Ordering {
  return { queueOf: new Uint8Array(steps), queues: 1, clocks: new Int32Array(steps).map((_, step) => step - 1) };
}

export interface Fencing {
  readonly fences: readonly Fence[];
  readonly beforeReduction: number;
  readonly ordering: Ordering;
  readonly decisions: readonly Decision[];
}

export function placeFences(schedule: Schedule, queueOf: Uint8Array, target: Target, options: CompileOptions): Fencing {
  const { steps, needs } = schedule;
  const queues = target.queues.length;
  const clocks = new Int32Array(steps.length * queues).fill(-1);
  const ordering = { queueOf, queues, clocks };
  const latest = new Int32Array(queues).fill(-1);
  const pairs: { signal: StepId; wait: StepId }[] = [];
  let beforeReduction = 0;

  const learn = (step: StepId, from: StepId) => {
    for (let queue = 0; queue < queues; queue++) {
      const known = queue === queueOf[from] ? from : clocks[from * queues + queue]!;
      if (known > clocks[step * queues + queue]!) clocks[step * queues + queue] = known;
    }
  };

  for (let wait = 0; wait < steps.length; wait++) {
    const queue = queueOf[wait]!;
    if (latest[queue]! >= 0) learn(wait, latest[queue]!);
    latest[queue] = wait;
    // A later signal may imply an earlier one, also through a third queue, and never the other way round.
    const signals = needs[wait]!.filter((need) => queueOf[need] !== queue);
    if (signals.length > 1) signals.sort((a, b) => b - a);
    beforeReduction += signals.length;
    for (const signal of signals) {
      if (options.reduceFences && endsBefore(ordering, signal, wait)) continue;
      pairs.push({ signal, wait });
      learn(wait, signal);
    }
  }

  const values = new Int32Array(steps.length);
  const counters = new Int32Array(queues);
  for (const { signal } of pairs) values[signal] = 1;
  for (let step = 0; step < steps.length; step++) if (values[step]) values[step] = ++counters[queueOf[step]!]!;

  const decisions: Decision[] = [];
  const fences = pairs.map(({ signal, wait }): Fence => {
    const [from, to, value] = [lastOf(steps[signal]!), firstOf(steps[wait]!), values[signal]!];
    const reason = `waits for ${target.queues[queueOf[signal]!]!.name} to reach ${value}, which ${quoted(from)} signals`;
    decisions.push({ phase: 'fences', pass: to.id, reason });
    return { signal: from.id, wait: to.id, value };
  });
  if (beforeReduction > 0) {
    const rest = options.reduceFences ? 'the others follow from these' : 'reduction is off';
    const reason = `Of ${beforeReduction} dependencies between queues, ${fences.length} get a fence: ${rest}.`;
    decisions.push({ phase: 'fences', reason });
  }
  return { fences, beforeReduction, ordering, decisions };
}
