/** Where a schedule leaves other contents than the recorded order does, pass by pass. */

import type { Graph, PassId, ResourceId } from '../../core/graph/graph.ts';
import { rootWriters } from '../../core/graph/link.ts';
import type { Task } from '../../core/task.ts';
import { type Trace, traceWrites } from './digests.ts';
import { type Schedule, stepsOf, writtenBy } from './execution.ts';
import type { Replay } from './replay.ts';

/** The writes whose results count: a later pass that runs needs them, or they reach a root. */
function neededWrites(graph: Graph, { plan }: Schedule): (pass: PassId, resource: ResourceId) => boolean {
  if (!plan) return () => true;
  // Others may differ by design, as a store that became a discard does, or stale bytes in shared memory.
  const live = new Set(plan.order);
  const flows = graph.edges.filter(({ flow, to }) => flow && live.has(to));
  const needed = new Set(flows.map(({ from, resource }) => `${from} ${resource}`));
  rootWriters(graph.passes, plan.roots).forEach((writers, root) => {
    for (const pass of writers) needed.add(`${pass} ${plan.roots[root]!.resource}`);
  });
  return (pass, resource) => needed.has(`${pass} ${resource}`);
}

/** Empty where a run fails, since the error then says more. A write that varies between equal runs is left out. */
export async function findDifferences(
  replay: Replay,
  graph: Graph,
  schedule: Schedule,
  task: Task,
): Promise<ReadonlyMap<PassId, readonly ResourceId[]>> {
  const found = new Map<PassId, ResourceId[]>();
  if (!schedule.plan && !schedule.skip?.length) return found;
  task.onProgress?.({ stage: 'Comparing with the recorded order', done: 0, total: 0 });
  const reference = await traceWrites(replay, graph, {}, task);
  const candidate = await traceWrites(replay, graph, schedule, task);
  if (reference.firstError || candidate.firstError) return found;

  const isNeeded = neededWrites(graph, schedule);
  let repeat: Trace | undefined;
  for (const step of stepsOf(graph, schedule)) {
    // A merged step is hashed once it has ended, which matches only the last of its writers.
    const lastWriters = new Map(
      step.flatMap((pass) => writtenBy(graph.passes[pass]!).map((id) => [id, pass] as const)),
    );
    for (const [resource, pass] of lastWriters) {
      const digestIn = (trace: Trace) => trace.digests.get(pass)?.get(resource);
      if (digestIn(reference) === digestIn(candidate) || !isNeeded(pass, resource)) continue;
      repeat ??= await traceWrites(replay, graph, {}, task);
      if (digestIn(reference) === digestIn(repeat)) found.set(pass, [...(found.get(pass) ?? []), resource]);
    }
  }
  return found;
}
