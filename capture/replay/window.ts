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
import { catchFailure, type Failure, lossOf, type Replay } from './replay.ts';
import { createTally } from './tally.ts';

/** One way to run a window. */
export interface Candidate {
  readonly replay: Replay;
  readonly graph: Graph;
  readonly schedule: Schedule;
  readonly outputs: readonly Output[];
}

export interface WindowResult {
  /** After a failure the snapshots mean nothing. */
  readonly failure: Failure | null;
  /** By output. */
  readonly snapshots: readonly Snapshot[];
  close(): void;
}

export interface Comparison {
  readonly failure: Failure | null;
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

/** `then` encodes more work on the snapshots. Each wait for the GPU can cost as much as a small frame, so there is one. */
export async function runWindow(
  candidate: Candidate,
  then?: (snapshots: readonly Snapshot[]) => void,
): Promise<WindowResult> {
  const execution = startExecution(candidate.replay, candidate.graph, candidate.schedule);
  const snapshots: Snapshot[] = [];
  try {
    const failure = await catchFailure(candidate.replay, () => {
      encodeWindow(execution, candidate, snapshots);
      then?.(snapshots);
    });
    return { failure, snapshots, close: () => buffersOf(snapshots).forEach((buffer) => buffer.destroy()) };
  } finally {
    execution.close();
  }
}

const bytesOf = (snapshot: Snapshot) => readPieces(snapshot.device, snapshot);

export function failed(failure: Failure): Comparison {
  return { failure, differences: new Map() };
}

/** Reading back fails where the device is lost or memory runs out. */
async function collect(replay: Replay, compare: () => Promise<(OutputDifference | null)[]>): Promise<Comparison> {
  try {
    const found = (await compare()).flatMap((difference, index) => (difference ? [[index, difference] as const] : []));
    return { failure: null, differences: new Map(found) };
  } catch (error) {
    return failed(lossOf(replay) ?? { message: messageOf(error), invalid: false });
  }
}

/** Only outputs that the GPU finds to differ are read back. Those in `ignored` are left out. */
export async function compareWithRun(
  candidate: Candidate,
  reference: WindowResult,
  ignored: ReadonlyMap<number, unknown>,
): Promise<Comparison> {
  let flagged: Promise<boolean[]> | undefined;
  const result = await runWindow(candidate, (snapshots) => {
    const encoding = createEncoding();
    const tally = createTally(encoding);
    const flags = snapshots.map((snapshot, index) =>
      ignored.has(index) ? () => false : tally.differs(reference.snapshots[index]!, snapshot),
    );
    encoding.submit();
    flagged = tally.read().then(() => flags.map((flag) => flag()));
    // Where the run fails as well, its own error is the one to report.
    flagged.catch(() => {});
  });
  async function compareFlagged(isFlagged: boolean, index: number): Promise<OutputDifference | null> {
    if (!isFlagged) return null;
    const [a, b] = await Promise.all([bytesOf(reference.snapshots[index]!), bytesOf(result.snapshots[index]!)]);
    return differenceOf(candidate.outputs[index]!, 'replay', a, b);
  }
  try {
    if (result.failure) return failed(result.failure);
    return await collect(candidate.replay, async () => Promise.all((await flagged!).map(compareFlagged)));
  } finally {
    result.close();
  }
}

export async function compareWithPage({ replay, outputs }: Candidate, result: WindowResult): Promise<Comparison> {
  if (result.failure) return failed(result.failure);
  return collect(replay, () =>
    Promise.all(
      outputs.map(async (output, index) => {
        if (comparableBytes(output, 'page') === 0) return null;
        return differenceOf(output, 'page', output.pageBytes!, await bytesOf(result.snapshots[index]!));
      }),
    ),
  );
}
