import type { Violation } from '../../core/checker/check.ts';
import type { Plan } from '../../core/compiler/plan.ts';
import type { Graph, Pass } from '../../core/graph/graph.ts';
import type { PassTimes } from '../../core/results/timing.ts';
import { formatBytes, formatMs, plural } from '../../core/text.ts';
import { table } from '../terminal.ts';

const MOST_ROWS = 60;

export function describePasses(graph: Graph, plan: Plan, times: PassTimes | undefined): string[] {
  const frame = graph.frames - 1;
  const all = graph.passes.filter((pass) => pass.frame === frame);
  const passes = all.filter(({ kind }) => kind !== 'upload');
  const cullReasons = new Map(
    plan.decisions.filter(({ phase }) => phase === 'cull').map(({ pass, reason }) => [pass, reason]),
  );
  const mergedInto = new Map(plan.merges.flatMap((run) => run.slice(1).map((pass) => [pass, graph.passes[run[0]!]!])));
  const fate = ({ id }: Pass) => {
    const queue = plan.queues[plan.queueOf[id] ?? -1]?.name;
    if (queue === undefined) return (cullReasons.get(id) ?? 'culled').replace(/^is /, '');
    return mergedInto.has(id) ? `${queue}, merged into ${mergedInto.get(id)!.label}` : queue;
  };
  const time = ({ id }: Pass) => (times ? [times.passes[id] ? formatMs(times.passes[id].median) : ''] : []);
  const uploads = plural(all.length - passes.length, 'upload');
  return [
    `Frame ${frame}, the last of ${graph.frames}: ${plural(passes.length, 'pass')} and ${uploads}`,
    ...table([
      ['pass', 'kind', ...(times ? ['measured'] : []), 'queue'],
      ...passes.slice(0, MOST_ROWS).map((pass) => [pass.label, pass.kind, ...time(pass), fate(pass)]),
    ]),
    ...(passes.length > MOST_ROWS ? [`  and ${passes.length - MOST_ROWS} more, which --json lists`] : []),
  ];
}

export function describePlan(graph: Graph, plan: Plan): string[] {
  const { memory, timeline, barriers, options } = plan;
  const submits = new Set(graph.passes.flatMap(({ submit }) => submit ?? [])).size;
  const merged = plan.merges.reduce((sum, run) => sum + run.length - 1, 0);
  const culled = graph.passes.length - plan.order.length;
  const split = barriers.filter(({ gap }) => gap).length;
  const sources = new Set(
    timeline.passes.filter(({ pass }) => graph.passes[pass]!.kind !== 'upload').map(({ source }) => source),
  );
  const placed =
    options.target === 'webgpu'
      ? ''
      : `, ${formatBytes(memory.placed)} in heaps (least possible: ${formatBytes(memory.lowerBound)})`;
  return [
    `Plan for the ${options.target} target, over ${plural(graph.frames, 'frame')} (all modelled)`,
    ...table([
      ['passes', `${graph.passes.length} → ${plan.order.length - merged}: ${culled} culled, ${merged} merged`],
      ['submits', `${submits > 0 ? `${submits} → ` : ''}${plan.submits.length}`],
      ['fences', `${plan.fencesBeforeReduction} → ${plan.fences.length} by reduction`],
      ['barriers', `${barriers.length}, ${split} of them split, in ${plural(plan.batches.length, 'batch')}`],
      ['transients', `${formatBytes(memory.recorded)} → ${formatBytes(memory.pooled)} pooled${placed}`],
      [
        'frame time',
        `${formatMs(timeline.recordedFrameMs)} → ${formatMs(timeline.frameMs)}, from ${[...sources].join(' and ') || 'no'} pass times`,
      ],
    ]),
  ];
}

export function describeDecisions(graph: Graph, { decisions }: Plan): string[] {
  const rows = decisions.map(({ phase, pass, resource, reason }) => {
    const subject = graph.passes[pass ?? -1] ?? graph.resources[resource ?? -1];
    const frame = subject && 'frame' in subject && graph.frames > 1 ? ` (frame ${subject.frame})` : '';
    return [phase, subject ? `"${subject.label}"${frame} ${reason}` : reason];
  });
  return ['Decisions', ...table(rows)];
}

export function describeCheck(violations: readonly Violation[]): string[] {
  if (violations.length === 0) return ['The checker finds the plan sound on every interleaving of its queues.'];
  return [
    'The checker finds the plan unsound, which is a fault in Passgraph:',
    ...violations.map(({ message }) => `  ${message}`),
  ];
}
