/** The window as the page ran it, which is what a plan must be equal to. */

import type { Plan } from '../compiler/plan.ts';
import type { Graph, Pass, Root, Span } from '../graph/graph.ts';

export function allRoots(graph: Graph, plan: Plan): Root[] {
  const key = (root: Root) => [root.kind, root.resource, root.start, root.end, root.position].join();
  return [...new Map([...graph.roots, ...plan.roots].map((root) => [key(root), root])).values()];
}

/** Passes and roots, in recorded order. */
export function recordedEvents(graph: Graph, plan: Plan): (Pass | Root)[] {
  const time = (event: Pass | Root) => ('accesses' in event ? event.id : event.position - 0.5);
  return [...graph.passes, ...allRoots(graph, plan)].sort((a, b) => time(a) - time(b));
}

export function touchedSpans(graph: Graph, plan: Plan): Span[] {
  const spans = graph.passes.flatMap((pass) => [...pass.accesses, ...pass.attachments]);
  return [...spans, ...allRoots(graph, plan)];
}

/** The second copy of a double-buffered resource goes by a number of its own. */
export function copyInFrame(graph: Graph, plan: Plan): <T extends Span>(span: T, frame: number) => T {
  const doubled = new Set(plan.doubleBuffered);
  return (span, frame) =>
    frame % 2 === 1 && doubled.has(span.resource)
      ? { ...span, resource: span.resource + graph.resources.length }
      : span;
}

/** The spans that the window touches, in both copies where there are two. */
export function spansOfBothCopies(graph: Graph, plan: Plan, more: readonly Span[] = []): Span[] {
  const copy = copyInFrame(graph, plan);
  return [...touchedSpans(graph, plan), ...more].flatMap((span) => [span, copy(span, 1)]);
}
