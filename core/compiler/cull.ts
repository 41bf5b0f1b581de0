/** Drops the passes from which no data flows to a root, and links the rest anew. */

import type { Edge, Graph, Pass } from '../graph/graph.ts';
import { linkPasses, rootWriters } from '../graph/link.ts';
import { framesSeen, quotedList } from '../text.ts';
import type { CompileOptions } from './options.ts';
import type { Decision } from './plan.ts';

export interface Culling {
  /** In recorded order. */
  readonly passes: readonly Pass[];
  readonly edges: readonly Edge[];
  readonly decisions: readonly Decision[];
}

export function cull(graph: Graph, options: CompileOptions): Culling {
  const decisions: Decision[] = [];
  const decide = ({ id }: Pass, reason: string) => decisions.push({ phase: 'cull', pass: id, reason });

  // A pass that is forced out goes first, so that the rest is judged as if the page had never issued it.
  const forced = new Set(options.forceCull);
  const issued = graph.passes.filter((pass) => {
    if (pass.rejected) decide(pass, `is culled: it never ran (${pass.rejected})`);
    else if (forced.has(pass.id)) decide(pass, 'is culled: it was turned off by hand');
    return !pass.rejected && !forced.has(pass.id);
  });
  const edges = forced.size > 0 ? linkPasses(issued, graph.roots) : graph.edges;
  if (!options.cull) return { passes: issued, edges, decisions };

  const consumers = graph.passes.map((): Pass[] => []);
  for (const { from, to, flow } of edges) if (flow) consumers[from]!.push(graph.passes[to]!);
  const live = new Uint8Array(graph.passes.length);
  const rooted = new Set(graph.roots.map(({ resource }) => resource));
  const candidates = issued.filter(({ accesses }) =>
    accesses.some((each) => each.mode !== 'read' && rooted.has(each.resource)),
  );
  for (const writers of rootWriters(candidates, graph.roots)) for (const writer of writers) live[writer] = 1;

  // Edges point forward, so one backward sweep carries the cascade all the way.
  for (const pass of issued.toReversed()) {
    const fed = consumers[pass.id]!;
    const pinned = pass.flags?.neverCull ? 'it is flagged never cull' : pass.keep;
    if (live[pass.id] || fed.some(({ id }) => live[id])) {
      live[pass.id] = 1;
    } else if (pinned) {
      live[pass.id] = 1;
      decide(pass, `is kept although no root needs it: ${pinned}`);
    } else {
      decide(pass, `is culled: ${whyDead(graph, pass, fed)}`);
    }
  }

  const passes = issued.filter(({ id }) => live[id]);
  decisions.sort((a, b) => a.pass! - b.pass!);
  return { passes, edges: passes.length < issued.length ? linkPasses(passes, graph.roots) : edges, decisions };
}

function whyDead(graph: Graph, pass: Pass, consumers: readonly Pass[]): string {
  if (consumers.length > 0) return `it feeds only culled work (${quotedList([...new Set(consumers)])})`;
  const written = pass.accesses.filter(({ mode }) => mode !== 'read').map(({ resource }) => graph.resources[resource]!);
  if (written.length === 0) return 'it writes nothing';
  const seen = framesSeen(graph.frames + graph.watchedFrames);
  return `nothing reads what it writes to ${quotedList([...new Set(written)])} in ${seen}`;
}
