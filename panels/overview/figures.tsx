import type { CostComparison } from '../../core/results/timing.ts';
import { formatBytes, formatMs, plural } from '../../core/text.ts';
import { mergedAway, splitCount } from '../controls/figures.ts';
import { measure, MEASURING } from '../flows/proving.ts';
import { isRunning } from '../state/activity.ts';
import { cost, fullWrites, times } from '../state/results.ts';
import { capture } from '../state/session.ts';
import type { PlanProps } from '../view.ts';
import { Button } from '../widgets/controls.tsx';
import { Mark, type Basis } from '../widgets/marks.tsx';
import { Table } from '../widgets/table.tsx';

interface Figure {
  readonly name: string;
  readonly hint: string;
  /** Null where WebGPU does not show it. */
  readonly recorded: number | null;
  readonly compiled: number;
  readonly basis: Basis;
  readonly format?: (value: number) => string;
  readonly change?: string | false;
}

function modelledFigures({ graph, plan }: PlanProps): Figure[] {
  const work = graph.passes.filter(({ kind }) => kind !== 'upload');
  const live = work.filter(({ id }) => plan.queueOf[id] !== null).length;
  const merged = mergedAway(plan);
  const submits = new Set(work.flatMap(({ submit }) => submit ?? [])).size;
  const split = splitCount(plan);
  const { memory, timeline } = plan;
  const hasHeaps = plan.options.target !== 'webgpu';
  const figures: (Omit<Figure, 'basis'> | false)[] = [
    {
      name: 'Passes',
      hint: `${work.length - live} culled, ${merged} merged`,
      recorded: work.length,
      compiled: live - merged,
    },
    { name: 'Submits', hint: '', recorded: submits || null, compiled: plan.submits.length },
    {
      name: 'Transient memory',
      hint: 'objects reused',
      recorded: memory.recorded,
      compiled: memory.pooled,
      format: formatBytes,
    },
    hasHeaps && {
      name: 'Transient memory',
      hint: 'in heaps',
      recorded: memory.recorded,
      compiled: memory.placed,
      format: formatBytes,
    },
    {
      name: 'Fences',
      hint: `${plan.fencesBeforeReduction} before reduction`,
      recorded: null,
      compiled: plan.fences.length,
    },
    { name: 'Barriers', hint: `${split} split`, recorded: null, compiled: plan.barriers.length },
    {
      name: 'Time a frame',
      hint: times.value ? 'from measured passes' : 'from estimates',
      recorded: timeline.recordedFrameMs,
      compiled: timeline.frameMs,
      format: formatMs,
    },
  ];
  return figures.flatMap((figure) => (figure ? { ...figure, basis: 'modelled' } : []));
}

function measuredFigures({ before, after, withinNoise, clock }: CostComparison, frames: number): Figure[] {
  const spread = formatMs(Math.max(before.time.spread, after.time.spread) / frames);
  return [
    {
      name: clock === 'wall-clock' ? 'Wall time a frame' : 'GPU time a frame',
      hint: `one queue, spread ${spread}`,
      recorded: before.time.median / frames,
      compiled: after.time.median / frames,
      basis: 'measured',
      format: formatMs,
      change: withinNoise && 'within noise',
    },
    {
      name: 'Allocated',
      hint: 'by a replay',
      recorded: before.allocatedBytes,
      compiled: after.allocatedBytes,
      basis: 'measured',
      format: formatBytes,
    },
  ];
}

function changeOf({ recorded, compiled, change }: Figure): string {
  if (change || !recorded) return change || '';
  const percent = Math.round((compiled / recorded - 1) * 100);
  return percent === 0 ? '0%' : `${percent > 0 ? '+' : '−'}${Math.abs(percent)}%`;
}

const shown = (value: number | null, { format }: Figure) =>
  value === null ? '–' : (format?.(value) ?? value.toLocaleString('en-US'));

export function Figures({ graph, plan }: PlanProps) {
  const figures = [
    ...modelledFigures({ graph, plan }),
    ...(cost.value ? measuredFigures(cost.value, graph.frames) : []),
  ];
  return (
    <>
      <Table
        label="Recorded against compiled"
        rows={figures}
        columns={[
          {
            title: `Over ${plural(graph.frames, 'frame')}`,
            cell: ({ name, hint }) => (
              <>
                {name} <small class="dim">{hint}</small>
              </>
            ),
          },
          { title: 'Recorded', numeric: true, cell: (figure) => shown(figure.recorded, figure) },
          { title: 'Compiled', numeric: true, cell: (figure) => <b>{shown(figure.compiled, figure)}</b> },
          { title: 'Change', numeric: true, cell: changeOf },
          { title: 'Basis', cell: ({ basis }) => <Mark basis={basis} /> },
        ]}
      />
      {fullWrites.value?.length ? (
        <p class="dim">
          A poison test found {plural(fullWrites.value.length, 'storage write')} to cover all that they bind, in the
          frames recorded. The graph now counts them as overwrites.
        </p>
      ) : null}
      {capture.value && !cost.value && (
        <div class="overview-offer">
          <span class="fill">Time this plan on the GPU to add measured figures.</span>
          <Button disabled={isRunning(MEASURING)} onClick={measure}>
            Time it
          </Button>
        </div>
      )}
    </>
  );
}
