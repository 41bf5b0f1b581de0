/** Puts a barrier wherever a subresource or a range of bytes is not ready for its next use. */

import type { Span } from '../graph/graph.ts';
import type { Barrier, Decision, State } from './plan.ts';
import type { Schedule, StepId } from './schedule.ts';
import { type StateInput, stateOf, walkStates } from './states.ts';

/** A barrier that must stand somewhere between two steps. `previous` is -1 where no step used the span before. */
export interface DueBarrier extends Span {
  readonly kind: Barrier['kind'];
  readonly from: State;
  readonly to: State;
  readonly previous: StepId;
}

export interface Barriers {
  /** By the step that they must end before. */
  readonly due: readonly (readonly DueBarrier[])[];
  readonly decisions: readonly Decision[];
}

export function findBarriers(input: StateInput, { steps }: Schedule): Barriers {
  const due = steps.map((): (DueBarrier & { end: number })[] => []);
  const counts = { transition: 0, storage: 0, ownership: 0, aliasing: 0 };

  const none = stateOf(0);
  for (const [resource, takeovers] of input.takeovers) {
    const end = input.graph.resources[resource]!.units;
    for (const step of takeovers)
      due[step]!.push({ resource, start: 0, end, kind: 'aliasing', from: none, to: none, previous: -1 });
    counts.aliasing += takeovers.length;
  }

  walkStates(input, ({ resource, start, end }, step, found, needed, kind, previous) => {
    if (!kind) return;
    const list = due[step]!;
    const last = list.length > 0 ? list[list.length - 1] : undefined;
    const from = stateOf(found);
    const to = stateOf(needed);
    // Neighbours that change alike go in one barrier, which can begin once both are free.
    if (
      last?.resource === resource &&
      last.end === start &&
      last.kind === kind &&
      last.from === from &&
      last.to === to
    ) {
      list[list.length - 1] = { ...last, end, previous: Math.max(last.previous, previous) };
    } else {
      list.push({ resource, start, end, kind, from, to, previous });
      counts[kind]++;
    }
  });

  const reason =
    `Barriers: ${counts.transition} for a change of state, ${counts.storage} between storage accesses, ` +
    `${counts.ownership} for a change of queue and ${counts.aliasing} for a change of tenant. Reads need none between them.`;
  return { due, decisions: [{ phase: 'barriers', reason }] };
}
