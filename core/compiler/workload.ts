/** A schedule as the simulator sees it. It is made once and run under many queue assignments. */

import type { Edge, Graph, Pass } from '../graph/graph.ts';
import { type PassCost, quantized, spanBytes } from './costs.ts';
import type { AttachmentChange } from './plan.ts';
import { firstOf, type Schedule, type StepId } from './schedule.ts';
import type { Target } from './targets.ts';

export interface Job {
  /** After what merging and tightening save. */
  readonly ms: number;
  /** The part of `ms` in a tiler's fragment stage; 0 for all other work. */
  readonly fragmentMs: number;
  readonly bound: PassCost['bound'];
  readonly priority: 'high' | 'default' | undefined;
  readonly needs: readonly StepId[];
  /** Those of `needs` that a tiler's vertex work must wait for too. */
  readonly vertexNeeds: readonly StepId[];
}

export interface Workload {
  readonly target: Target;
  /** By step. */
  readonly jobs: readonly Job[];
}

export function workloadOf(
  graph: Graph,
  schedule: Schedule,
  edges: readonly Edge[],
  changes: readonly AttachmentChange[],
  costs: readonly PassCost[],
  target: Target,
): Workload {
  const savedBytes = new Float64Array(schedule.steps.length);
  for (const { pass, slot, load, store } of changes) {
    const attachment = graph.passes[pass]!.attachments.find((each) => each.slot === slot)!;
    const bytes = spanBytes(graph.resources[attachment.resource]!, attachment);
    savedBytes[schedule.stepOf[pass]!]! += (load ? bytes : 0) + (store ? bytes : 0);
  }
  const early = target.tiled ? vertexNeedsOf(graph, schedule, edges) : schedule.needs;

  const jobs = schedule.steps.map((step, id): Job => {
    const first = firstOf(step);
    let [whole, vertexMs, longest] = [0, 0, costs[first.id]!];
    for (const pass of step) {
      const cost = costs[pass.id]!;
      whole += cost.ms;
      vertexMs += cost.ms * cost.vertexShare;
      if (cost.ms > longest.ms) longest = cost;
    }
    // Each seam of a merged run spares a store and a load. A pass does more than move bytes, so half its time stays.
    const seams = step.length > 1 ? 2 * (step.length - 1) * writtenBytes(graph, first) : 0;
    const ms = quantized(whole - Math.min(whole / 2, (savedBytes[id]! + seams) / target.bytesPerMs));
    const staged = target.tiled && first.kind === 'render' && whole > 0;
    return {
      ms,
      fragmentMs: staged ? quantized(ms * (1 - vertexMs / whole)) : 0,
      bound: longest.bound,
      priority: first.flags?.priority,
      needs: schedule.needs[id]!,
      vertexNeeds: staged ? early[id]! : schedule.needs[id]!,
    };
  });
  return { target, jobs };
}

function writtenBytes({ resources }: Graph, { attachments }: Pass): number {
  return attachments.reduce((sum, each) => sum + (each.store ? spanBytes(resources[each.resource]!, each) : 0), 0);
}

function vertexNeedsOf({ passes }: Graph, { steps, stepOf }: Schedule, edges: readonly Edge[]): StepId[][] {
  const needs = steps.map((): StepId[] => []);
  // A pass with thousands of edges must not have its accesses searched for each.
  const usedEarlyBy = new Map<number, number>();
  let marked = -1;
  for (const { from, to, resource } of edges) {
    if (passes[to]!.kind !== 'render' || stepOf[from] === stepOf[to]) continue;
    if (to !== marked)
      for (const each of passes[to]!.accesses) if (!each.fragmentOnly) usedEarlyBy.set(each.resource, to);
    marked = to;
    if (usedEarlyBy.get(resource) === to) needs[stepOf[to]!]!.push(stepOf[from]!);
  }
  return needs;
}
