/** Measures passes, and whole windows, on the GPU. */

import { BufferUsage } from '../../core/capture/usage.ts';
import type { Plan } from '../../core/compiler/plan.ts';
import { InputError } from '../../core/errors.ts';
import type { Graph, PassId } from '../../core/graph/graph.ts';
import type { Cost, CostComparison, PassTimes, Sample } from '../../core/results/timing.ts';
import type { Task } from '../../core/task.ts';
import { firstLine } from '../../core/text.ts';
import { readBuffer } from '../contents/read.ts';
import { QUERY_BYTES } from './commands.ts';
import { type Execution, startExecution, type Step } from './execution.ts';
import { deviceOf, recordedFor } from './recorded.ts';
import { catchErrors, type Replay } from './replay.ts';
import type { Candidate } from './window.ts';

type Clock = PassTimes['clock'];
type Timed = Omit<Candidate, 'outputs'>;

export interface TimingOptions {
  readonly repeats?: number;
  /** Timestamp queries by default, where the adapter has them. They do not see uploads or the cost of a submit. */
  readonly clock?: Clock;
}

const MAX_QUERIES = 4096;
/** Coarse timestamps can repeat exactly, so a spread of zero does not mean that there is no noise. */
const NOISE_FLOOR = 0.02;

export function sampleOf(values: readonly number[]): Sample {
  const sorted = values.toSorted((a, b) => a - b);
  function quantile(share: number): number {
    const at = share * (sorted.length - 1);
    const below = sorted[Math.floor(at)]!;
    return below + (sorted[Math.ceil(at)]! - below) * (at % 1);
  }
  return { median: quantile(0.5), spread: quantile(0.75) - quantile(0.25) };
}

export function withinNoise(before: Sample, after: Sample): boolean {
  const noise = Math.max(before.spread + after.spread, NOISE_FLOOR * before.median);
  return Math.abs(before.median - after.median) <= noise;
}

function clockOf(replay: Replay, { clock }: TimingOptions): Clock {
  const hasQueries = replay.devices.every((device) => device.features.has('timestamp-query'));
  return hasQueries ? (clock ?? 'timestamp-query') : 'wall-clock';
}

async function checked(replay: Replay, work: () => void): Promise<void> {
  const error = await catchErrors(replay, work);
  if (error !== null) throw new InputError(`The frame cannot be timed, since its replay fails: ${firstLine(error)}`);
}

async function wallClock(replay: Replay, execution: Execution, steps: readonly Step[]): Promise<number> {
  const start = performance.now();
  await checked(replay, () => {
    for (const step of steps) execution.encode(step);
    execution.encoding.submit();
  });
  return performance.now() - start;
}

/** Milliseconds by step. An upload is not on the GPU's clock, and a clock may run backwards: both give NaN. */
async function timestamps({ replay, graph, schedule }: Timed, execution: Execution): Promise<number[]> {
  const { encoding } = execution;
  const cleared = new Set(schedule.plan?.clears.map(({ before }) => before));
  const sets: { device: GPUDevice; querySet: GPUQuerySet; steps: number[] }[] = [];
  let resolved: GPUBuffer[] = [];

  function encodeTimed(step: Step, index: number): void {
    const pass = graph.passes[step[0]!]!;
    if (pass.kind === 'upload') return execution.encode(step);
    const device = replay.devices[deviceOf(replay.capture, recordedFor(replay.capture, pass))]!;
    let set = sets.findLast((each) => each.device === device);
    if (!set || set.steps.length * 2 === MAX_QUERIES) {
      const count = Math.min(MAX_QUERIES, execution.steps.length * 2);
      sets.push((set = { device, querySet: device.createQuerySet({ type: 'timestamp', count }), steps: [] }));
    }
    const begin = { querySet: set.querySet, beginningOfPassWriteIndex: set.steps.length * 2 };
    const end = { querySet: set.querySet, endOfPassWriteIndex: set.steps.length * 2 + 1 };
    set.steps.push(index);
    if (pass.kind !== 'copy' && !cleared.has(pass.id)) {
      return execution.encode(step, { timestampWrites: { ...begin, ...end } });
    }
    // Only passes take timestamps, so other work stands between two empty ones.
    encoding.computePass(device, begin, { timestampWrites: begin });
    execution.encode(step);
    encoding.computePass(device, end, { timestampWrites: end });
  }

  try {
    await checked(replay, () => {
      execution.steps.forEach(encodeTimed);
      resolved = sets.map(({ device, querySet, steps }) => {
        const usage = BufferUsage.QUERY_RESOLVE | BufferUsage.COPY_SRC;
        const buffer = device.createBuffer({ size: steps.length * 2 * QUERY_BYTES, usage });
        encoding.encoder(device).resolveQuerySet(querySet, 0, steps.length * 2, buffer, 0);
        return buffer;
      });
      encoding.submit();
    });
    const times = execution.steps.map(() => NaN);
    for (const [index, { device, steps }] of sets.entries()) {
      const ticks = new BigUint64Array((await readBuffer(device, resolved[index]!)).buffer);
      steps.forEach((step, slot) => {
        const [begin, end] = [ticks[slot * 2]!, ticks[slot * 2 + 1]!];
        if (begin > 0n && end >= begin) times[step] = Number(end - begin) / 1e6;
      });
    }
    return times;
  } finally {
    for (const object of [...resolved, ...sets.map(({ querySet }) => querySet)]) object.destroy();
  }
}

