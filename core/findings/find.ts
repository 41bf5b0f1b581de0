import type { Capture } from '../capture/capture.ts';
import { DEFAULT_OPTIONS } from '../compiler/options.ts';
import type { Plan } from '../compiler/plan.ts';
import type { Graph } from '../graph/graph.ts';
import type { NonFinite } from '../results/debugging.ts';
import { gatherEvidence } from './evidence/evidence.ts';
import type { Finding } from './finding.ts';
import { fold } from './fold.ts';
import { rank } from './rank.ts';
import { RULES } from './rules.ts';

export interface FindInput {
  /** With its contents. Null for a graph that was written by hand. */
  readonly capture: Capture | null;
  readonly graph: Graph;
  /** Only its pass and resource flags count: findings are about the page as it is, whatever the compiler did. */
  readonly plan?: Pick<Plan, 'options'>;
  /** From a scan on the GPU. Without one, the `non-finite` rule is silent. */
  readonly nonFinite?: readonly NonFinite[];
  /** The names of rules to leave out. */
  readonly muted?: readonly string[];
}

/** The panel asks again after each compile, and most compiles change nothing that a rule sees. */
const latest = new WeakMap<Graph, { readonly key: string; readonly findings: readonly Finding[] }>();

/** What is wrong or wasted in the frames, worst first. */
export function findAll({ capture, graph, plan, nonFinite = [], muted = [] }: FindInput): Finding[] {
  const options = plan?.options ?? DEFAULT_OPTIONS;
  const key = JSON.stringify([options.passFlags, options.resourceFlags, nonFinite, capture !== null]);
  if (latest.get(graph)?.key !== key) {
    const evidence = gatherEvidence(capture, graph, options, nonFinite);
    latest.set(graph, { key, findings: rank(RULES.flatMap((rule) => fold(rule, evidence))) });
  }
  return latest.get(graph)!.findings.filter(({ rule }) => !muted.includes(rule));
}
