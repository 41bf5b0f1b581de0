/** Memory against time: each box is one lifetime at its address, so boxes in a row share. */

import type { Signal } from '@preact/signals';
import { useMemo } from 'preact/hooks';
import type { Resource, ResourceId } from '../../core/graph/graph.ts';
import { formatBytes } from '../../core/text.ts';
import { boxLabel } from '../chart/box-label.tsx';
import { type Box, boxAt, boxPath, pointOf } from '../chart/shapes.ts';
import { Strips } from '../chart/strips.tsx';
import { selectedResource, selectResource } from '../state/selection.ts';
import { type Columns, extentOf, frameRules } from './columns.ts';
import { type Occupancy, sharersOf } from './occupancy.ts';

const PADDING = 6;
const LABEL_HEIGHT = 11;
/** An outline would hide a thinner box, and thousands of them would make a smear. */
const THIN = 2;

export const TONES = { texture: 'render', buffer: 'compute', querySet: 'copy' } as const;

interface HeapsProps {
  occupancy: Occupancy;
  height: number;
}

const scaleOf =
  ({ occupancy, height }: HeapsProps) =>
  (bytes: number) =>
    PADDING + (bytes / (occupancy.bytes || 1)) * (height - 2 * PADDING);

export function Heaps(props: HeapsProps & { columns: Columns; hovered: Signal<ResourceId | null> }) {
  const { occupancy, columns, height, hovered } = props;
  const boxes = useMemo(() => {
    const yOf = scaleOf(props);
    return occupancy.occupants.flatMap(({ resource, lifetimes, place }) => {
      if (!place) return [];
      const [y, bottom] = [yOf(place.start), yOf(place.end)];
      return lifetimes.map((lifetime) => ({ resource, ...extentOf(columns, lifetime), y, height: bottom - y }));
    });
  }, [occupancy, columns, height]);
  const drawing = useMemo(() => <Drawing {...props} boxes={boxes} />, [boxes]);
  const resourceAt = (event: MouseEvent) => boxAt(boxes, ...pointOf(event))?.resource.id ?? null;
  const onClick = (event: MouseEvent) => {
    const resource = resourceAt(event);
    if (resource !== null) selectResource(resource);
  };
  return (
    <div
      class="chart-plot memory-heaps"
      onClick={onClick}
      onPointerMove={(event) => (hovered.value = resourceAt(event))}
      onPointerLeave={() => (hovered.value = null)}
    >
      {drawing}
      <Outlines {...props} boxes={boxes} />
    </div>
  );
}

type DrawnProps = HeapsProps & { columns: Columns; boxes: readonly (Box & { resource: Resource })[] };

function Drawing(props: DrawnProps) {
  const { occupancy, columns, height, boxes } = props;
  const yOf = scaleOf(props);
  const rules = new Set([0, ...occupancy.regions.map(({ end }) => end)].map((bytes) => Math.round(yOf(bytes)) + 0.5));
  const thin = new Set(boxes.filter((box) => box.height < THIN).map((box) => boxPath(snapped(box))));
  return (
    <svg width={columns.width} height={height} aria-hidden="true">
      <path class="chart-rule" d={[...rules].map((y) => `M0 ${y}H${columns.end}`).join('')} />
      <path class="chart-frame" d={frameRules(columns, height)} />
      <path class="memory-thin" d={[...thin].join('')} />
      {Object.entries(TONES).map(([kind, tone]) => (
        <Strips
          class="chart-boxes"
          data-tone={tone}
          shapes={boxes.filter((box) => box.resource.kind === kind && box.height >= THIN)}
          pathOf={boxPath}
        />
      ))}
      {boxes.map((box) => boxLabel(box, box.resource.label)).filter(Boolean)}
    </svg>
  );
}

/** On whole pixels, many thin boxes turn out to be the same. */
function snapped({ x, y, width }: Box): Box {
  return { x: Math.round(x), y: Math.round(y), width: Math.ceil(width), height: 1 };
}

function Outlines({ occupancy, columns, height, boxes, hovered }: DrawnProps & { hovered: Signal<ResourceId | null> }) {
  const selected = selectedResource.value;
  const outline = (resources: readonly (ResourceId | null)[]) => {
    const wanted = new Set(resources);
    return boxes
      .filter(({ resource }) => wanted.has(resource.id))
      .map(boxPath)
      .join('');
  };
  return (
    <svg width={columns.width} height={height} aria-hidden="true">
      <path class="memory-sharers" d={outline(sharersOf(occupancy, selected))} />
      <path class="chart-hovered" d={outline([hovered.value])} />
      <path class="chart-selected" d={outline([selected])} />
    </svg>
  );
}

/** The heaps or objects that are tall enough to name. */
export function HeapNames(props: HeapsProps) {
  const yOf = scaleOf(props);
  return (
    <div class="memory-heap-names" style={{ height: `${props.height}px` }}>
      {props.occupancy.regions
        .filter(({ start, end }) => yOf(end) - yOf(start) >= LABEL_HEIGHT)
        .map(({ name, start, end }) => (
          <div class="memory-name" style={{ top: `${yOf(start)}px`, height: `${yOf(end) - yOf(start)}px` }}>
            <span class="ellipsis fill">{name}</span>
            <span class="dim">{formatBytes(end - start)}</span>
          </div>
        ))}
    </div>
  );
}
