/** The units of work that can move to another queue. */

import type { Pass } from '../graph/graph.ts';
import type { PassCost } from './costs.ts';
import { firstOf, type Schedule, type StepId } from './schedule.ts';

/** One transfer, or dispatches in a row of which each builds on those before. Many small ones pay for one fence. */
export interface Chain {
  readonly steps: readonly StepId[];
  readonly ms: number;
  /** Its first pass. All of them have this one's kind and queue flag. */
  readonly head: Pass;
}

export function findChains({ steps, needs }: Schedule, costs: readonly PassCost[]): Chain[] {
  const chains: Chain[] = [];
  let open: { steps: StepId[]; ms: number; head: Pass } | undefined;
  steps.forEach((step, id) => {
    const pass = firstOf(step);
    const { ms } = costs[pass.id]!;
    if (pass.kind === 'compute') {
      const continues =
        open?.head.frame === pass.frame &&
        open.head.flags?.queue === pass.flags?.queue &&
        needs[id]!.some((need) => need >= open!.steps[0]! && firstOf(steps[need]!).kind === 'compute');
      if (!open || !continues) chains.push((open = { steps: [], ms: 0, head: pass }));
      open.steps.push(id);
      open.ms += ms;
      return;
    }
    if (pass.kind !== 'render') chains.push({ steps: [id], ms, head: pass });
    if (pass.kind !== 'upload') open = undefined;
  });
  return chains;
}

/** Gathers the chains that do the same work in different frames, so that they are treated alike. */
export function acrossFrames(chains: readonly Chain[]): Chain[][] {
  const byLabel = new Map<string, { frame: number; seen: number; groups: Chain[][] }>();
  const groups: Chain[][] = [];
  for (const chain of chains) {
    const { label, frame } = chain.head;
    let entry = byLabel.get(label);
    if (!entry) byLabel.set(label, (entry = { frame, seen: 0, groups: [] }));
    if (entry.frame !== frame) Object.assign(entry, { frame, seen: 0 });
    if (entry.seen === entry.groups.length) groups.push((entry.groups[entry.seen] = []));
    entry.groups[entry.seen++]!.push(chain);
  }
  return groups;
}
