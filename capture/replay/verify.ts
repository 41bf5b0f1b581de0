import type { Plan } from '../../core/compiler/plan.ts';
import type { Graph, PassId, Root } from '../../core/graph/graph.ts';
import type { FirstDifference, Run, Verification } from '../../core/results/verification.ts';
import type { Task } from '../../core/task.ts';
import { type Baseline, baselineOf } from './baseline.ts';
import { blamePlan, firstFailure, firstRace, firstUnfaithful } from './blame.ts';
import type { Schedule } from './execution.ts';
import { withoutForcedCulls } from './forced-culls.ts';
import { heapOverlaps } from './heaps.ts';
import { earliestOrder, randomOrder } from './orders.ts';
import type { Replay } from './replay.ts';
import { whyRestoredInexactly } from './restoring.ts';
import { gravest, judge, summarize, whyIncomplete } from './verdicts.ts';
import { type Comparison, compareWithPage } from './window.ts';

export interface VerifyOptions {
  /** How many random orders to draw, 2 by default. One that was already run is not run again. */
  readonly randomOrders?: number;
  readonly seed?: number;
}

interface Trial {
  readonly name: string;
  readonly comparison: Comparison;
  readonly firstDifference?: FirstDifference;
}

/** The ways in which a plan is run, by name. */
function schedulesOf(graph: Graph, plan: Plan, { randomOrders = 2, seed = 1 }: VerifyOptions): Map<string, Schedule> {
  const schedules = new Map<string, Schedule>([['plan', { plan, memory: 'shared' }]]);
  const placed = heapOverlaps(plan.placements).size > 0 ? 'heaps' : 'shared';
  const seen = new Set([`shared ${plan.order}`]);
  function add(name: string, memory: Schedule['memory'], order?: readonly PassId[]): void {
    const key = `${memory} ${order ?? plan.order}`;
    if (!seen.has(key)) schedules.set(name, { plan, memory, order });
    seen.add(key);
  }
  add('heap poison', placed);
  for (const [queue, { name }] of plan.queues.entries()) {
    if (plan.queueOf.includes(queue)) add(`${name} first`, placed, earliestOrder(graph, plan, queue));
  }
  // Shared objects and heaps are separate results, and each must hold on every interleaving.
  for (let index = 0; index < randomOrders; index++) {
    add(`random order ${seed + index}`, index % 2 === 0 ? 'shared' : placed, randomOrder(graph, plan, seed + index));
  }
  return schedules;
}

/** The graph's roots count even if a faulty plan has dropped one. */
function rootsOf(graph: Graph, plan: Plan): Root[] {
  const key = ({ resource, start, end, position, frame, op }: Root) =>
    [resource, start, end, position, frame, op].join();
  return [...new Map([...plan.roots, ...graph.roots].map((root) => [key(root), root])).values()];
}

/** A device that is lost during the search for a cause takes only the cause with it, not the verdict. */
async function unlessLost<T>(replay: Replay, work: Promise<T>): Promise<T | undefined> {
  try {
    return await work;
  } catch (error) {
    if (replay.lost() === null) throw error;
    return undefined;
  }
}

function differingOutputs(baseline: Baseline, comparison: Comparison) {
  return baseline.stable(comparison).map(([index]) => baseline.recorded.outputs[index]!);
}

/** Stops at the first run that fails or differs, since that settles the verdict. */
async function tryPlans(
  baseline: Baseline,
  replay: Replay,
  schedules: ReadonlyMap<string, Schedule>,
  task: Task,
): Promise<Trial[]> {
  const total = schedules.size + 2;
  const trials: Trial[] = [];
  for (const [name, schedule] of schedules) {
    task.onProgress?.({ stage: `Replaying: ${name}`, done: trials.length + 2, total });
    const candidate = { ...baseline.recorded, replay, schedule };
    const comparison = await baseline.test(candidate, task);
    const differing = differingOutputs(baseline, comparison);
    if (!comparison.failure && differing.length === 0) {
      trials.push({ name, comparison });
      continue;
    }
    if (baseline.failure() || comparison.failure?.invalid === false) return [...trials, { name, comparison }];
    task.onProgress?.({ stage: 'Finding the first difference', done: 0, total: 0 });
    const firstDifference = await unlessLost(replay, blamePlan(baseline, candidate, differing, task));
    return [...trials, { name, comparison, firstDifference }];
  }
  return trials;
}

async function judgeRecorded(baseline: Baseline, comparison: Comparison, task: Task): Promise<Run> {
  const { recorded } = baseline;
  const { replay } = recorded;
  const differing = differingOutputs(baseline, comparison);
  const search = async () => {
    if (baseline.failure()) return firstFailure(recorded, task);
    return differing.length > 0 ? firstUnfaithful(recorded, differing) : undefined;
  };
  const run = judge(baseline, 'recorded', 'page', comparison, await unlessLost(replay, search()));
  const excuses = whyIncomplete(replay.capture);
  if (run.verdict === 'different' && !replay.sameAdapter) {
    excuses.push("This is not the adapter that recorded, so the page's own bytes cannot be expected.");
  } else if (run.verdict === 'different') {
    excuses.push(...((await unlessLost(replay, whyRestoredInexactly(replay))) ?? []));
  }
  if (excuses.length > 0) {
    const notes =
      run.verdict === 'incomplete' && baseline.failure() ? [...run.notes, ...excuses] : [...excuses, ...run.notes];
    return { ...run, verdict: 'incomplete', notes };
  }
  return run;
}

async function judgeRepeat(baseline: Baseline, task: Task): Promise<Run> {
  const run = judge(baseline, 'repeat', 'replay', { failure: null, differences: new Map() });
  if (baseline.unstable.size === 0 || baseline.failure()) return run;
  task.onProgress?.({ stage: 'Finding the first racing pass', done: 0, total: 0 });
  const firstDifference = await unlessLost(baseline.recorded.replay, firstRace(baseline, task));
  const differences = [...baseline.unstable.values()];
  return { ...run, verdict: 'unstable', ...(firstDifference && { firstDifference }), differences };
}

/**
 * Holds the recorded order against the page's own bytes and against itself, and then the plan
 * against the recorded order, in each way that its queues, fences and memory allow.
 */
export async function verify(
  replay: Replay,
  graph: Graph,
  plan: Plan,
  options: VerifyOptions = {},
  task: Task = {},
): Promise<Verification> {
  const schedules = schedulesOf(graph, plan, options);
  task.onProgress?.({ stage: 'Replaying: recorded', done: 0, total: schedules.size + 2 });
  const baseline = await baselineOf(replay, graph, task, rootsOf(graph, plan));
  try {
    const againstPage = await compareWithPage(baseline.recorded, baseline.result);
    if (replay.sameAdapter && replay.capture.gaps.length === 0) await baseline.doubt(againstPage, 'page', task);
    const start = baseline.failure() ? replay : await unlessLost(replay, withoutForcedCulls(replay, graph, plan, task));
    const trials = await tryPlans(baseline, start ?? replay, schedules, task);
    const runs = [
      await judgeRecorded(baseline, againstPage, task),
      await judgeRepeat(baseline, task),
      ...trials.map(({ name, comparison, firstDifference }) =>
        judge(baseline, name, 'replay', comparison, firstDifference),
      ),
    ];
    const verdict = gravest(runs.map((run) => run.verdict));
    return {
      verdict,
      sameAdapter: replay.sameAdapter,
      adapter: replay.adapter,
      runs,
      summary: summarize(verdict, runs),
    };
  } finally {
    baseline.close();
  }
}
