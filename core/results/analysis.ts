/** The document that `passgraph analyze --json` prints. Fields may be added, never removed. */

import type { MemoryTotals, Plan } from '../compiler/plan.ts';
import type { Finding } from '../findings/finding.ts';
import type { Graph, Hazard, PassId, PassKind, ResourceId } from '../graph/graph.ts';

export interface Analysis {
  /** In recorded order. Merged passes stay listed. */
  readonly passes: readonly {
    readonly id: PassId;
    readonly frame: number;
    readonly label: string;
    readonly kind: PassKind;
    readonly culled: boolean;
    readonly queue: string | null;
  }[];
  /** The live passes. Each queue runs its own in this order. */
  readonly order: readonly PassId[];
  /** All that `order` must respect is here. */
  readonly edges: readonly {
    readonly from: PassId;
    readonly to: PassId;
    readonly resource: ResourceId;
    readonly hazard: Hazard;
  }[];
  /** `wait` starts after `signal` ends. */
  readonly fences: readonly { readonly signal: PassId; readonly wait: PassId }[];
  readonly resources: readonly {
    readonly id: ResourceId;
    readonly label: string;
    readonly bytes: number;
    readonly transient: boolean;
  }[];
  readonly memory: MemoryTotals;
  readonly findings: readonly Finding[];
  readonly target: Plan['options']['target'];
  readonly merges: Plan['merges'];
  readonly fencesBeforeReduction: number;
  readonly barriers: { readonly count: number; readonly split: number; readonly batches: number };
  readonly modelledMs: { readonly recorded: number; readonly plan: number };
  readonly decisions: Plan['decisions'];
}

export function analysisOf(graph: Graph, plan: Plan, findings: readonly Finding[] = []): Analysis {
  // Culling a pass can leave a hazard between its neighbours, which only the plan has an edge for.
  // Double buffering does away with some, which `order` is then free to ignore.
  const doubled = new Set(plan.doubleBuffered);
  const recorded = graph.edges.filter(({ resource }) => !doubled.has(resource));
  const edges = new Map(
    [...recorded, ...plan.edges].map(({ from, to, resource, hazard }) => [
      `${from} ${to} ${resource} ${hazard}`,
      { from, to, resource, hazard },
    ]),
  );
  return {
    passes: graph.passes.map(({ id, frame, label, kind }) => {
      const queue = plan.queues[plan.queueOf[id] ?? -1]?.name ?? null;
      return { id, frame, label, kind, culled: queue === null, queue };
    }),
    order: plan.order,
    edges: [...edges.values()],
    fences: plan.fences.map(({ signal, wait }) => ({ signal, wait })),
    resources: graph.resources.map(({ id, label, bytes, transient, flags }) => ({
      id,
      label,
      bytes,
      transient: transient && !(plan.options.resourceFlags[id]?.imported ?? flags?.imported),
    })),
    memory: plan.memory,
    findings,
    target: plan.options.target,
    merges: plan.merges,
    fencesBeforeReduction: plan.fencesBeforeReduction,
    barriers: {
      count: plan.barriers.length,
      split: plan.barriers.filter(({ gap }) => gap).length,
      batches: plan.batches.length,
    },
    modelledMs: { recorded: plan.timeline.recordedFrameMs, plan: plan.timeline.frameMs },
    decisions: plan.decisions,
  };
}
