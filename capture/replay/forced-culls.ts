/**
 * A culled pass would not have run before the window either. In a still scene its earlier results
 * are among the initial contents, where they would make it look needless.
 */

import type { Capture } from '../../core/capture/capture.ts';
import type { Plan } from '../../core/compiler/plan.ts';
import type { Graph, Root } from '../../core/graph/graph.ts';
import { rootWriters } from '../../core/graph/link.ts';
import type { Task } from '../../core/task.ts';
import { findFullWrites } from './coverage.ts';
import { bytesIn } from './outputs.ts';
import { type Region, regionsOf } from './regions.ts';
import type { Replay } from './replay.ts';

/** What a forced cull replaces whole and is the last to write. Any other part may hold the work of others. */
async function leftByForcedCulls(replay: Replay, graph: Graph, plan: Plan, task: Task): Promise<Region[]> {
  const forced = new Set(plan.options.forceCull);
  const writes = [...forced].flatMap((pass) =>
    graph.passes[pass]!.accesses.filter(({ resource }) => !graph.resources[resource]!.transient).map((access) => ({
      ...access,
      pass,
    })),
  );
  const isPartial = writes.some(({ mode, usage }) => mode === 'write' && usage === 'storage');
  const full = isPartial ? await findFullWrites(replay, graph, task) : [];
  const whole = writes.filter(
    ({ mode, pass, resource }) =>
      mode === 'overwrite' ||
      (mode === 'write' && full.some((write) => write.pass === pass && write.resource === resource)),
  );
  const atEnd = { kind: 'carried', frame: graph.frames - 1, position: graph.passes.length } as const;
  const lastWriters = rootWriters(
    graph.passes,
    whole.map((span): Root => ({ ...span, ...atEnd })),
  );
  return whole
    .filter((_, index) => lastWriters[index]!.every((pass) => forced.has(pass)))
    .flatMap((span) => regionsOf(graph, span));
}

function blanked(capture: Capture, graph: Graph, regions: readonly Region[]): Capture {
  // Equal contents may share one blob, so a changed one is added and not replaced.
  const blobs = [...capture.blobs];
  const initial = capture.initial.map((contents) => {
    const own = regions.filter(({ resource }) => graph.resources[resource]!.object === contents.object);
    if (own.length === 0) return contents;
    const bytes = blobs[contents.data]!.slice();
    for (const region of own) bytesIn(contents, bytes, region)?.fill(0);
    return { ...contents, data: blobs.push(bytes) - 1 };
  });
  return { ...capture, initial, blobs };
}

/** The replay as it would start had the plan's forced culls never run. */
export async function withoutForcedCulls(replay: Replay, graph: Graph, plan: Plan, task: Task): Promise<Replay> {
  const regions = await leftByForcedCulls(replay, graph, plan, task);
  return regions.length === 0 ? replay : { ...replay, capture: blanked(replay.capture, graph, regions) };
}
