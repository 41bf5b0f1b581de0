/** Which passes must wait for which, for all pairs, and the path that says why. */

import type { Edge, PassId } from '../graph/graph.ts';

/**
 * The transitive closure of a graph whose nodes are numbered in topological order, as one bitset of ancestors a node.
 * With a `horizon` it knows only of pairs at most that far apart, exactly, and takes linear time and memory.
 */
export function closureOf(
  needs: readonly (readonly number[])[],
  horizon = needs.length,
): (from: number, to: number) => boolean {
  const stride = Math.min((horizon >> 5) + 2, (needs.length >> 5) + 1);
  const bits = new Int32Array(needs.length * stride);
  const firstWord = (node: number) => Math.max(0, (node >> 5) - stride + 1);

  needs.forEach((list, node) => {
    const first = firstWord(node);
    const row = node * stride - first;
    for (const need of list) {
      const last = need >> 5;
      if (last < first) continue;
      const source = need * stride - firstWord(need);
      for (let word = first; word <= last; word++) bits[row + word]! |= bits[source + word]!;
      bits[row + last]! |= 1 << need;
    }
  });

  return (from, to) => {
    const word = (from >> 5) - firstWord(to);
    return from < to && word >= 0 && (bits[to * stride + word]! & (1 << from)) !== 0;
  };
}

export interface Reachability {
  /** Whether `to` must wait for `from`. */
  reaches(from: PassId, to: PassId): boolean;
  mayOverlap(a: PassId, b: PassId): boolean;
  /** A shortest chain of edges from the earlier pass to the later, or null where they may overlap. */
  whyOrdered(a: PassId, b: PassId): Edge[] | null;
}

/** Takes `graph.edges` for the frame as recorded, or `plan.edges` for its live passes. */
export function reachabilityOf(passCount: number, edges: readonly Edge[]): Reachability {
  const incoming = Array.from({ length: passCount }, (): Edge[] => []);
  for (const edge of edges) incoming[edge.to]!.push(edge);
  const reaches = closureOf(incoming.map((list) => list.map(({ from }) => from)));

  function whyOrdered(a: PassId, b: PassId): Edge[] | null {
    const [first, last] = [Math.min(a, b), Math.max(a, b)];
    if (!reaches(first, last)) return null;
    // Breadth first, backward. A map visits the keys that are added while it is walked.
    const onward = new Map<PassId, Edge | null>([[last, null]]);
    for (const pass of onward.keys()) {
      if (onward.has(first)) break;
      for (const edge of incoming[pass]!) {
        if (!onward.has(edge.from) && (edge.from === first || reaches(first, edge.from))) onward.set(edge.from, edge);
      }
    }
    const path: Edge[] = [];
    for (let edge = onward.get(first); edge; edge = onward.get(edge.to)) path.push(edge);
    return path;
  }

  return { reaches, whyOrdered, mayOverlap: (a, b) => a !== b && !reaches(a, b) && !reaches(b, a) };
}
