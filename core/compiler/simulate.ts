/** Runs a workload on the target's queues in modelled time. Passes that run at once slow each other down. */

import type { StepId } from './schedule.ts';
import { CONTENTION, FENCE_MS, PRIORITY_WEIGHT } from './targets.ts';
import type { Job, Workload } from './workload.ts';

/** By step. */
export interface Simulation {
  readonly start: Float64Array;
  readonly vertexEnd: Float64Array;
  readonly fragmentStart: Float64Array;
  readonly end: Float64Array;
  /** The step that its last stage waited for longest, or -1. */
  readonly heldBy: Int32Array;
  readonly ms: number;
}

/** One stage of one queue. It takes its steps strictly in order. */
interface Lane {
  readonly queue: number;
  readonly fragment: boolean;
  readonly steps: StepId[];
  /** The index of the step at its head, and how many of that one's needs are known to have ended. */
  at: number;
  met: number;
  status: 'blocked' | 'ready' | 'running';
  readyAt: number;
  heldBy: StepId;
  left: number;
  rate: number;
  weight: number;
  bound: Job['bound'];
}

const UNFINISHED = -1;

export function simulate({ target, jobs }: Workload, queueOf: Uint8Array): Simulation {
  const start = new Float64Array(jobs.length);
  const fragmentStart = new Float64Array(jobs.length);
  const vertexEnd = new Float64Array(jobs.length).fill(UNFINISHED);
  const end = new Float64Array(jobs.length).fill(UNFINISHED);
  const heldBy = new Int32Array(jobs.length).fill(-1);
  const lanes = lanesOf(jobs, queueOf, target.queues.length);
  let now = 0;

  /** Finds when the lane's next step can start, once all that it needs has ended. */
  function unblock(lane: Lane, step: StepId): void {
    const { needs, vertexNeeds, fragmentMs } = jobs[step]!;
    const early = fragmentMs > 0 && !lane.fragment;
    if (lane.fragment && vertexEnd[step] === UNFINISHED) return;
    for (; lane.met < needs.length + (early ? vertexNeeds.length : 0); lane.met++) {
      const need = lane.met < needs.length ? needs[lane.met]! : vertexNeeds[lane.met - needs.length]!;
      const fenced = queueOf[need] !== lane.queue;
      // A fence holds back the whole pass. Within a queue, vertex work waits only for what it touches.
      if (early && !fenced && lane.met < needs.length) continue;
      if (end[need] === UNFINISHED) return;
      const arrival = end[need]! + (fenced ? FENCE_MS : 0);
      if (arrival <= lane.readyAt) continue;
      lane.readyAt = arrival;
      lane.heldBy = need;
    }
    if (!lane.fragment || lane.readyAt > vertexEnd[step]!) heldBy[step] = lane.heldBy;
    lane.status = 'ready';
  }

  function begin(lane: Lane, step: StepId): void {
    const { ms, fragmentMs, bound, priority } = jobs[step]!;
    (lane.fragment ? fragmentStart : start)[step] = now;
    lane.left = lane.fragment ? fragmentMs : ms - fragmentMs;
    lane.bound = fragmentMs > 0 && !lane.fragment ? 'geometry' : bound;
    lane.weight = PRIORITY_WEIGHT[priority ?? target.queues[lane.queue]!.priority];
    lane.status = 'running';
  }

  function finish(lane: Lane, step: StepId): void {
    (jobs[step]!.fragmentMs > 0 && !lane.fragment ? vertexEnd : end)[step] = now;
    lane.at++;
    lane.met = 0;
    lane.status = 'blocked';
    lane.readyAt = now;
    lane.heldBy = step;
  }

  for (;;) {
    let wait = Infinity;
    for (const lane of lanes) {
      if (lane.at === lane.steps.length) continue;
      if (lane.status === 'blocked') unblock(lane, lane.steps[lane.at]!);
      if (lane.status !== 'ready') continue;
      if (lane.readyAt <= now + 1e-9) begin(lane, lane.steps[lane.at]!);
      else wait = Math.min(wait, lane.readyAt - now);
    }
    for (const lane of lanes) {
      if (lane.status !== 'running') continue;
      let rivalry = 0;
      for (const other of lanes) {
        if (other !== lane && other.status === 'running')
          rivalry += other.weight * contention(lane, other, target.tiled);
      }
      lane.rate = lane.weight / (lane.weight + rivalry);
      wait = Math.min(wait, lane.left / lane.rate);
    }
    if (wait === Infinity) return { start, vertexEnd, fragmentStart, end, heldBy, ms: now };

    now += wait;
    for (const lane of lanes) {
      if (lane.status !== 'running') continue;
      if (lane.left / lane.rate <= wait) finish(lane, lane.steps[lane.at]!);
      else lane.left -= wait * lane.rate;
    }
  }
}

/** A tiler has one unit for each stage, which its queues share. The two units share only the memory bus. */
function contention(a: Lane, b: Lane, tiled: boolean): number {
  if (!tiled) return a.bound === b.bound ? CONTENTION.like : CONTENTION.unlike;
  if (a.fragment === b.fragment) return 1;
  return a.bound === 'memory' && b.bound === 'memory' ? CONTENTION.like : 0;
}

function lanesOf(jobs: readonly Job[], queueOf: Uint8Array, queues: number): Lane[] {
  const lanes = Array.from({ length: 2 * queues }, (_, index): Lane => ({
    queue: index >> 1,
    fragment: index % 2 === 1,
    steps: [],
    at: 0,
    met: 0,
    status: 'blocked',
    readyAt: 0,
    heldBy: -1,
    left: 0,
    rate: 1,
    weight: 1,
    bound: 'memory',
  }));
  jobs.forEach(({ fragmentMs }, step) => {
    lanes[2 * queueOf[step]!]!.steps.push(step);
    if (fragmentMs > 0) lanes[2 * queueOf[step]! + 1]!.steps.push(step);
  });
  return lanes.filter(({ steps }) => steps.length > 0);
}
