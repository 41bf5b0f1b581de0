/** Folds the user's flags into the graph, so that no later phase looks in two places. */

import { InputError } from '../errors.ts';
import type { Graph, Root } from '../graph/graph.ts';
import { linkPasses } from '../graph/link.ts';
import type { CompileOptions } from './options.ts';

export function applyFlags(graph: Graph, options: CompileOptions): Graph {
  requireIds('pass', graph.passes, [...Object.keys(options.passFlags).map(Number), ...options.forceCull]);
  requireIds('resource', graph.resources, Object.keys(options.resourceFlags).map(Number));

  const passes = graph.passes.map((pass) => {
    const flags = options.passFlags[pass.id];
    return flags ? { ...pass, flags: { ...pass.flags, ...flags } } : pass;
  });
  const resources = graph.resources.map((resource) => {
    const added = options.resourceFlags[resource.id];
    if (!added && !resource.flags?.imported) return resource;
    const flags = { ...resource.flags, ...added };
    return { ...resource, flags, transient: resource.transient && !flags.imported };
  });

  const pinned = extractedRoots({ ...graph, resources });
  if (pinned.length === 0) return { ...graph, passes, resources };
  const roots = [...graph.roots, ...pinned];
  return { ...graph, passes, resources, roots, edges: linkPasses(passes, roots) };
}

function requireIds(noun: string, list: readonly unknown[], ids: readonly number[]): void {
  const missing = ids.find((id) => list[id] === undefined);
  if (missing !== undefined)
    throw new InputError(`The options name ${noun} ${missing}, which the graph does not have.`);
}

function extractedRoots({ passes, resources, roots }: Graph): Root[] {
  const extracted = resources.filter(({ flags }) => flags?.extracted);
  if (extracted.length === 0) return [];
  const frameEnds = new Map(passes.map(({ id, frame }) => [frame, id + 1]));
  const known = new Set(roots.filter(({ kind }) => kind === 'pinned').map((root) => `${root.resource}@${root.frame}`));
  return extracted.flatMap(({ id, units }) =>
    [...frameEnds]
      .filter(([frame]) => !known.has(`${id}@${frame}`))
      .map(([frame, position]): Root => ({ resource: id, start: 0, end: units, kind: 'pinned', frame, position })),
  );
}
