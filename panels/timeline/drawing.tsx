import type { Fence, Plan } from '../../core/compiler/plan.ts';
import type { PassKind } from '../../core/graph/graph.ts';
import { boxLabel } from '../chart/box-label.tsx';
import { type Box, boxPath, fitted, tenths } from '../chart/shapes.ts';
import { Strips } from '../chart/strips.tsx';
import { type SplitSpan, ticksOf, type TimelineLayout } from './layout.ts';

export interface Layers {
  readonly fences: boolean;
  readonly splits: boolean;
  readonly critical: boolean;
}

export const AXIS_HEIGHT = 32;

const KINDS: readonly PassKind[] = ['upload', 'copy', 'render', 'compute'];

/** An arrow from the end of the signalling pass to the start of the waiting one. */
export function fencePath({ barsOf }: TimelineLayout, { signal, wait }: Fence): string {
  const [from, to] = [barsOf.get(signal)!.at(-1)!, barsOf.get(wait)![0]!];
  const down = to.y > from.y ? 1 : -1;
  const [x0, y0] = [tenths(from.x + from.width), from.y + (down > 0 ? from.height : 0)];
  const [x1, y1] = [tenths(to.x), to.y + (down > 0 ? 0 : to.height)];
  const middle = (y0 + y1) / 2;
  return `M${x0} ${y0}C${x0} ${middle} ${x1} ${middle} ${x1} ${y1}m-3 ${-5 * down}l3 ${5 * down}l3 ${-5 * down}`;
}

export function splitPath({ x, to, y }: SplitSpan): string {
  return `M${tenths(x)} ${y - 3}v3H${tenths(to)}v-3`;
}

function underline({ x, y, width, height }: Box): string {
  return boxPath({ x, y: y + height - 3, width, height: 3 });
}

export function TimeAxis({ layout }: { layout: TimelineLayout }) {
  const ticks = ticksOf(layout);
  return (
    <svg width={layout.width} height={AXIS_HEIGHT} aria-hidden="true">
      <path class="chart-rule" d={ticks.map(({ x }) => `M${tenths(x)} 18V${AXIS_HEIGHT}`).join('')} />
      {ticks
        .filter(({ x, label }) => fitted(label, layout.width - x) === label)
        .map(({ x, label }) => (
          <text class="dim" x={x + 3} y={24}>
            {label}
          </text>
        ))}
      {layout.frames.map(({ frame, x }, index, all) => (
        <text x={x + 3} y={9}>
          {fitted(`Frame ${frame}`, (all[index + 1]?.x ?? layout.width) - x)}
        </text>
      ))}
    </svg>
  );
}

/** All that depends only on the plan and the zoom. */
export function Drawing({ plan, layout, layers }: { plan: Plan; layout: TimelineLayout; layers: Layers }) {
  const { width, height, lanes, bars, barsOf, xOf } = layout;
  // Where arrows stand this close, they would hide the passes.
  const crowded = width / plan.fences.length < 12;
  const upright = ({ x }: { x: number }) => `M${tenths(x)} 0V${height}`;
  const critical = plan.timeline.criticalPath.map((pass) => barsOf.get(pass)!.at(-1)!);
  const bubbles = plan.timeline.bubbles.map(({ start, end, passes }) => {
    const { y, height: rowHeight, timed } = barsOf.get(passes[0]!)![0]!;
    const [x, stage] = [xOf(start), lanes[timed.queue]!.stages[1] ?? y];
    return { x, y: stage, width: xOf(end) - x, height: rowHeight };
  });
  const labels = [
    ...bars.map((bar) => boxLabel(bar, bar.pass.label)),
    ...bubbles.map((box) => boxLabel(box, 'bubble')),
  ];

  return (
    <svg width={width} height={height} aria-hidden="true">
      <Strips class="chart-rule" stroke-opacity={0.5} shapes={ticksOf(layout)} pathOf={upright} />
      {lanes.map((lane) => (
        <path class="chart-rule" d={`M0 ${lane.y + lane.height - 0.5}H${width}`} />
      ))}
      <Strips class="chart-frame" shapes={layout.frames.slice(1)} pathOf={upright} />
      <Strips class="timeline-bubbles" shapes={bubbles} pathOf={boxPath} />
      {KINDS.map((kind) => (
        <Strips
          class="chart-boxes"
          data-tone={kind}
          shapes={bars.filter(({ pass }) => pass.kind === kind)}
          pathOf={boxPath}
        />
      ))}
      {layers.critical && <Strips class="timeline-critical" shapes={critical} pathOf={underline} />}
      {layers.splits && <Strips class="timeline-splits" shapes={layout.splits} pathOf={splitPath} />}
      {layers.fences && (
        <Strips
          class="timeline-fences"
          stroke-opacity={crowded ? 0.35 : 1}
          shapes={plan.fences.map((fence) => ({ ...fence, x: barsOf.get(fence.wait)![0]!.x }))}
          pathOf={(fence) => fencePath(layout, fence)}
        />
      )}
      {labels.filter(Boolean)}
    </svg>
  );
}
