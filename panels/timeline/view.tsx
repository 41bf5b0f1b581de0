import { useSignal } from '@preact/signals';
import { useMemo, useState } from 'preact/hooks';
import { flagsForQueue, whyNotMove } from '../../core/compiler/moves.ts';
import type { Plan, QueueId } from '../../core/compiler/plan.ts';
import { formatMs, plural, quoted } from '../../core/text.ts';
import type { PassId } from '../../core/graph/graph.ts';
import { Chart, useRevealSelection, useViewport } from '../chart/chart.tsx';
import { change, flagPasses } from '../controls/changes.ts';
import { selectedPass, selectPass } from '../state/selection.ts';
import { addStyles } from '../styles.ts';
import type { PlanProps, View } from '../view.ts';
import { Notice } from '../widgets/blocks.tsx';
import { Button, Checkbox, Divider, Toolbar } from '../widgets/controls.tsx';
import { Mark } from '../widgets/marks.tsx';
import { AXIS_HEIGHT, type Layers, TimeAxis } from './drawing.tsx';
import { passAfterKey } from './keys.ts';
import { layOutTimeline, type TimelineLayout } from './layout.ts';
import { Plot, type Pointing } from './plot.tsx';
import { Status } from './status.tsx';
import css from './timeline.css?inline';

addStyles(css);

const LAYER_LABELS: readonly [keyof Layers, string][] = [
  ['fences', 'Fences'],
  ['splits', 'Split barriers'],
  ['critical', 'Critical path'],
];

function TimelineView({ graph, plan }: PlanProps) {
  const viewport = useViewport(() => 128);
  const room = viewport.height - AXIS_HEIGHT - 2;
  const layout = useMemo(() => layOutTimeline(graph, plan, viewport.width, room), [graph, plan, viewport.width, room]);
  const axis = useMemo(() => <TimeAxis layout={layout} />, [layout]);
  const [layers, setLayers] = useState<Layers>({ fences: true, splits: true, critical: true });
  const [refusal, setRefusal] = useState<{ plan: Plan; text: string } | null>(null);
  const pointing = useSignal<Pointing>(null);

  useRevealSelection(viewport, (pass) => layout.barsOf.get(pass)?.at(-1));

  const move = (pass: PassId, queue: QueueId) => {
    const text = whyNotMove(graph, plan, pass, queue);
    setRefusal(text ? { plan, text } : null);
    if (text) return;
    const run = plan.merges.find((passes) => passes.includes(pass)) ?? [pass];
    void flagPasses(`${quoted(graph.passes[pass]!)} to ${plan.queues[queue]!.name}`, run, flagsForQueue(queue));
  };

  const onKey = ({ key, shiftKey }: KeyboardEvent) => {
    const from = plan.timeline.passes.find(({ pass }) => pass === selectedPass.peek());
    if (from && shiftKey && (key === 'ArrowUp' || key === 'ArrowDown')) {
      const step = key === 'ArrowUp' ? -1 : 1;
      // A transfer steps over the compute queue.
      const [next, beyond] = [from.queue + step, from.queue + 2 * step];
      const skips = whyNotMove(graph, plan, from.pass, next) && !whyNotMove(graph, plan, from.pass, beyond);
      move(from.pass, skips ? beyond : next);
      return true;
    }
    const to = passAfterKey(plan.timeline.passes, from, key);
    if (to) selectPass(to.pass);
    pointing.value = null;
    return to !== undefined;
  };

  return (
    <>
      <Toolbar label="Timeline">
        <Figures plan={plan} />
        <Divider />
        {LAYER_LABELS.map(([name, label]) => (
          <span class={`timeline-key ${name}`}>
            <Checkbox label={label} value={layers[name]} onChange={(on) => setLayers({ ...layers, [name]: on })} />
          </span>
        ))}
        <UndoMoves plan={plan} />
      </Toolbar>
      {refusal?.plan === plan && (
        <Notice tone="error" onDismiss={() => setRefusal(null)}>
          {refusal.text}
        </Notice>
      )}
      <Chart
        viewport={viewport}
        label="Passes on their queues. The arrow keys select one, and with Shift, up and down move it to another queue."
        axis={axis}
        names={<LaneNames graph={graph} plan={plan} layout={layout} />}
        onKey={onKey}
      >
        <Plot {...{ graph, plan, layout, layers, pointing }} onMove={move} />
      </Chart>
      <Status {...{ graph, plan, pointing }} />
    </>
  );
}

function Figures({ plan: { timeline, fences, fencesBeforeReduction } }: { plan: Plan }) {
  const idle = timeline.bubbles.reduce((sum, { start, end }) => sum + end - start, 0);
  return (
    <span class="timeline-figures">
      <b>{formatMs(timeline.frameMs)}</b> a frame{' '}
      <span class="dim">(recorded {formatMs(timeline.recordedFrameMs)})</span>, <b>{plural(fences.length, 'fence')}</b>
      {fencesBeforeReduction > fences.length && <span class="dim"> (of {fencesBeforeReduction})</span>}
      {idle > 0 && `, ${plural(timeline.bubbles.length, 'bubble')} of ${formatMs(idle)}`} <Mark basis="modelled" />
    </span>
  );
}

function UndoMoves({ plan }: { plan: Plan }) {
  const flags = Object.entries(plan.options.passFlags);
  if (!flags.some(([, { queue }]) => queue)) return null;
  const passFlags = Object.fromEntries(flags.map(([pass, set]) => [pass, { ...set, queue: undefined }]));
  return <Button onClick={() => change('Moves undone', { passFlags })}>Undo moves</Button>;
}

const STAGE_NAMES = ['vertex, compute', 'fragment'];

function LaneNames({ graph, plan, layout }: PlanProps & { layout: TimelineLayout }) {
  return layout.lanes.map(({ queue, y, height, stages }) => {
    const { name, priority } = plan.queues[queue]!;
    const here = graph.passes.filter(({ id }) => plan.queueOf[id] === queue);
    const uploads = here.filter(({ kind }) => kind === 'upload').length;
    const count = plural(here.length - uploads, 'pass') + (uploads > 0 ? `, ${plural(uploads, 'upload')}` : '');
    return (
      <div class="timeline-lane" style={{ height: `${height}px` }} title={`${count}, at ${priority} priority`}>
        <b>{name}</b>
        {stages.length === 1 ? (
          <div class="dim">{count}</div>
        ) : (
          stages.map((top, stage) => (
            <span class="dim" style={{ top: `${top - y + layout.barHeight / 2 - 4}px` }}>
              {STAGE_NAMES[stage]}
            </span>
          ))
        )}
      </div>
    );
  });
}

export const view: View = { title: 'Timeline', needs: 'graph', Component: TimelineView };
