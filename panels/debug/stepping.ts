/** The worker's stepper, which lives from job to job. */

import type { Replay } from '../../capture/replay/replay.ts';
import { Stepper } from '../../capture/replay/stepper.ts';
import type { Plan } from '../../core/compiler/plan.ts';
import type { Graph, PassId } from '../../core/graph/graph.ts';
import type { Workspace } from '../worker/workspace.ts';

export interface Setup {
  readonly order: 'recorded' | 'plan';
  readonly skip: readonly PassId[];
}

const held = new WeakMap<Replay, { graph: Graph; plan: Plan | null; skip: string; stepper: Stepper }>();

export function stepperFor(workspace: Workspace, replay: Replay, setup: Setup): Stepper {
  const wanted = {
    graph: workspace.graph,
    plan: setup.order === 'plan' ? workspace.plan : null,
    skip: `${setup.skip}`,
  };
  const last = held.get(replay);
  if (last?.graph === wanted.graph && last.plan === wanted.plan && last.skip === wanted.skip) return last.stepper;
  const stepper = new Stepper(replay, wanted.graph, wanted.plan, setup.skip);
  last?.stepper.close();
  held.set(replay, { ...wanted, stepper });
  return stepper;
}
