/** The timeline's lanes, with selection, hover and the dragging of a pass to another queue. */

import type { Signal } from '@preact/signals';
import { useMemo, useRef } from 'preact/hooks';
import { whyNotMove } from '../../core/compiler/moves.ts';
import type { QueueId } from '../../core/compiler/plan.ts';
import type { PassId } from '../../core/graph/graph.ts';
import { boxAt, boxPath, pointOf } from '../chart/shapes.ts';
import { selectedPass, selectedResource, selectPass } from '../state/selection.ts';
import type { PlanProps } from '../view.ts';
import { Drawing, fencePath, type Layers, splitPath } from './drawing.tsx';
import type { TimelineLayout } from './layout.ts';

/** The pass under the pointer, and while it is dragged, the queue that it is over. */
export type Pointing = { readonly pass: PassId; readonly over?: QueueId } | null;

interface PlotProps extends PlanProps {
  layout: TimelineLayout;
  pointing: Signal<Pointing>;
}

const DRAG_THRESHOLD = 5;

export function Plot(props: PlotProps & { layers: Layers; onMove: (pass: PassId, queue: QueueId) => void }) {
  const { plan, layout, layers, pointing, onMove } = props;
  const drawing = useMemo(() => <Drawing plan={plan} layout={layout} layers={layers} />, [layout, layers]);
  const pressed = useRef<{ pass: PassId; y: number } | null>(null);

  const point = (next: Pointing) => {
    const now = pointing.peek();
    if (now?.pass !== next?.pass || now?.over !== next?.over) pointing.value = next;
  };
  const release = () => {
    pressed.current = null;
    point(null);
  };
  const onPointerDown = (event: PointerEvent) => {
    const [x, y] = pointOf(event);
    const bar = event.button === 0 ? boxAt(layout.bars, x, y) : undefined;
    if (!bar) return;
    pressed.current = { pass: bar.pass.id, y };
    (event.currentTarget as Element).setPointerCapture(event.pointerId);
  };
  const onPointerMove = (event: PointerEvent) => {
    const [x, y] = pointOf(event);
    const held = pressed.current;
    if (!held) {
      const bar = boxAt(layout.bars, x, y);
      point(bar ? { pass: bar.pass.id } : null);
    } else if (pointing.peek()?.over !== undefined || Math.abs(y - held.y) > DRAG_THRESHOLD) {
      point({ pass: held.pass, over: layout.lanes.findLast((lane) => lane.y <= y)?.queue ?? 0 });
    }
  };
  const onPointerUp = () => {
    const [held, over] = [pressed.current, pointing.peek()?.over];
    release();
    if (!held) return;
    if (over === undefined || over === plan.queueOf[held.pass]) selectPass(held.pass);
    else onMove(held.pass, over);
  };

  return (
    <div
      class="chart-plot timeline-plot"
      {...{ onPointerDown, onPointerMove, onPointerUp }}
      onPointerCancel={release}
      onPointerLeave={() => pressed.current || point(null)}
    >
      {drawing}
      <Overlay {...props} />
    </div>
  );
}

function Overlay({ graph, plan, layout, pointing }: PlotProps) {
  const [pass, resource, pointed] = [selectedPass.value, selectedResource.value, pointing.value];
  const outline = (passes: readonly PassId[]) =>
    passes
      .flatMap((id) => layout.barsOf.get(id) ?? [])
      .map(boxPath)
      .join('');
  const users =
    resource === null
      ? []
      : plan.order.filter((id) => graph.passes[id]!.accesses.some((each) => each.resource === resource));
  const links = [
    ...plan.fences
      .filter(({ signal, wait }) => signal === pass || wait === pass)
      .map((fence) => fencePath(layout, fence)),
    ...layout.splits.filter(({ after, before }) => after === pass || before === pass).map(splitPath),
  ];

  const dragged = pointed?.over === undefined ? undefined : layout.barsOf.get(pointed.pass)?.at(-1);
  const lane = dragged && layout.lanes[pointed!.over!];
  const stage = dragged && layout.lanes[dragged.timed.queue]!.stages.indexOf(dragged.y);
  return (
    <svg width={layout.width} height={layout.height} aria-hidden="true">
      {lane && (
        <g class="timeline-drop" data-tone={whyNotMove(graph, plan, dragged.pass.id, lane.queue) ? 'error' : 'good'}>
          <rect x={0} y={lane.y} width={layout.width} height={lane.height} />
          <path d={boxPath({ ...dragged, y: lane.stages[stage!]!, width: Math.max(6, dragged.width) })} />
        </g>
      )}
      <path class="timeline-links" d={links.join('')} />
      <path class="chart-hovered" d={outline(pointed ? [pointed.pass] : [])} />
      <path class="chart-selected" d={outline(pass === null ? users : [pass])} />
    </svg>
  );
}
