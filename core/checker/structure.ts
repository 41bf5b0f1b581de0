import type { Plan, Queue } from '../compiler/plan.ts';
import type { Graph, PassId, PassKind } from '../graph/graph.ts';
import type { Fault } from './violation.ts';

const RUNS_ON: { readonly [K in PassKind]: readonly Queue['kind'][] } = {
  render: ['graphics'],
  compute: ['graphics', 'compute'],
  copy: ['graphics', 'compute', 'copy'],
  upload: ['graphics', 'compute', 'copy'],
};

/** The plan's lists agree with each other and name only what exists. The other checks rely on it. */
export function checkStructure(graph: Graph, plan: Plan, fault: Fault): void {
  const bad = fault('order');
  const live = new Set<PassId>();
  for (const pass of plan.order) {
    const kind = graph.passes[pass]?.kind;
    const queue = plan.queues[plan.queueOf[pass] ?? -1];
    if (live.has(pass)) bad`${{ pass }} is in the order twice.`;
    else if (!kind || !queue) bad`${{ pass }} is in the order but on no queue.`;
    else if (!RUNS_ON[kind].includes(queue.kind)) bad`${{ pass }} is a ${kind} pass on the ${queue.kind} queue.`;
    live.add(pass);
  }
  for (const { id: pass } of graph.passes) {
    if (plan.queueOf[pass] != null && !live.has(pass)) bad`${{ pass }} has a queue but is not in the order.`;
  }

  const mentions = {
    'A fence': plan.fences.flatMap(({ signal, wait }) => [signal, wait]),
    'A merge': plan.merges.flat(),
    'A barrier': plan.barriers.flatMap(({ before, after }) => [before, after ?? before]),
    'A clear': plan.clears.map(({ before }) => before),
    'A recording group': plan.groups.flatMap(({ passes }) => passes),
    'A submit': plan.submits.flat(),
  };
  for (const [what, passes] of Object.entries(mentions)) {
    for (const pass of passes) if (!live.has(pass)) bad`${what} names ${{ pass }}, which does not run.`;
  }
  const shared = [
    ...plan.placements.map(({ resource }) => resource),
    ...plan.sharedObjects.flatMap((o) => o.resources),
  ];
  for (const resource of shared) if (!graph.resources[resource]) bad`${{ resource }} has memory but does not exist.`;

  for (const what of ['A recording group', 'A submit'] as const) {
    const missing = new Set(live);
    for (const pass of mentions[what]) if (!missing.delete(pass)) bad`${what} repeats ${{ pass }}.`;
    // A queue write needs no command list.
    for (const pass of missing) if (graph.passes[pass]?.kind !== 'upload') bad`${what} should hold ${{ pass }}.`;
  }
}
