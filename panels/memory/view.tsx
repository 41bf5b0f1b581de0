import { useSignal } from '@preact/signals';
import { useMemo, useState } from 'preact/hooks';
import type { Plan } from '../../core/compiler/plan.ts';
import type { ResourceId } from '../../core/graph/graph.ts';
import { formatBytes } from '../../core/text.ts';
import { Chart, useRevealSelection, useViewport } from '../chart/chart.tsx';
import { selectedPass, selectedResource, selectPass, selectResource } from '../state/selection.ts';
import { addStyles } from '../styles.ts';
import { matcherFor } from '../text.ts';
import type { PlanProps, View } from '../view.ts';
import { Checkbox, type Choice, Divider, SearchField, Select, Toolbar } from '../widgets/controls.tsx';
import { Mark } from '../widgets/marks.tsx';
import { layOutColumns } from './columns.ts';
import { HeapNames, Heaps } from './heaps.tsx';
import { PassColumn, ROW, RowBars, RowNames } from './lifetimes.tsx';
import css from './memory.css?inline';
import { type Occupancy, occupancyOf, type Occupant, type Sharing } from './occupancy.ts';
import { PassAxis } from './pass-axis.tsx';
import { Status } from './status.tsx';

addStyles(css);

const SHARINGS: readonly Choice<Sharing>[] = [
  ['heaps', 'Heaps'],
  ['objects', 'Whole objects'],
];

/** Rows are rendered in steps of this many, so that most scrolling needs no render. */
const ROW_STEP = 8;

function MemoryView({ graph, plan }: PlanProps) {
  const [chosen, setChosen] = useState<Sharing | null>(null);
  const [filter, setFilter] = useState('');
  const [imported, setImported] = useState(false);
  const sharing = chosen ?? (plan.options.target === 'webgpu' ? 'objects' : 'heaps');
  const occupancy = useMemo(() => occupancyOf(graph, plan, sharing), [graph, plan, sharing]);
  const rows = useMemo(() => rowsOf(occupancy, filter, imported), [occupancy, filter, imported]);

  const viewport = useViewport((width) => Math.min(280, Math.max(170, Math.round(width / 4))));
  // Most switches keep the order, and with it the columns and their axis.
  const columns = useMemo(() => layOutColumns(graph, plan, viewport.width), [graph, plan.order.join(), viewport.width]);
  const axisHeight = viewport.height < 260 ? 36 : 76;
  const heapsHeight = occupancy.bytes === 0 ? 0 : Math.round(Math.max(64, (viewport.height - axisHeight) * 0.42));
  const axis = useMemo(() => <PassAxis columns={columns} height={axisHeight} />, [columns, axisHeight]);

  const hovered = useSignal<ResourceId | null>(null);
  const first = useSignal(0);
  const onScroll = (top: number) => (first.value = (Math.floor((top - heapsHeight) / ROW / ROW_STEP) - 1) * ROW_STEP);
  const shown = { occupancy, rows, first, hovered, count: Math.ceil(viewport.height / ROW) + 3 * ROW_STEP };

  useRevealSelection(viewport, (pass) => columns.byPass.get(pass));

  const onKey = ({ key }: KeyboardEvent) => {
    if (key === 'ArrowLeft' || key === 'ArrowRight') {
      const at = plan.order.indexOf(selectedPass.peek() ?? -1);
      const pass = plan.order[at < 0 ? 0 : at + (key === 'ArrowLeft' ? -1 : 1)];
      if (pass !== undefined) selectPass(pass);
      return true;
    }
    const at = rows.findIndex(({ resource }) => resource.id === selectedResource.peek());
    const wanted = { ArrowUp: at - 1, ArrowDown: at + 1, PageUp: at - 10, PageDown: at + 10, Home: 0, End: Infinity }[
      key
    ];
    if (wanted === undefined || rows.length === 0) return false;
    const index = Math.max(0, Math.min(rows.length - 1, wanted));
    hovered.value = null;
    selectResource(rows[index]!.resource.id);
    const [scroller, top] = [viewport.scroller.current!, heapsHeight + index * ROW];
    scroller.scrollTop = Math.min(top, Math.max(scroller.scrollTop, top + ROW + axisHeight + 2 - viewport.height));
    return true;
  };

  return (
    <>
      <Toolbar label="Memory">
        <Totals plan={plan} sharing={sharing} />
        <Divider />
        <Select label="Sharing" hideLabel value={sharing} choices={SHARINGS} onChange={setChosen} />
        <SearchField label="Filter resources" value={filter} onChange={setFilter} />
        <Checkbox
          label="Imported"
          title="Also lists the resources that are not transient."
          value={imported}
          onChange={setImported}
        />
      </Toolbar>
      <Chart
        viewport={viewport}
        label="Memory against passes. Up and down select a resource, and left and right a pass."
        axis={axis}
        names={
          <>
            {heapsHeight > 0 && <HeapNames occupancy={occupancy} height={heapsHeight} />}
            <RowNames {...shown} width={viewport.gutter} />
          </>
        }
        {...{ onKey, onScroll }}
      >
        {heapsHeight > 0 && <Heaps {...{ occupancy, columns, hovered }} height={heapsHeight} />}
        <RowBars {...shown} columns={columns} />
        {rows.length === 0 && (
          <p class="padded dim">
            {filter ? 'No resource matches. Clear the filter to see them all.' : 'No resource is transient.'}
            {!imported && ' Tick Imported to list the others, and select one to see why it is kept.'}
          </p>
        )}
        <PassColumn columns={columns} />
      </Chart>
      <Status {...{ plan, occupancy, hovered }} />
    </>
  );
}

function rowsOf({ occupants }: Occupancy, filter: string, imported: boolean): Occupant[] {
  const matches = matcherFor(filter);
  return occupants
    .filter(({ resource, place }) => (imported || resource.transient || place) && matches([resource.label]))
    .sort((a, b) => b.resource.bytes - a.resource.bytes);
}

function Totals({ plan: { memory, poolBytes, options }, sharing }: { plan: Plan; sharing: Sharing }) {
  const inHeaps = sharing === 'heaps';
  const detail = `The pool for the last ${options.poolFrames} frames is ${formatBytes(poolBytes)}. Heap figures count alignment.`;
  return (
    <span class="memory-totals" title={inHeaps ? detail : undefined}>
      {formatBytes(memory.recorded)} of transients fit in <b>{formatBytes(inHeaps ? memory.placed : memory.pooled)}</b>
      {inHeaps && <span class="dim"> (peak alive {formatBytes(memory.lowerBound)})</span>} <Mark basis="modelled" />
    </span>
  );
}

export const view: View = { title: 'Memory', needs: 'graph', Component: MemoryView };
