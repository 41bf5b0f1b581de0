/** Gives a second copy to a resource that keeps the next frame from starting while the tail of this one uses it. */

import type { Edge, Graph, Pass, ResourceId, Span } from '../graph/graph.ts';
import { linkPasses } from '../graph/link.ts';
import { formatBytes, formatMs, quoted } from '../text.ts';
import type { Decision, Plan } from './plan.ts';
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
function withCopies(graph: Graph, doubled: readonly ResourceId[]): Graph {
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

/** Each try is a compile. */
const MOST_TRIES = 6;

/** Doubles the blockers, and then takes back each large copy that the frame is as fast without. */
export function doubleBuffer(
  graph: Graph,
  blockers: readonly ResourceId[],
  single: Plan,
  planFor: (graph: Graph, doubled: ReadonlySet<ResourceId>) => Plan,
): Plan {
  const planWith = (doubled: readonly ResourceId[]) =>
    planFor(withCopies(graph, doubled), new Set(doubled.flatMap((id, index) => [id, graph.resources.length + index])));
  const decide = (resource: ResourceId, reason: string): Decision => ({ phase: 'queues', resource, reason });

  let doubled = blockers;
  let double = planWith(doubled);
  if (double.timeline.frameMs >= single.timeline.frameMs) {
    const decisions = blockers.map((id) => decide(id, 'keeps one copy: the frame models no faster with two'));
    return { ...single, decisions: [...single.decisions, ...decisions] };
  }
  const bytesOf = (id: ResourceId) => graph.resources[id]!.bytes;
  for (const id of blockers.toSorted((a, b) => bytesOf(b) - bytesOf(a)).slice(0, MOST_TRIES)) {
    const fewer = doubled.filter((other) => other !== id);
    const plan = fewer.length > 0 ? planWith(fewer) : single;
    if (plan.timeline.frameMs <= double.timeline.frameMs) [doubled, double] = [fewer, plan];
  }

  const saved = formatMs(single.timeline.frameMs - double.timeline.frameMs);
  const decisions = doubled.map((id) =>
    decide(id, `is double-buffered, for ${formatBytes(bytesOf(id))}: the second copies save ${saved} a frame in all`),
  );
  const folded = foldCopies(graph, doubled, double);
  const memory = { ...double.memory, recorded: single.memory.recorded };
  return { ...folded, memory, decisions: [...folded.decisions, ...decisions] };
}

/** A plan for `withCopies` of a graph, in terms of the graph's own resources. */
function foldCopies(graph: Graph, doubled: readonly ResourceId[], plan: Plan): Plan {
  const isOwn = ({ resource = 0 }: { resource?: ResourceId }) => resource < graph.resources.length;
  const fold = <T extends { resource: ResourceId }>(item: T): T =>
    isOwn(item) ? item : { ...item, resource: doubled[item.resource - graph.resources.length]! };
  return {
    ...plan,
    edges: plan.edges.map(fold),
    lifetimes: plan.lifetimes.map(fold),
    placements: plan.placements.filter(isOwn),
    doubleBuffered: doubled,
    barriers: plan.barriers.map(fold),
    groups: plan.groups.map((group) => ({ ...group, entryStates: group.entryStates.map(fold) })),
    decisions: plan.decisions.filter(isOwn),
  };
}
