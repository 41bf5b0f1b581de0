import type { Edge, Graph, PassId } from '../../core/graph/graph.ts';

/** How a pass stands to a chosen one. `free` passes are ordered neither way, so they may overlap it. */
export type Relation = 'self' | 'ancestor' | 'descendant' | 'free';

interface Incidence {
  readonly incoming: readonly (readonly Edge[])[];
  readonly outgoing: readonly (readonly Edge[])[];
}

const incidences = new WeakMap<Graph, Incidence>();

/** The edges of each pass. */
export function incidenceOf(graph: Graph): Incidence {
  let incidence = incidences.get(graph);
  if (!incidence) {
    const incoming = graph.passes.map((): Edge[] => []);
    const outgoing = graph.passes.map((): Edge[] => []);
    for (const edge of graph.edges) {
      incoming[edge.to]!.push(edge);
      outgoing[edge.from]!.push(edge);
    }
    incidences.set(graph, (incidence = { incoming, outgoing }));
  }
  return incidence;
}

/** By pass. Edges run from lower ids to higher ones, so one sweep each way finds all. */
export function relationsTo(graph: Graph, chosen: PassId): Relation[] {
  const { incoming, outgoing } = incidenceOf(graph);
  const relations = graph.passes.map((_, pass): Relation => (pass === chosen ? 'self' : 'free'));
  for (let pass = chosen; pass >= 0; pass--) {
    if (relations[pass] !== 'free') for (const { from } of incoming[pass]!) relations[from] = 'ancestor';
  }
  for (let pass = chosen; pass < relations.length; pass++) {
    if (relations[pass] !== 'free') for (const { to } of outgoing[pass]!) relations[to] = 'descendant';
  }
  return relations;
}
