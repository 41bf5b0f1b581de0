/** What the `passgraph` command runs in its browser. */

import type { Plan } from '../../core/compiler/plan.ts';
import type { Both } from '../../core/diff/difference.ts';
import type { Finding } from '../../core/findings/finding.ts';
import type { Graph } from '../../core/graph/graph.ts';
import { reconstruct } from '../../core/graph/reconstruct.ts';
import { readCapture } from '../../core/pgcap/read.ts';
import type { Task } from '../../core/task.ts';
import { findFullWrites } from './coverage.ts';
import { debug, type DebugOptions } from './debug.ts';
import { compareReplays, type CompareOptions } from './divergence.ts';
import { scanNonFinite } from './non-finite.ts';
import { proveAll } from './prove.ts';
import { openReplay, type Replay } from './replay.ts';
import { compareCost, timePasses } from './timing.ts';
import { verify, type VerifyOptions } from './verify.ts';

const replays = new Map<string, Promise<Replay>>();

function replayOf(url: string, task: Task): Promise<Replay> {
  const open = async () => openReplay(await readCapture((await fetch(url)).body!, task), task);
  if (!replays.has(url)) replays.set(url, open());
  return replays.get(url)!;
}

interface Subject {
  /** The URL of the capture file. */
  readonly file: string;
  readonly graph: Graph;
}

export const jobs = {
  verify: async ({ file, graph, plan, options }: Subject & { plan: Plan; options: VerifyOptions }, task: Task) =>
    verify(await replayOf(file, task), graph, plan, options, task),

  fullWrites: async ({ file, graph }: Subject, task: Task) => findFullWrites(await replayOf(file, task), graph, task),

  time: async ({ file, graph }: Subject, task: Task) => timePasses(await replayOf(file, task), graph, task),

  cost: async ({ file, graph, plan }: Subject & { plan: Plan }, task: Task) =>
    compareCost(await replayOf(file, task), graph, plan, task),

  nonFinite: async ({ file, graph }: Subject, task: Task) => scanNonFinite(await replayOf(file, task), graph, task),

  prove: async ({ file, graph, findings }: Subject & { findings: readonly Finding[] }, task: Task) =>
    proveAll(await replayOf(file, task), graph, findings, task),

  debug: async ({ file, graph, plan, options }: Subject & { plan: Plan | null; options: DebugOptions }, task: Task) =>
    debug(await replayOf(file, task), graph, plan, options, task),

  async diff({ files, options }: { files: Both<string>; options: CompareOptions }, task: Task) {
    const sideOf = async (file: string) => {
      const replay = await replayOf(file, task);
      return { replay, graph: reconstruct(replay.capture) };
    };
    const a = await sideOf(files.a);
    return compareReplays({ a, b: files.b === files.a ? a : await sideOf(files.b) }, options, task);
  },
};

export type Jobs = typeof jobs;
