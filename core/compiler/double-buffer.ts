/** Gives a second copy to a resource that keeps the next frame from starting while the tail of this one uses it. */

import type { Edge, Graph, Pass, ResourceId, Span } from '../graph/graph.ts';
import { linkPasses } from '../graph/link.ts';
import { formatBytes, formatMs } from '../text.ts';
import type { Decision, Plan } from './plan.ts';
import { quoted } from './reasons.ts';
import type { Schedule, StepId } from './schedule.ts';

export interface Blockers {
  readonly resources: readonly ResourceId[];
  readonly decisions: readonly Decision[];
}

/** Only a transient that passes nothing from frame to frame can be doubled. */
export function findBlockers(
  graph: Graph,
  { stepOf }: Schedule,
  edges: readonly Edge[],
  tail: readonly StepId[],
): Blockers {
  if (tail.length === 0) return { resources: [], decisions: [] };
  const inTail = new Set(tail);
  const crossing = edges.filter(({ from, to }) => graph.passes[from]!.frame !== graph.passes[to]!.frame);
  const barred = new Set([...crossing.filter(({ flow }) => flow), ...graph.roots].map(({ resource }) => resource));
  const blocking = new Map<ResourceId, Edge>();
  for (const edge of crossing) {
    const { transient, kind, flags } = graph.resources[edge.resource]!;
    if (!transient || kind === 'querySet' || flags?.untracked || barred.has(edge.resource)) continue;
    if (!inTail.has(stepOf[edge.from]!) || inTail.has(stepOf[edge.to]!)) continue;
    if (!blocking.has(edge.resource)) blocking.set(edge.resource, edge);
  }
  const decisions = [...blocking].map(([resource, { from, to }]): Decision => {
    const [waiter, user] = [quoted(graph.passes[to]!), quoted(graph.passes[from]!)];
    return {
      phase: 'queues',
      resource,
      reason: `needs a second copy for the next frame's ${waiter} to overlap ${user}`,
    };
  });
  return { resources: [...blocking.keys()], decisions };
}

/** The graph in which odd frames use new resources, listed after the others in the order of `doubled`. */
export function withCopies(graph: Graph, doubled: readonly ResourceId[]): Graph {
  const copyOf = new Map(doubled.map((id, index) => [id, graph.resources.length + index]));
  const redirect = <T extends Span>(span: T): T => ({ ...span, resource: copyOf.get(span.resource) ?? span.resource });
  const inOddFrame = (pass: Pass): Pass => ({
    ...pass,
    accesses: pass.accesses.map(redirect),
    boundOnly: pass.boundOnly.map(redirect),
    attachments: pass.attachments.map((each) => ({
      ...redirect(each),
      ...(each.resolve && { resolve: redirect(each.resolve) }),
    })),
  });
  const passes = graph.passes.map((pass) => (pass.frame % 2 === 1 ? inOddFrame(pass) : pass));
  const resources = [...graph.resources, ...doubled.map((id) => ({ ...graph.resources[id]!, id: copyOf.get(id)! }))];
  return { ...graph, passes, resources, edges: linkPasses(passes, graph.roots) };
}

/** Of a plan for the graph and one for `withCopies` of it, the faster, in terms of the graph's own resources. */
export function chooseBuffering(graph: Graph, doubled: readonly ResourceId[], single: Plan, double: Plan): Plan {
  const gain = single.timeline.frameMs - double.timeline.frameMs;
  const decide = (reason: (bytes: string) => string) =>
    doubled.map((resource): Decision => ({
      phase: 'queues',
      resource,
      reason: reason(formatBytes(graph.resources[resource]!.bytes)),
    }));
  if (gain <= 0) {
    const decisions = decide(() => 'keeps one copy: the frame models no faster with two');
    return { ...single, decisions: [...single.decisions, ...decisions] };
  }

  const isOwn = ({ resource = 0 }: { resource?: ResourceId }) => resource < graph.resources.length;
  const fold = <T extends { resource: ResourceId }>(item: T): T =>
    isOwn(item) ? item : { ...item, resource: doubled[item.resource - graph.resources.length]! };
  const decisions = decide(
    (bytes) => `is double-buffered for ${bytes} more: frames overlap, which saves ${formatMs(gain)} each`,
  );
  return {
    ...double,
    edges: double.edges.map(fold),
    lifetimes: double.lifetimes.map(fold),
    placements: double.placements.filter(isOwn),
    doubleBuffered: doubled,
    memory: { ...double.memory, recorded: single.memory.recorded },
    barriers: double.barriers.map(fold),
    groups: double.groups.map((group) => ({ ...group, entryStates: group.entryStates.map(fold) })),
    decisions: [...double.decisions.filter(isOwn), ...decisions],
  };
}
