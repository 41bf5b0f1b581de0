/** A row for each resource, with its lifetimes against the passes. Only the rows in view are rendered. */

import type { ReadonlySignal, Signal } from '@preact/signals';
import type { ComponentChildren } from 'preact';
import { useMemo } from 'preact/hooks';
import type { ResourceId } from '../../core/graph/graph.ts';
import { formatBytes } from '../../core/text.ts';
import { boxPath, fitted, tenths } from '../chart/shapes.ts';
import { selectedPass, selectedResource, selectResource } from '../state/selection.ts';
import { Icon } from '../widgets/icon.tsx';
import { type Columns, extentOf, frameRules } from './columns.ts';
import { TONES } from './heaps.tsx';
import { type Occupancy, type Occupant, sharersOf } from './occupancy.ts';

export const ROW = 18;
/** What a name leaves for its icon and size. */
const SIZE_WIDTH = 70;

export interface RowsProps {
  occupancy: Occupancy;
  rows: readonly Occupant[];
  /** The first row to render, and how many. */
  first: ReadonlySignal<number>;
  count: number;
  hovered: Signal<ResourceId | null>;
}

/** The names and the bars are two columns of the same rows. */
function Rows(props: RowsProps & { content: (row: Occupant, shares: boolean) => ComponentChildren }) {
  const { occupancy, rows, count, hovered, content } = props;
  const [first, selected] = [Math.max(0, Math.min(props.first.value, rows.length - count)), selectedResource.value];
  const sharers = new Set(sharersOf(occupancy, selected));
  return (
    <div class="memory-rows" style={{ height: `${rows.length * ROW}px` }} onPointerLeave={() => (hovered.value = null)}>
      {rows.slice(first, first + count).map((row, index) => {
        const { id } = row.resource;
        return (
          <div
            key={id}
            class={`memory-row${id === selected ? ' selected' : sharers.has(id) ? ' shares' : ''}`}
            style={{ top: `${(first + index) * ROW}px` }}
            onClick={() => selectResource(id)}
            onPointerEnter={() => (hovered.value = id)}
          >
            {content(row, sharers.has(id))}
          </div>
        );
      })}
    </div>
  );
}

function Name({ row: { resource, onTile }, shares, width }: { row: Occupant; shares: boolean; width: number }) {
  return (
    <div class="memory-name" title={resource.label}>
      <Icon name={resource.kind} tone={TONES[resource.kind]} />
      <span class="ellipsis fill">{fitted(resource.label, width - SIZE_WIDTH)}</span>
      {shares && <b title="Shares memory with the selected resource">⇄</b>}
      <span class="dim">{onTile ? 'on tile' : formatBytes(resource.bytes)}</span>
    </div>
  );
}

export function RowNames({ width, ...props }: RowsProps & { width: number }) {
  return <Rows {...props} content={(row, shares) => <Name row={row} shares={shares} width={width} />} />;
}

function drawBars({ resource, lifetimes, uses, onTile }: Occupant, columns: Columns) {
  // With no lifetime of its own, a resource that is in use is imported, and holds its memory throughout.
  const held = lifetimes.length === 0 && uses.length > 0;
  const extents = held ? [{ x: 0, width: columns.end }] : lifetimes.map((lifetime) => extentOf(columns, lifetime));
  const marks = (writes: boolean) => {
    const places = uses.filter((use) => use.writes === writes).map(({ pass }) => columns.byPass.get(pass)!);
    const shape = writes ? 'm-2.5 -2.5h5v5h-5z' : 'm-2.5 0l2.5 -2.5l2.5 2.5l-2.5 2.5z';
    return [...new Set(places.map(({ x, width }) => Math.round(x + width / 2)))]
      .map((x) => `M${x} ${ROW / 2}${shape}`)
      .join('');
  };
  return (
    <svg width={columns.width} height={ROW} aria-hidden="true" data-tone={TONES[resource.kind]}>
      <path class="chart-frame" d={frameRules(columns, ROW)} />
      <path
        class={held || onTile ? 'memory-held' : 'chart-boxes'}
        d={extents.map((extent) => boxPath({ ...extent, y: 3.5, height: ROW - 7 })).join('')}
      />
      <path class="memory-reads" d={marks(false)} />
      <path class="memory-writes" d={marks(true)} />
      {extents.length === 0 && (
        <text class="dim" x={6} y={ROW / 2}>
          no live pass uses it
        </text>
      )}
    </svg>
  );
}

/** Selecting and scrolling render the rows again, and change no bar. */
function Bars({ row, columns }: { row: Occupant; columns: Columns }) {
  return useMemo(() => drawBars(row, columns), [row, columns]);
}

export function RowBars({ columns, ...props }: RowsProps & { columns: Columns }) {
  return <Rows {...props} content={(row) => <Bars row={row} columns={columns} />} />;
}

/** Marks the selected pass down the whole chart. */
export function PassColumn({ columns }: { columns: Columns }) {
  const column = columns.byPass.get(selectedPass.value ?? -1);
  if (!column) return null;
  return (
    <div class="memory-column" style={{ left: `${tenths(column.x)}px`, width: `${Math.max(2, column.width)}px` }} />
  );
}
