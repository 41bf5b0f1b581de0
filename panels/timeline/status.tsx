import type { ReadonlySignal } from '@preact/signals';
import { whyNotMove } from '../../core/compiler/moves.ts';
import type { Plan } from '../../core/compiler/plan.ts';
import { formatMs, plural } from '../../core/text.ts';
import type { Graph, PassId } from '../../core/graph/graph.ts';
import { selectedPass } from '../state/selection.ts';
import { capture } from '../state/session.ts';
import type { PlanProps } from '../view.ts';
import { Icon } from '../widgets/icon.tsx';
import { PassLink } from '../widgets/links.tsx';
import type { Pointing } from './plot.tsx';

/** Says what the pointer or the selection is on, and what a drop would do. */
export function Status({ graph, plan, pointing }: PlanProps & { pointing: ReadonlySignal<Pointing> }) {
  const pointed = pointing.value;
  const pass = pointed?.pass ?? selectedPass.value;
  const over = pointed?.over === plan.queueOf[pass ?? -1] ? undefined : pointed?.over;
  const refusal = over === undefined ? null : whyNotMove(graph, plan, pass!, over);
  return (
    <div class="chart-status" role="status" tabIndex={0}>
      {pass === null ? (
        <span class="dim">{hintFor(graph, plan)}</span>
      ) : over === undefined ? (
        <PassFacts plan={plan} pass={pass} />
      ) : (
        <>
          <Icon name={refusal ? 'error' : 'check'} tone={refusal ? 'error' : 'good'} />{' '}
          {refusal ?? `Drop to run it on ${plan.queues[over]!.name}, in every frame.`}
        </>
      )}
    </div>
  );
}

const SOURCES = { measured: 'measured', given: 'given in the graph', estimated: 'estimated' } as const;

function hintFor(graph: Graph, { queues, order, timeline }: Plan): string {
  if (order.length === 0) return 'No pass is left to run. Turn Cull off to see the recorded ones.';
  const moving =
    queues.length > 1
      ? 'Drag one to another queue, or press Shift+↑ or Shift+↓.'
      : 'WebGPU has one queue: choose the Desktop or Tiler target to try more.';
  // An upload has no timestamps, so its estimate says nothing about the other passes.
  const timed = timeline.passes.filter(({ pass }) => graph.passes[pass]!.kind !== 'upload');
  const sources = [...new Set((timed.length > 0 ? timed : timeline.passes).map(({ source }) => source))]
    .map((source) => SOURCES[source])
    .join(' or ');
  const measuring = capture.value && !sources.includes('measured') ? ': press Measure to time them on this GPU' : '';
  return `Pass times are ${sources}${measuring}. Select a pass with a click or the arrow keys. ${moving}`;
}

function PassFacts({ plan, pass }: { plan: Plan; pass: PassId }) {
  const timed = plan.timeline.passes.find((each) => each.pass === pass);
  const halves = plan.barriers.filter(({ before, gap }) => before === pass && gap);
  const facts = timed && [
    `${formatMs(timed.end - timed.start)} on ${plan.queues[timed.queue]!.name}, from ${formatMs(timed.start)}`,
    `${timed.source} time`,
    `bound by ${timed.bound}`,
    plan.timeline.criticalPath.includes(pass) && 'on the critical path',
    plan.timeline.bubbles.some(({ passes }) => passes.includes(pass)) && 'leaves a bubble',
    halves.length > 0 &&
      `${plural(halves.length, 'split barrier')}, gap ${[...new Set(halves.map(({ gap }) => gap))].join(', ')}`,
  ];
  const reasons = plan.decisions.filter(
    (each) => each.pass === pass && ['cull', 'queues', 'fences', 'merge'].includes(each.phase),
  );
  return (
    <>
      <PassLink pass={pass} /> <span class="dim">{facts?.filter(Boolean).join(' · ')}</span>
      <div>{reasons.map(({ reason }) => `It ${reason}. `)}</div>
    </>
  );
}
