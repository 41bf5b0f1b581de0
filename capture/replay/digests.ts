/** A hash of all that each pass wrote, for finding the pass at which two runs part. */

import type { Graph, PassId, ResourceId } from '../../core/graph/graph.ts';
import type { Task } from '../../core/task.ts';
import { type Schedule, startExecution, type Step } from './execution.ts';
import { buffersOf, regionsOf, takeSnapshot } from './regions.ts';
import { catchErrors, type Replay } from './replay.ts';
import { createTally } from './tally.ts';

/** Waiting this often bounds the snapshots that the GPU holds at once. */
const STEPS_IN_FLIGHT = 8;

export interface Trace {
  /** Has the passes that ran, in that order. It is empty after an error. */
  readonly digests: ReadonlyMap<PassId, ReadonlyMap<ResourceId, string>>;
  readonly firstError: { readonly pass: PassId; readonly message: string } | null;
}

export async function traceWrites(replay: Replay, graph: Graph, schedule: Schedule, task: Task = {}): Promise<Trace> {
  const execution = startExecution(replay, graph, schedule);
  const tally = createTally(execution.encoding);
  const pending: { pass: PassId; resource: ResourceId; digest: () => string }[] = [];

  function runAndHash(step: Step): void {
    execution.encode(step);
    for (const { id, frame, accesses } of step.map((pass) => graph.passes[pass]!)) {
      const regions = accesses.filter(({ mode }) => mode !== 'read').flatMap((access) => regionsOf(graph, access));
      for (const region of regions.filter(({ kind }) => kind !== 'queries')) {
        const snapshot = takeSnapshot(execution, region, frame);
        pending.push({ pass: id, resource: region.resource, digest: tally.digest(snapshot) });
        execution.encoding.release(buffersOf([snapshot]));
      }
    }
    execution.encoding.submit();
  }

  try {
    for (let first = 0; first < execution.steps.length; first += STEPS_IN_FLIGHT) {
      task.signal?.throwIfAborted();
      const steps = execution.steps.slice(first, first + STEPS_IN_FLIGHT);
      const errors = await Promise.all(steps.map((step) => catchErrors(replay, () => runAndHash(step))));
      const failed = errors.findIndex((error) => error !== null);
      if (failed >= 0)
        return { digests: new Map(), firstError: { pass: steps[failed]![0]!, message: errors[failed]! } };
    }
    await tally.read();
    const digests = new Map(execution.steps.flat().map((pass) => [pass, new Map<ResourceId, string>()]));
    for (const { pass, resource, digest } of pending) {
      const written = digests.get(pass)!;
      written.set(resource, `${written.get(resource) ?? ''}${digest()};`);
    }
    return { digests, firstError: null };
  } finally {
    execution.close();
  }
}
