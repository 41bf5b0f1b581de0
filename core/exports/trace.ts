import type { Plan, TimedPass } from '../compiler/plan.ts';
import type { Graph } from '../graph/graph.ts';

const PROCESS = { pid: 1 };

/**
 * The modelled timeline in the Trace Event format, which Perfetto opens: a track a queue, and
 * fences as flows. A tiler's queue has a second track, since its two stages overlap.
 */
export function toTrace(graph: Graph, plan: Plan): string {
  const { passes, criticalPath } = plan.timeline;
  const critical = new Set(criticalPath);
  const tracks = new Map(plan.queues.map(({ name }, queue) => [2 * queue + 1, name]));
  const slices = new Map(passes.map((timed) => [timed.pass, slicesOf(timed)]));

  const work = passes.flatMap(({ pass, queue, bound, source }) => {
    const { label, kind, frame } = graph.passes[pass]!;
    const args = { pass, frame, bound, time: source, critical: critical.has(pass) };
    return slices.get(pass)!.map((slice) => {
      if (!tracks.has(slice.tid)) tracks.set(slice.tid, `${plan.queues[queue]!.name}, fragment stage`);
      return { ph: 'X', name: label, cat: kind, ...PROCESS, ...slice, args };
    });
  });

  // A flow binds to the slice that encloses its time.
  const middle = ({ tid, ts, dur }: Slice) => ({ tid, ts: ts + dur / 2 });
  const flows = plan.fences.flatMap(({ signal, wait, value }, id) => {
    const flow = { name: `fence ${value}`, cat: 'fence', id, ...PROCESS };
    return [
      { ph: 's', ...flow, ...middle(slices.get(signal)!.at(-1)!) },
      { ph: 'f', bp: 'e', ...flow, ...middle(slices.get(wait)!.at(-1)!) },
    ];
  });

  const names = [
    {
      ph: 'M',
      name: 'process_name',
      ...PROCESS,
      args: { name: `Passgraph: ${plan.options.target} target (modelled)` },
    },
    ...[...tracks].map(([tid, name]) => ({ ph: 'M', name: 'thread_name', ...PROCESS, tid, args: { name } })),
  ];
  return `${JSON.stringify({ displayTimeUnit: 'ms', traceEvents: [...names, ...work, ...flows] })}\n`;
}

interface Slice {
  readonly tid: number;
  /** Both in microseconds. */
  readonly ts: number;
  readonly dur: number;
}

function slicesOf({ queue, start, end, vertexEnd = start, fragmentStart }: TimedPass): Slice[] {
  // Whole nanoseconds keep neighbours from overlapping by a rounding error, which Perfetto drops.
  const slice = (tid: number, from: number, to: number) => {
    const [first, last] = [Math.round(from * 1e6), Math.round(to * 1e6)];
    return { tid, ts: first / 1000, dur: Math.max(0, last - first - 1) / 1000 };
  };
  if (fragmentStart === undefined) return [slice(2 * queue + 1, start, end)];
  // The vertex work of a merged run counts toward its first pass.
  const vertex = vertexEnd > start ? [slice(2 * queue + 1, start, vertexEnd)] : [];
  return [...vertex, slice(2 * queue + 2, fragmentStart, end)];
}
