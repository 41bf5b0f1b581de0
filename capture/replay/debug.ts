import type { Plan } from '../../core/compiler/plan.ts';
import type { Graph, PassId } from '../../core/graph/graph.ts';
import { type Debugging, meets, type StopCondition } from '../../core/results/debugging.ts';
import type { Task } from '../../core/task.ts';
import type { Replay } from './replay.ts';
import { Stepper } from './stepper.ts';

export interface DebugOptions {
  /** Passes turned off by hand. */
  readonly skip?: readonly PassId[];
  /** By default the whole window runs. */
  readonly stopAt?: readonly StopCondition[];
}

/** Serialized execution from start to end. With no plan, each pass runs alone and in recorded order. */
export async function debug(
  replay: Replay,
  graph: Graph,
  plan: Plan | null,
  { skip = [], stopAt = [] }: DebugOptions = {},
  task: Task = {},
): Promise<Debugging> {
  const stepper = new Stepper(replay, graph, plan, skip);
  try {
    await stepper.run(stopAt, task);
  } finally {
    stepper.close();
  }
  const ran = stepper.outcomes.map((outcome, index) => {
    const { passes, label, state } = stepper.steps[index]!;
    return { ...outcome, at: { pass: passes[0]!, label }, state };
  });
  const first = (condition: StopCondition) => ran.find((step) => meets(step, condition));
  const [invalid, different] = [first('error'), first('difference')];
  const detail = first('non-finite')?.nonFinite[0];
  const nameOf = (resource: number) => graph.resources[resource]!.label;
  return {
    steps: ran.map(({ at, state, ms }) => ({ ...at, state, ms })),
    firstError: invalid ? { ...invalid.at, message: invalid.error! } : null,
    firstNonFinite: detail
      ? { pass: detail.pass, label: graph.passes[detail.pass]!.label, resource: nameOf(detail.resource), detail }
      : null,
    firstDifference: different ? { ...different.at, resource: nameOf(different.differing[0]!) } : null,
  };
}
