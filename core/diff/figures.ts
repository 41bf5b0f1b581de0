/** The totals of each side, side by side. */

import type { Plan } from '../compiler/plan.ts';
import type { Graph, PassId } from '../graph/graph.ts';
import type { Both, Figure } from './difference.ts';
import type { Structure } from './structure.ts';

type Row = readonly [name: string, unit: Figure['unit'], basis: Figure['basis'], value: number];

function rowsOf(graph: Graph, frames: ReadonlySet<number>, plan: Plan | undefined): Row[] {
  const passes = graph.passes.filter(({ frame }) => frames.has(frame));
  const count = <T>(items: readonly T[], passOf: (item: T) => PassId) =>
    items.filter((item) => frames.has(graph.passes[passOf(item)]!.frame)).length;
  const uploads = passes.filter(({ kind }) => kind === 'upload').length;
  const counted: Row[] = [
    ['passes', 'count', 'measured', passes.length - uploads],
    ['uploads', 'count', 'measured', uploads],
    ['draws', 'count', 'measured', passes.reduce((sum, { work }) => sum + (work?.draws ?? 0), 0)],
    [
      'edges',
      'count',
      'measured',
      graph.edges.filter(
        ({ from, to }) => frames.has(graph.passes[to]!.frame) && graph.passes[from]!.frame === graph.passes[to]!.frame,
      ).length,
    ],
  ];
  if (!plan) return counted;
  return [
    ...counted,
    ['culled passes', 'count', 'modelled', passes.length - count(plan.order, (pass) => pass)],
    ['fences', 'count', 'modelled', count(plan.fences, ({ wait }) => wait)],
    ['barriers', 'count', 'modelled', count(plan.barriers, ({ before }) => before)],
    ['transients as recorded', 'bytes', 'modelled', plan.memory.recorded],
    ['transients pooled', 'bytes', 'modelled', plan.memory.pooled],
    ['transients placed', 'bytes', 'modelled', plan.memory.placed],
    ['frame time', 'ms', 'modelled', plan.timeline.frameMs],
  ];
}

/** Counts are over the compared frames. Memory and frame time are those of the whole plan. */
export function compareFigures({ sides, frames }: Structure, plans: Both<Plan> | undefined): Figure[] {
  const rows = (side: 'a' | 'b') => rowsOf(sides[side].graph, new Set(frames.map((pair) => pair[side])), plans?.[side]);
  const after = rows('b');
  return rows('a').map(([name, unit, basis, a], index) => ({ name, unit, basis, a, b: after[index]![3] }));
}
