/** The simulator's result in terms of passes: when each runs, the critical path and a tiler's bubbles. */

import type { Graph } from '../graph/graph.ts';
import { formatMs } from '../text.ts';
import type { PassCost } from './costs.ts';
import type { Bubble, Decision, TimedPass, Timeline } from './plan.ts';
import { firstOf, type Schedule, scheduleOf, type StepId } from './schedule.ts';
import { simulate, type Simulation } from './simulate.ts';
import type { Target } from './targets.ts';
import { type Workload, workloadOf } from './workload.ts';

export interface Timing {
  readonly timeline: Timeline;
  readonly decisions: readonly Decision[];
}

export function modelTimeline(
  graph: Graph,
  schedule: Schedule,
  workload: Workload,
  queueOf: Uint8Array,
  costs: readonly PassCost[],
): Timing {
  const run = simulate(workload, queueOf);
  const passes: TimedPass[] = [];
  schedule.steps.forEach((step, id) => {
    // The passes of a merged run divide its time as they would their own.
    const whole = step.reduce((sum, pass) => sum + costs[pass.id]!.ms, 0);
    const staged = workload.jobs[id]!.fragmentMs > 0;
    const from = (staged ? run.fragmentStart : run.start)[id]!;
    let [at, done] = [from, 0];
    step.forEach((pass, index) => {
      const { ms, bound, source } = costs[pass.id]!;
      done += ms;
      const end = done < whole ? from + ((run.end[id]! - from) * done) / whole : run.end[id]!;
      const timed = {
        pass: pass.id,
        queue: queueOf[id]!,
        start: index === 0 ? run.start[id]! : at,
        end,
        bound,
        source,
      };
      passes.push(staged ? { ...timed, vertexEnd: index === 0 ? run.vertexEnd[id]! : at, fragmentStart: at } : timed);
      at = end;
    });
  });

  const frames = Math.max(1, graph.frames);
  const timeline: Timeline = {
    passes,
    criticalPath: criticalSteps(run).flatMap((id) => schedule.steps[id]!.map((pass) => pass.id)),
    bubbles: workload.target.tiled ? findBubbles(schedule, workload, run) : [],
    frameMs: run.ms / frames,
    recordedFrameMs: recordedMs(graph, costs, workload.target) / frames,
  };
  const count = (source: TimedPass['source']) => `${passes.filter((pass) => pass.source === source).length} ${source}`;
  const reason =
    `A frame is modelled at ${formatMs(timeline.frameMs)}, against ${formatMs(timeline.recordedFrameMs)} as recorded. ` +
    `Pass times: ${count('measured')}, ${count('given')}, ${count('estimated')} from bytes, pixels and vertices.`;
  return { timeline, decisions: [{ phase: 'simulate', reason }] };
}

/** A tiler overlaps its stages with no help from us, so the recorded frame is simulated too. */
function recordedMs(graph: Graph, costs: readonly PassCost[], target: Target): number {
  if (!target.tiled) return costs.reduce((sum, { ms }) => sum + ms, 0);
  const steps = graph.passes.map((pass) => [pass]);
  const schedule = scheduleOf(steps, graph.edges, steps.length);
  return simulate(workloadOf(graph, schedule, graph.edges, [], costs, target), new Uint8Array(steps.length)).ms;
}

function criticalSteps({ end, heldBy, ms }: Simulation): StepId[] {
  const path: StepId[] = [];
  for (let step = end.lastIndexOf(ms); step >= 0; step = heldBy[step]!) path.push(step);
  return path.reverse();
}

function findBubbles({ steps }: Schedule, { jobs }: Workload, { start, fragmentStart, end }: Simulation): Bubble[] {
  const ids = [...steps.keys()];
  const shaded = ids.filter((id) => jobs[id]!.fragmentMs > 0).sort((a, b) => fragmentStart[a]! - fragmentStart[b]!);
  const dispatches = ids.filter((id) => firstOf(steps[id]!).kind === 'compute').sort((a, b) => start[a]! - start[b]!);

  const bubbles: Bubble[] = [];
  let running: StepId[] = [];
  let next = 0;
  // The wait for the window's first fragment work is not a bubble: nothing could fill it.
  let idleFrom = shaded.length > 0 ? end[shaded[0]!]! : 0;
  for (const id of shaded) {
    const idleTo = fragmentStart[id]!;
    if (idleTo - idleFrom > 1e-6) {
      while (next < dispatches.length && start[dispatches[next]!]! < idleTo) running.push(dispatches[next++]!);
      running = running.filter((step) => end[step]! > idleFrom);
      const passes = running.map((step) => firstOf(steps[step]!).id);
      if (passes.length > 0) bubbles.push({ start: idleFrom, end: idleTo, passes });
    }
    idleFrom = Math.max(idleFrom, end[id]!);
  }
  return bubbles;
}
