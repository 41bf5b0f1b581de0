/** Walks a track from state to state, by the rules that `Barrier` in plan.ts gives. */

import type { Graph, ResourceId, Usage } from '../graph/graph.ts';
import type { Barrier, State } from './plan.ts';
import type { StepId } from './schedule.ts';
import { type History, type Track, USAGE_BITS } from './tracks.ts';

export interface StateInput {
  readonly graph: Graph;
  readonly history: History;
  /** By step. */
  readonly queueOf: Uint8Array;
  readonly takeovers: ReadonlyMap<ResourceId, readonly StepId[]>;
}

/** `found` and `needed` are usage bits. `previous` is the step that last used the track, or -1. */
export type StateVisitor = (
  track: Track,
  step: StepId,
  found: number,
  needed: number,
  barrier: Barrier['kind'] | undefined,
  previous: StepId,
) => void;

const states = new Map<number, State>();

/** Equal bits give the same array, so states can be compared by identity. */
export function stateOf(bits: number): State {
  let state = states.get(bits);
  if (!state)
    states.set(bits, (state = (Object.keys(USAGE_BITS) as Usage[]).filter((usage) => bits & USAGE_BITS[usage])));
  return state;
}

const FIRST_USE = -1;

/** Visits each use of each tracked resource: tracks in ascending order, and the uses of each in step order. */
export function walkStates({ graph, history, queueOf, takeovers }: StateInput, visit: StateVisitor): void {
  for (const { id, flags } of graph.resources) {
    if (flags?.untracked) continue;
    const resets = takeovers.get(id) ?? [];
    for (const track of history.tracks[id]!) walkTrack(track, resets, queueOf, visit);
  }
}

function walkTrack(track: Track, resets: readonly StepId[], queueOf: Uint8Array, visit: StateVisitor): void {
  const { uses } = track;
  let state = FIRST_USE;
  let holders = 0;
  let previous = -1;
  let reset = 0;

  for (let first = 0; first < uses.length;) {
    for (; reset < resets.length && resets[reset]! <= uses[first]!.step; reset++) {
      state = holders = 0;
      previous = -1;
    }
    // One write, or all the reads up to the next write or takeover.
    const limit = reset < resets.length ? resets[reset]! : Infinity;
    let needed = uses[first]!.usages;
    let end = first + 1;
    if (uses[first]!.writer < 0) {
      for (; end < uses.length && uses[end]!.writer < 0 && uses[end]!.step < limit; end++) needed |= uses[end]!.usages;
    }

    let served = 0;
    for (let at = first; at < end; at++) {
      const { step } = uses[at]!;
      const queue = 1 << queueOf[step]!;
      const ready = state === FIRST_USE || (served & queue) !== 0;
      const barrier = ready ? undefined : barrierKind(state, needed, holders & ~queue);
      visit(track, step, ready ? needed : state, needed, barrier, previous);
      served |= queue;
    }
    state = needed;
    holders = served;
    previous = uses[end - 1]!.step;
    first = end;
  }
}

function barrierKind(found: number, needed: number, otherQueues: number): Barrier['kind'] | undefined {
  if (otherQueues !== 0) return 'ownership';
  if (found !== needed) return 'transition';
  return needed & USAGE_BITS.storage ? 'storage' : undefined;
}