/** An untimed run first makes every object, so that no timed one pays for it. */
async function warmUp({ replay, graph, schedule }: Timed, opened: Execution[]): Promise<Execution> {
  const execution = startExecution(replay, graph, schedule);
  opened.push(execution);
  await wallClock(replay, execution, execution.steps);
  return execution;
}

/** The time of each pass of the recorded order. Uploads have none. */
export async function timePasses(
  replay: Replay,
  graph: Graph,
  task: Task = {},
  options: TimingOptions = {},
): Promise<PassTimes> {
  const { repeats = 5 } = options;
  const clock = clockOf(replay, options);
  const timed = { replay, graph, schedule: {} };
  const opened: Execution[] = [];
  try {
    const execution = await warmUp(timed, opened);
    const rounds: number[][] = [];
    for (let done = 0; done < repeats; done++) {
      task.signal?.throwIfAborted();
      task.onProgress?.({ stage: 'Timing passes', done, total: repeats });
      await checked(replay, execution.rewind);
      rounds.push(
        clock === 'timestamp-query' ? await timestamps(timed, execution) : await stepByStep(timed, execution),
      );
    }
    const passes: Record<PassId, Sample> = {};
    execution.steps.forEach(([pass], index) => {
      const values = rounds.map((times) => times[index]!).filter(Number.isFinite);
      if (values.length > 0) passes[pass!] = sampleOf(values);
    });
    return { clock, repeats, passes };
  } finally {
    for (const execution of opened) execution.close();
  }
}

/** As `timestamps`, by waiting for the GPU after each step. The wait for no work at all is taken off. */
async function stepByStep({ replay, graph }: Timed, execution: Execution): Promise<number[]> {
  const roundTrip = await wallClock(replay, execution, []);
  const times: number[] = [];
  for (const step of execution.steps) {
    const elapsed = await wallClock(replay, execution, [step]);
    times.push(graph.passes[step[0]!]!.kind === 'upload' ? NaN : Math.max(0, elapsed - roundTrip));
  }
  return times;
}

/** The two take turns, so that a change in the machine's load falls on both. */
export async function compareCosts(
  before: Timed,
  after: Timed,
  task: Task = {},
  options: TimingOptions = {},
): Promise<CostComparison> {
  const { repeats = 7 } = options;
  const clock = clockOf(before.replay, options);
  const opened: Execution[] = [];

  async function open(timed: Timed) {
    const execution = await warmUp(timed, opened);
    const totals: number[] = [];
    return {
      async measure(): Promise<void> {
        await checked(timed.replay, execution.rewind);
        const times =
          clock === 'timestamp-query'
            ? await timestamps(timed, execution)
            : [await wallClock(timed.replay, execution, execution.steps)];
        totals.push(times.filter(Number.isFinite).reduce((sum, ms) => sum + ms, 0));
      },
      cost: (): Cost => ({ time: sampleOf(totals), allocatedBytes: execution.allocatedBytes() }),
    };
  }

  try {
    const sides = [await open(before), await open(after)];
    for (let done = 0; done < repeats; done++) {
      task.signal?.throwIfAborted();
      task.onProgress?.({ stage: 'Measuring cost', done, total: repeats });
      for (const side of done % 2 === 0 ? sides : sides.toReversed()) await side.measure();
    }
    const [first, second] = [sides[0]!.cost(), sides[1]!.cost()];
    return { clock, before: first, after: second, withinNoise: withinNoise(first.time, second.time) };
  } finally {
    for (const execution of opened) execution.close();
  }
}

/** The recorded window against the plan, run on one queue with its objects really shared. */
export function compareCost(replay: Replay, graph: Graph, plan: Plan, task?: Task, options?: TimingOptions) {
  return compareCosts({ replay, graph, schedule: {} }, { replay, graph, schedule: { plan } }, task, options);
}
