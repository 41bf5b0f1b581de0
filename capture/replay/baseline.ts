/** The outputs of the recorded order, which other runs are held against, and which of them vary by themselves. */

import type { Graph, Root } from '../../core/graph/graph.ts';
import type { OutputDifference } from '../../core/results/verification.ts';
import type { Task } from '../../core/task.ts';
import { type Against, outputsOf } from './outputs.ts';
import type { Failure, Replay } from './replay.ts';
import { type Candidate, type Comparison, compareWithRun, failed, runWindow, type WindowResult } from './window.ts';

/**
 * A race need not show in one repeat, so it gets more chances before a difference is blamed on
 * anything else. A replay that differs can be run again, but the page ran only once.
 */
const EXTRA_REPEATS = { replay: 4, page: 16 };

export interface Baseline {
  readonly recorded: Candidate;
  readonly result: WindowResult;
  /** The first failure of the recorded order, in any of its runs. */
  failure(): Failure | null;
  /** By output, how it varied between equal runs. It grows as more runs are seen. */
  readonly unstable: ReadonlyMap<number, OutputDifference>;
  /** The differences in outputs that are not known to be unstable. */
  stable(comparison: Comparison): [number, OutputDifference][];
  /** Repeats the recorded order, in case instability explains these differences. */
  doubt(comparison: Comparison, against: Against, task: Task): Promise<void>;
  /** Runs a candidate. Any difference that stays stable has been doubted, and has come twice. */
  test(candidate: Candidate, task: Task): Promise<Comparison>;
  close(): void;
}

/** Runs the recorded order twice. */
export async function baselineOf(
  replay: Replay,
  graph: Graph,
  task: Task = {},
  roots: readonly Root[] = graph.roots,
): Promise<Baseline> {
  task.signal?.throwIfAborted();
  const recorded: Candidate = { replay, graph, schedule: {}, outputs: outputsOf(replay.capture, graph, roots) };
  const result = await runWindow(recorded);
  const unstable = new Map<number, OutputDifference>();
  let { failure } = result;
  let extraRepeats = 0;

  const stable = ({ differences }: Comparison) => [...differences].filter(([index]) => !unstable.has(index));

  async function repeat(): Promise<void> {
    const comparison = await compareWithRun(recorded, result, unstable);
    failure ??= comparison.failure;
    for (const [index, difference] of comparison.differences) unstable.set(index, difference);
  }

  async function doubt(comparison: Comparison, against: Against, { signal }: Task): Promise<void> {
    while (!failure && extraRepeats < EXTRA_REPEATS[against] && stable(comparison).length > 0) {
      signal?.throwIfAborted();
      extraRepeats++;
      await repeat();
    }
  }

  async function test(candidate: Candidate, testTask: Task): Promise<Comparison> {
    testTask.signal?.throwIfAborted();
    if (failure) return failed(failure);
    const first = await compareWithRun(candidate, result, unstable);
    await doubt(first, 'replay', testTask);
    if (stable(first).length === 0) return first;
    const second = await compareWithRun(candidate, result, unstable);
    if (second.failure) return second;
    for (const [index, difference] of stable(first))
      if (!second.differences.has(index)) unstable.set(index, difference);
    return first;
  }

  if (!failure) await repeat();
  return { recorded, result, failure: () => failure, unstable, stable, doubt, test, close: result.close };
}
