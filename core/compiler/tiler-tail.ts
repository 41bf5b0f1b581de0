/**
 * On a tiler, fragment → compute → fragment leaves the fragment stage idle, and the next frame stands behind it in
 * the queue. With the tail of the frame on a second queue, the next frame's raster work fills the gap.
 */

import { formatMs, quoted } from '../text.ts';
import { acrossFrames, type Chain } from './chains.ts';
import type { Decision } from './plan.ts';
import { LEAST_GAIN_MS, type Search, trialsFor } from './queue-search.ts';
import { firstOf, type Schedule, type StepId } from './schedule.ts';
import { simulate } from './simulate.ts';
import { LEAST_ASYNC_MS } from './targets.ts';

const TAIL_QUEUE = 1;

export function moveTail({ graph, schedule, workload, chains, queueOf, settled }: Search) {
  const decisions: Decision[] = [];
  const decide = (steps: readonly StepId[], reason: string) => {
    for (const id of steps) decisions.push({ phase: 'queues', pass: firstOf(schedule.steps[id]!).id, reason });
  };

  const between = betweenFragmentWork(schedule);
  const stalls = chains.filter(({ head, steps, ms }) => {
    if (head.kind !== 'compute' || settled[steps[0]!]) return false;
    if (!steps.some(between)) decide(steps, 'stays on graphics: it does not stand between two render passes');
    else if (ms < LEAST_ASYNC_MS) decide(steps, `stays on graphics: ${formatMs(ms)} is below the fence cost`);
    else return true;
    return false;
  });
  if (stalls.length === 0) return { queueOf, tail: [], decisions };

  // The latest bubbles come first: the shorter the tail, the more of the next frame is left to overlap it.
  const trials = acrossFrames(stalls)
    .slice(-trialsFor(schedule))
    .reverse()
    .map((group) => {
      const tail = group.flatMap((chain) => tailFrom(schedule, chain)).filter((id) => !settled[id]);
      const trial = queueOf.slice();
      for (const id of tail) trial[id] = TAIL_QUEUE;
      return { head: group[0]!.head, tail, trial, ms: simulate(workload, trial).ms };
    });
  const best = trials.reduce((a, b) => (b.ms < a.ms ? b : a));
  const gain = simulate(workload, queueOf).ms - best.ms;
  const pays = gain > LEAST_GAIN_MS;

  const { name } = workload.target.queues[TAIL_QUEUE]!;
  if (pays) {
    const saved = formatMs(gain / graph.frames);
    decide(
      best.tail,
      `runs on ${name}: other raster work fills the bubble at ${quoted(best.head)}, which saves ${saved} a frame`,
    );
  }
  const why =
    graph.frames < 2
      ? 'the window has no next frame to fill it'
      : `moving the frame from here on to ${name} gains nothing more`;
  const stayed = stalls.flatMap(({ steps }) => steps).filter((id) => !pays || best.trial[id] !== TAIL_QUEUE);
  decide(stayed, `stays on graphics: it leaves a bubble, but ${why}`);
  return { queueOf: pays ? best.trial : queueOf, tail: best.tail, decisions };
}

/** Whether a step both follows from a render pass of its frame and leads to one. */
function betweenFragmentWork({ steps, needs }: Schedule): (step: StepId) => boolean {
  const renders = steps.map((step) => firstOf(step).kind === 'render');
  const sameFrame = (a: StepId, b: StepId) => firstOf(steps[a]!).frame === firstOf(steps[b]!).frame;
  const [follows, leads] = [[...renders], [...renders]];
  for (let id = 0; id < steps.length; id++) {
    follows[id] ||= needs[id]!.some((need) => follows[need] && sameFrame(need, id));
  }
  for (let id = steps.length - 1; id >= 0; id--) {
    if (leads[id]) for (const need of needs[id]!) leads[need] ||= sameFrame(need, id);
  }
  return (step) => follows[step]! && leads[step]!;
}

/**
 * A chain, all of its frame that depends on it, and the uploads that only these need. Left behind, such an upload
 * would wait for the last frame's tail, and hold up all the raster work after it.
 */
function tailFrom({ steps, needs }: Schedule, chain: Chain): StepId[] {
  const inFrame = (id: StepId) => steps[id] !== undefined && firstOf(steps[id]).frame === chain.head.frame;
  const tail = new Set(chain.steps);
  let id = chain.steps[0]!;
  for (; inFrame(id); id++) if (needs[id]!.some((need) => tail.has(need))) tail.add(id);

  const [forTail, forRest] = [new Set<StepId>(), new Set<StepId>()];
  while (inFrame(--id)) {
    if (firstOf(steps[id]!).kind === 'upload' && forTail.has(id) && !forRest.has(id)) tail.add(id);
    const feeding = tail.has(id) ? forTail : forRest;
    for (const need of needs[id]!) if (firstOf(steps[need]!).kind === 'upload') feeding.add(need);
  }
  return [...tail];
}
