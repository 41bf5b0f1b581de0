/** Follows contents forward from a pass, to learn whether anything looks at them. */

import { cull } from '../../compiler/cull.ts';
import { DEFAULT_OPTIONS } from '../../compiler/options.ts';
import type { Access, Graph, Pass, PassId, ResourceId, Root, Span } from '../../graph/graph.ts';
import { overlap, without } from '../../graph/spans.ts';

/** An access or a root. A root stands half a step before the pass at its position. */
export type Use = { readonly at: number } & (
  | { readonly pass: Pass; readonly access: Access }
  | { readonly pass?: undefined; readonly access: Root & { readonly mode: 'read' } }
);

export interface Flow {
  readonly graph: Graph;
  /** Whether data flows from the pass to a root. */
  isLive(pass: PassId): boolean;
  /** In order. Within a pass, reads come before overwrites. */
  usesOf(resource: ResourceId): readonly Use[];
  /** The first use that reads what the pass leaves in the span, or else the one that overwrites the last of it. */
  fateOf(span: Span, after: PassId): Use | undefined;
  nextUse(span: Span, after: PassId): Use | undefined;
  lastWrite(span: Span, before: PassId): Use | undefined;
}

export function reads(use: Use | undefined): use is Use {
  return use?.access.mode === 'read' || use?.access.mode === 'readWrite';
}

const RANK = { read: 0, readWrite: 1, write: 2, overwrite: 3 };

function usesByResource({ passes, resources, roots }: Graph): Use[][] {
  const uses = resources.map((): Use[] => []);
  for (const pass of passes) {
    for (const access of pass.accesses) uses[access.resource]!.push({ at: pass.id, pass, access });
  }
  for (const root of roots) uses[root.resource]!.push({ at: root.position - 0.5, access: { ...root, mode: 'read' } });
  for (const list of uses) list.sort((a, b) => a.at - b.at || RANK[a.access.mode] - RANK[b.access.mode]);
  return uses;
}

function firstAfter(uses: readonly Use[], at: number): number {
  let [low, high] = [0, uses.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (uses[middle]!.at > at) high = middle;
    else low = middle + 1;
  }
  return low;
}

export function flowOf(graph: Graph): Flow {
  const uses = usesByResource(graph);
  const live = new Set(cull(graph, DEFAULT_OPTIONS).passes.map(({ id }) => id));
  return {
    graph,
    isLive: (pass) => live.has(pass),
    usesOf: (resource) => uses[resource]!,

    fateOf(span, after) {
      const list = uses[span.resource]!;
      let left: readonly Span[] = [span];
      for (let index = firstAfter(list, after); index < list.length; index++) {
        const use = list[index]!;
        if (use.access.mode === 'write' || !left.some((part) => overlap(part, use.access))) continue;
        if (use.access.mode !== 'overwrite') return use;
        left = without(left, use.access);
        if (left.length === 0) return use;
      }
      return undefined;
    },

    nextUse(span, after) {
      const list = uses[span.resource]!;
      let index = firstAfter(list, after);
      while (index < list.length && !overlap(span, list[index]!.access)) index++;
      return list[index];
    },

    lastWrite(span, before) {
      const list = uses[span.resource]!;
      let index = firstAfter(list, before - 1) - 1;
      while (index >= 0 && (list[index]!.access.mode === 'read' || !overlap(span, list[index]!.access))) index--;
      return list[index];
    },
  };
}
