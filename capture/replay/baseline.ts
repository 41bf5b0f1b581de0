/** The outputs of the recorded order, which other runs are held against, and which of them vary by themselves. */

import type { Graph, Root } from '../../core/graph/graph.ts';
import type { OutputDifference } from '../../core/results/verification.ts';
import type { Task } from '../../core/task.ts';
import { outputsOf } from './outputs.ts';
import type { Replay } from './replay.ts';
import { type Candidate, type Comparison, compareWithRun, runWindow, type WindowResult } from './window.ts';

/** A race need not show in one repeat. Before a difference is blamed on anything, it gets this many more chances. */
const EXTRA_REPEATS = 6;

export interface Baseline {
  readonly recorded: Candidate;
  readonly result: WindowResult;
  /** The first error of the recorded order, in any of its runs. */
  error(): string | null;
  /** By output, how it varied between equal runs. It grows as more runs are seen. */
  readonly unstable: ReadonlyMap<number, OutputDifference>;
  /** The differences in outputs that are not known to be unstable. */
  stable(comparison: Comparison): [number, OutputDifference][];
  /** Repeats the recorded order, in case instability explains these differences. */
  doubt(comparison: Comparison, task: Task): Promise<void>;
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
  let error = result.error;
  let extraRepeats = 0;

  const stable = ({ differences }: Comparison) => [...differences].filter(([index]) => !unstable.has(index));

  async function repeat(): Promise<void> {
    const comparison = await compareWithRun(recorded, result, unstable);
    error ??= comparison.error;
    for (const [index, difference] of comparison.differences) unstable.set(index, difference);
  }

  async function doubt(comparison: Comparison, { signal }: Task): Promise<void> {
    while (error === null && extraRepeats < EXTRA_REPEATS && stable(comparison).length > 0) {
      signal?.throwIfAborted();
      extraRepeats++;
      await repeat();
    }
  }

  async function test(candidate: Candidate, testTask: Task): Promise<Comparison> {
    testTask.signal?.throwIfAborted();
    if (error !== null) return { error, differences: new Map() };
    const first = await compareWithRun(candidate, result, unstable);
    await doubt(first, testTask);
    if (stable(first).length === 0) return first;
    const second = await compareWithRun(candidate, result, unstable);
    if (second.error !== null) return second;
    for (const [index, difference] of stable(first))
      if (!second.differences.has(index)) unstable.set(index, difference);
    return first;
  }

  if (error === null) await repeat();
  return { recorded, result, error: () => error, unstable, stable, doubt, test, close: result.close };
}
