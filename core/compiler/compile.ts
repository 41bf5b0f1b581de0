/** The compiler: its phases, in order. docs/compiler.md follows one frame through them. */

import type { Graph, ResourceId } from '../graph/graph.ts';
import { alias } from './alias.ts';
import { findBarriers } from './barriers.ts';
import { batch } from './batch.ts';
import { estimateCosts } from './costs.ts';
import { cull } from './cull.ts';
import { doubleBuffer, findBlockers } from './double-buffer.ts';
import { placeFences, serialOrdering } from './fences.ts';
import { applyFlags } from './flags.ts';
import { groupForRecording } from './groups.ts';
import { findTenants } from './lifetimes.ts';
import { merge } from './merge.ts';
import { findOnTile } from './on-tile.ts';
import { type CompileOptions, resolveOptions } from './options.ts';
import type { Decision, Plan } from './plan.ts';
import { assignQueues } from './queues.ts';
import { passesOf, scheduleOf } from './schedule.ts';
import { sort } from './sort.ts';
import { split } from './split.ts';
import { cutSubmits } from './submits.ts';
import { TARGETS } from './targets.ts';
import { tighten } from './tighten.ts';
import { modelTimeline } from './timeline.ts';
import { traceHistory } from './tracks.ts';
import { workloadOf } from './workload.ts';

export function compile(recorded: Graph, given: Partial<CompileOptions> = {}): Plan {
  const options = resolveOptions(given);
  const graph = applyFlags(recorded, options);
  const { plan, blockers } = runPhases(graph, options, new Set());
  if (!options.doubleBuffer || blockers.length === 0) return plan;
  return doubleBuffer(graph, blockers, plan, (copied, doubled) => runPhases(copied, options, doubled).plan);
}

function runPhases(graph: Graph, options: CompileOptions, doubled: ReadonlySet<ResourceId>) {
  const target = TARGETS[options.target];
  const costs = estimateCosts(graph, target, options);
  const passCount = graph.passes.length;

  // What runs, and in which order.
  const live = cull(graph, options);
  const merged = merge(graph, live, options);
  const sorted = sort(scheduleOf(merged.steps, live.edges, passCount), costs, target, options);
  const schedule = scheduleOf(sorted.steps, live.edges, passCount);
  const history = traceHistory(graph, schedule);
  const tightened = tighten(graph, schedule, history, options);

  // Where it runs.
  const workload = workloadOf(graph, schedule, live.edges, tightened.changes, costs, target);
  const assigned = assignQueues(graph, schedule, workload, costs, options);
  const { queueOf } = assigned;
  const blockers = findBlockers(graph, schedule, live.edges, assigned.tail);
  const hazardFences = placeFences(schedule, queueOf, target, options);

  // Where its resources live. If aliasing may add fences, it goes by the linear order and they make that hold.
  const ordering = options.aliasFences ? serialOrdering(schedule.steps.length) : hazardFences.ordering;
  const tenants = findTenants(graph, schedule, history, ordering, doubled, options);
  const onTile = findOnTile(target.tiled && options.alias ? tenants : [], schedule, history, tightened.changes);
  const aliased = alias({ graph, schedule, ordering, tenants, onTile, target }, options);
  const added = aliased.dependencies;
  const final = added.length > 0 ? scheduleOf(schedule.steps, [...live.edges, ...added], passCount) : schedule;
  const fenced = final === schedule ? hazardFences : placeFences(final, queueOf, target, options);

  // How it is recorded, and how long it takes.
  const order = passesOf(schedule.steps);
  const states = { graph, history, queueOf, takeovers: aliased.takeovers };
  const due = findBarriers(states, schedule);
  const halved = split(due, schedule, queueOf, options);
  const batched = batch(halved.barriers, order, passCount, options);
  const grouped = groupForRecording(states, schedule, options);
  const submitted = cutSubmits(graph, schedule);
  const run = final === schedule ? workload : workloadOf(graph, final, live.edges, tightened.changes, costs, target);
  const timed = modelTimeline(graph, schedule, run, queueOf, costs);

  const phases = [live, merged, sorted, tightened, assigned, blockers, fenced, aliased, due, halved, batched, grouped];
  const plan: Plan = {
    options,
    queues: target.queues,
    order,
    queueOf: graph.passes.map(({ id }) => (schedule.stepOf[id]! < 0 ? null : queueOf[schedule.stepOf[id]!]!)),
    roots: graph.roots,
    edges: live.edges,
    merges: schedule.steps.filter((step) => step.length > 1).map((step) => passesOf([step])),
    attachmentChanges: tightened.changes,
    fences: fenced.fences,
    fencesBeforeReduction: fenced.beforeReduction,
    ...aliased.plan,
    doubleBuffered: [],
    barriers: halved.barriers,
    batches: batched.batches,
    groups: grouped.groups,
    submits: submitted.submits,
    timeline: timed.timeline,
    decisions: Array<Decision>().concat(...[...phases, submitted, timed].map(({ decisions }) => decisions)),
  };
  return { plan, blockers: blockers.resources };
}
