import type { Replayed } from '../../capture/replay/diff-probes.ts';
import { compareReplays, type CompareOptions } from '../../capture/replay/divergence.ts';
import { readVersion } from '../../capture/replay/inspect.ts';
import type { Capture } from '../../core/capture/capture.ts';
import type { Both, Diff, ImageAddress } from '../../core/diff/difference.ts';
import { InputError } from '../../core/errors.ts';
import type { Graph } from '../../core/graph/graph.ts';
import { reconstruct } from '../../core/graph/reconstruct.ts';
import { readCapture } from '../../core/pgcap/read.ts';
import type { Task } from '../../core/task.ts';
import type { TexelImage } from '../../core/texels/decode.ts';
import { lasting } from '../lasting-options.ts';
import { replayQueue, type ReplayQueue } from '../worker/replay-queue.ts';
import type { Jobs, Workspace } from '../worker/workspace.ts';
import { picturesOf, type Pictures } from './pictures.ts';

/** The earlier side. Null where two frames of the open capture are compared. */
let other: { readonly graph: Graph; readonly replays: ReplayQueue } | null = null;

function withSides<T>(
  { graph, withReplay }: Workspace,
  task: Task,
  work: (sides: Both<Replayed>) => Promise<T>,
): Promise<T> {
  const earlier = other;
  return withReplay(task, (replay) => {
    const b = { replay, graph };
    if (!earlier) return work({ a: b, b });
    return earlier.replays.run(task, (before) => work({ a: { replay: before, graph: earlier.graph }, b }));
  });
}

async function imageAt({ replay, graph }: Replayed, address: ImageAddress, task: Task): Promise<TexelImage> {
  const version = await readVersion(replay, graph, address, task);
  if (version.kind !== 'texture') throw new InputError('A buffer has no picture.');
  return version.image;
}

export const jobs = {
  async choose(_, source: Capture | Blob | null, task): Promise<void> {
    const capture = source instanceof Blob ? await readCapture(source, task) : source;
    const next = capture && { graph: reconstruct(capture), replays: replayQueue(capture) };
    task.signal?.throwIfAborted();
    other?.replays.close();
    other = next;
  },

  compare(workspace, options: CompareOptions, task): Promise<Diff> {
    const compile = lasting(workspace.plan.options);
    return withSides(workspace, task, (sides) => compareReplays(sides, { ...options, compile }, task));
  },

  pictures(
    workspace,
    { images, tolerance }: { images: Both<ImageAddress>; tolerance: number },
    task,
  ): Promise<Pictures> {
    return withSides(workspace, task, async ({ a, b }) =>
      picturesOf({ a: await imageAt(a, images.a, task), b: await imageAt(b, images.b, task) }, tolerance),
    );
  },
} satisfies Jobs;
