/** Where the timeline draws each thing, in pixels. */

import type { Plan, QueueId, TimedPass } from '../../core/compiler/plan.ts';
import { TARGETS } from '../../core/compiler/targets.ts';
import type { Graph, Pass, PassId } from '../../core/graph/graph.ts';
import type { Box } from '../chart/shapes.ts';

/** Bars grow with the room, since a narrow one can hold its label upright. */
const BAR = { least: 18, most: 104 };
const STAGE_GAP = 6;
const ABOVE_BARS = 12;
const SPLIT_ROW = 5;
const SPLIT_ROWS = 4;
const MARGIN = 8;

export interface Lane {
  readonly queue: QueueId;
  readonly y: number;
  readonly height: number;
  /** The top of each row of bars: one, or a tiler's vertex and fragment stages. */
  readonly stages: readonly number[];
}

export interface Bar extends Box {
  readonly pass: Pass;
  readonly timed: TimedPass;
}

/** All the split barriers that begin after one pass and end before another. */
export interface SplitSpan {
  readonly after: PassId;
  readonly before: PassId;
  readonly x: number;
  readonly to: number;
  readonly y: number;
}

export interface TimelineLayout {
  readonly width: number;
  readonly height: number;
  readonly barHeight: number;
  readonly ms: number;
  readonly xOf: (ms: number) => number;
  readonly lanes: readonly Lane[];
  readonly bars: readonly Bar[];
  /** By pass, in order of time: two on a tiler, where it has both stages. */
  readonly barsOf: ReadonlyMap<PassId, readonly Bar[]>;
  readonly splits: readonly SplitSpan[];
  /** Where each frame's first pass on the graphics queue starts. */
  readonly frames: readonly { readonly frame: number; readonly x: number }[];
}

export function layOutTimeline(graph: Graph, plan: Plan, width: number, room: number): TimelineLayout {
  const { passes } = plan.timeline;
  const ms = passes.reduce((latest, { end }) => Math.max(latest, end), 0) || 1;
  const xOf = (time: number) => MARGIN + (time / ms) * Math.max(1, width - 2 * MARGIN);

  const stageCount = TARGETS[plan.options.target].tiled ? 2 : 1;
  const around = ABOVE_BARS + SPLIT_ROWS * SPLIT_ROW + 4;
  const fitting = Math.floor((room / plan.queues.length - around) / stageCount) - STAGE_GAP;
  const barHeight = Math.max(BAR.least, Math.min(BAR.most, fitting));
  const barsEnd = ABOVE_BARS + stageCount * (barHeight + STAGE_GAP);
  const height = barsEnd - ABOVE_BARS + around;
  const lanes = plan.queues.map((_, queue): Lane => {
    const stages = Array.from(
      { length: stageCount },
      (_, stage) => queue * height + ABOVE_BARS + stage * (barHeight + STAGE_GAP),
    );
    return { queue, y: queue * height, height, stages };
  });

  const barsOf = new Map<PassId, Bar[]>();
  const frames = new Map<number, number>();
  for (const timed of passes) {
    const { start, vertexEnd = start, fragmentStart, end, queue } = timed;
    const pass = graph.passes[timed.pass]!;
    const bar = (stage: number, from: number, to: number): Bar => {
      const [x, y] = [xOf(from), lanes[queue]!.stages[stage]!];
      return { pass, timed, x, y, width: Math.max(0.5, xOf(to) - x), height: barHeight };
    };
    if (fragmentStart === undefined) barsOf.set(pass.id, [bar(0, start, end)]);
    else barsOf.set(pass.id, [...(vertexEnd > start ? [bar(0, start, vertexEnd)] : []), bar(1, fragmentStart, end)]);
    if (queue === 0 && !frames.has(pass.frame)) frames.set(pass.frame, xOf(start));
  }

  return {
    width,
    height: lanes.length * height,
    barHeight,
    ms,
    xOf,
    lanes,
    bars: [...barsOf.values()].flat(),
    barsOf,
    splits: layOutSplits(plan, barsOf, (queue) => queue * height + barsEnd + 3),
    frames: [...frames].map(([frame, x]) => ({ frame, x })),
  };
}

/** Each span takes the row under its lane that has been free the longest. */
function layOutSplits(plan: Plan, barsOf: TimelineLayout['barsOf'], topOf: (queue: QueueId) => number): SplitSpan[] {
  const pairs = new Map<number, { after: PassId; before: PassId; x: number; to: number }>();
  for (const { after, before } of plan.barriers) {
    if (after === undefined) continue;
    const [producer, consumer] = [barsOf.get(after)!.at(-1)!, barsOf.get(before)!.at(-1)!];
    pairs.set(after * plan.queueOf.length + before, {
      after,
      before,
      x: producer.x + producer.width,
      to: consumer.x,
    });
  }
  const busyUntil = plan.queues.map(() => Array<number>(SPLIT_ROWS).fill(-Infinity));
  return [...pairs.values()]
    .sort((a, b) => a.x - b.x)
    .map((span) => {
      const queue = plan.queueOf[span.before]!;
      const rows = busyUntil[queue]!;
      const row = rows.indexOf(Math.min(...rows));
      rows[row] = Math.max(rows[row]!, span.to);
      return { ...span, y: topOf(queue) + row * SPLIT_ROW };
    });
}

/** Round times about `spacing` pixels apart, with as many decimals as tell them from each other. */
export function ticksOf({ ms, width, xOf }: TimelineLayout, spacing = 90): { x: number; label: string }[] {
  const rough = (ms * spacing) / Math.max(spacing, width);
  const power = Math.floor(Math.log10(rough));
  const step = 10 ** power * ([1, 2, 5].find((factor) => factor * 10 ** power >= rough) ?? 10);
  const decimals = Math.min(8, Math.max(0, -Math.floor(Math.log10(step) + 1e-9)));
  return Array.from({ length: Math.floor(ms / step) + 1 }, (_, index) => ({
    x: xOf(index * step),
    label: `${(index * step).toFixed(decimals)} ms`,
  }));
}
