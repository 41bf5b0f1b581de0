/** Runs the whole window once and keeps a snapshot of each output. */

import { messageOf } from '../../core/errors.ts';
import type { Graph, PassId } from '../../core/graph/graph.ts';
import { rootWriters } from '../../core/graph/link.ts';
import type { OutputDifference } from '../../core/results/verification.ts';
import { readPieces } from '../contents/read.ts';
import { createEncoding } from './encoding.ts';
import { type Execution, type Schedule, startExecution } from './execution.ts';
import { comparableBytes, differenceOf, type Output } from './outputs.ts';
import { buffersOf, type Snapshot, takeSnapshot } from './regions.ts';
import { catchErrors, type Replay } from './replay.ts';
import { createTally } from './tally.ts';

/** One way to run a window. */
export interface Candidate {
  readonly replay: Replay;
  readonly graph: Graph;
  readonly schedule: Schedule;
  readonly outputs: readonly Output[];
}

export interface WindowResult {
  /** A validation error or a lost device. The snapshots then mean nothing. */
  readonly error: string | null;
  /** By output. */
  readonly snapshots: readonly Snapshot[];
  close(): void;
}

export interface Comparison {
  readonly error: string | null;
  /** By the index of the output. */
  readonly differences: ReadonlyMap<number, OutputDifference>;
}

/** Encodes every step, and a snapshot of each output as soon as the last of its writers has run. */
function encodeWindow(execution: Execution, { graph, outputs }: Candidate, snapshots: Snapshot[]): void {
  const stepOf = new Map<PassId, number>(execution.steps.flatMap((step, index) => step.map((pass) => [pass, index])));
  const running = graph.passes.filter(({ id }) => stepOf.has(id));
  const writers = rootWriters(
    running,
    outputs.map(({ root }) => root),
  );
  const due = Array.from({ length: execution.steps.length + 1 }, (): number[] => []);
  writers.forEach((passes, index) => {
    due[passes.reduce((last, pass) => Math.max(last, stepOf.get(pass)! + 1), 0)]!.push(index);
  });
  due.forEach((indices, stepsDone) => {
    if (stepsDone > 0) execution.encode(execution.steps[stepsDone - 1]!);
    for (const index of indices) {
      const frame = graph.passes[writers[index]!.at(-1) ?? -1]?.frame ?? 0;
      snapshots[index] = takeSnapshot(execution, outputs[index]!.region, frame);
    }
  });
  execution.encoding.submit();
}

export async function runWindow(candidate: Candidate): Promise<WindowResult> {
  const execution = startExecution(candidate.replay, candidate.graph, candidate.schedule);
  const snapshots: Snapshot[] = [];
  try {
    const error = await catchErrors(candidate.replay, () => encodeWindow(execution, candidate, snapshots));
    return { error, snapshots, close: () => buffersOf(snapshots).forEach((buffer) => buffer.destroy()) };
  } finally {
    execution.close();
  }
}

const bytesOf = (snapshot: Snapshot) => readPieces(snapshot.device, snapshot);

/** Reading back fails where the device is lost or memory runs out. */
async function collect(replay: Replay, compare: () => Promise<(OutputDifference | null)[]>): Promise<Comparison> {
  try {
    const found = (await compare()).flatMap((difference, index) => (difference ? [[index, difference] as const] : []));
    return { error: null, differences: new Map(found) };
  } catch (error) {
    const lost = replay.lost();
    return { error: lost === null ? messageOf(error) : `The device was lost: ${lost}`, differences: new Map() };
  }
}

/** Only outputs that the GPU finds to differ are read back. Those in `ignored` are left out. */
export async function compareWithRun(
  candidate: Candidate,
  reference: WindowResult,
  ignored: ReadonlyMap<number, unknown>,
): Promise<Comparison> {
  const { replay, outputs } = candidate;
  const result = await runWindow(candidate);
  try {
    if (result.error !== null) return { error: result.error, differences: new Map() };
    return await collect(replay, async () => {
      const encoding = createEncoding();
      const tally = createTally(encoding);
      const pairs = outputs.map((_, index) => [reference.snapshots[index]!, result.snapshots[index]!] as const);
      let differs: (() => boolean)[] = [];
      const error = await catchErrors(replay, () => {
        differs = pairs.map((pair, index) => (ignored.has(index) ? () => false : tally.differs(...pair)));
        encoding.submit();
      });
      if (error !== null) throw new Error(error);
      await tally.read();
      return Promise.all(
        pairs.map(async ([a, b], index) => {
          if (!differs[index]!()) return null;
          return differenceOf(outputs[index]!, 'replay', ...(await Promise.all([bytesOf(a), bytesOf(b)])));
        }),
      );
    });
  } finally {
    result.close();
  }
}

export async function compareWithPage({ replay, outputs }: Candidate, result: WindowResult): Promise<Comparison> {
  if (result.error !== null) return { error: result.error, differences: new Map() };
  return collect(replay, () =>
    Promise.all(
      outputs.map(async (output, index) => {
        if (comparableBytes(output, 'page') === 0) return null;
        return differenceOf(output, 'page', output.pageBytes!, await bytesOf(result.snapshots[index]!));
      }),
    ),
  );
}
