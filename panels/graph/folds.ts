/** Runs of passes that can be drawn as one box. Each is consecutive in recorded order, so folding makes no cycle. */

import type { Access, Graph, Pass, PassId } from '../../core/graph/graph.ts';
import { subresourceAt } from '../../core/graph/subresources.ts';

export interface Fold {
  /** Unique within a graph. */
  readonly key: string;
  readonly kind: 'debug group' | 'mip chain' | 'compute pass';
  readonly label: string;
  readonly passes: readonly PassId[];
  readonly children: readonly Outline[];
}

export type Outline = Fold | PassId;

const SHORTEST_MIP_CHAIN = 3;

/** What a pass is mainly there to write: its first attachment, else a texture, else anything. */
export function mainOutput(graph: Graph, pass: Pass): Access | undefined {
  const writes = pass.accesses.filter(({ mode }) => mode !== 'read');
  const [attachment] = pass.attachments;
  const target = (attachment?.resolve ?? attachment)?.resource;
  return (
    writes.find(({ resource }) => resource === target) ??
    writes.find(({ resource }) => graph.resources[resource]!.texture) ??
    writes[0]
  );
}

/** Splits passes into runs of equal keys within a frame. A pass with no key is a run by itself. */
function runsBy<Key>(passes: readonly Pass[], keyOf: (pass: Pass) => Key | undefined) {
  const runs: { key: Key | undefined; passes: Pass[] }[] = [];
  for (const pass of passes) {
    const key = keyOf(pass);
    const last = runs.at(-1);
    if (key !== undefined && last?.key === key && last.passes[0]!.frame === pass.frame) last.passes.push(pass);
    else runs.push({ key, passes: [pass] });
  }
  return runs;
}

function fold(kind: Fold['kind'], label: string, passes: readonly Pass[], children: Outline[]): Outline[] {
  // A fold around one thing hides nothing.
  if (children.length === 1) return children;
  return [
    { key: `${kind} ${passes[0]!.id} ${passes.length}`, kind, label, passes: passes.map(({ id }) => id), children },
  ];
}

function computePasses(passes: readonly Pass[]): Outline[] {
  return runsBy(passes, (pass) => pass.computePass).flatMap((run) =>
    fold(
      'compute pass',
      run.passes[0]!.label,
      run.passes,
      run.passes.map(({ id }) => id),
    ),
  );
}

function mipChains(graph: Graph, passes: readonly Pass[]): Outline[] {
  const mipmapped = (pass: Pass) => {
    const resource = graph.resources[mainOutput(graph, pass)?.resource ?? -1];
    return resource?.texture && resource.texture.mipLevelCount > 1 ? resource : undefined;
  };
  const outline: Outline[][] = [];
  let rest: Pass[] = [];
  for (const { key: resource, passes: run } of runsBy(passes, mipmapped)) {
    const mips = resource
      ? run.map((pass) => subresourceAt(resource.texture!, mainOutput(graph, pass)!.start).mip)
      : [];
    if (resource && run.length >= SHORTEST_MIP_CHAIN && new Set(mips).size > 1) {
      outline.push(
        computePasses(rest),
        fold(
          'mip chain',
          resource.label,
          run,
          run.map(({ id }) => id),
        ),
      );
      rest = [];
    } else for (const pass of run) rest.push(pass);
  }
  return [...outline, computePasses(rest)].flat();
}

/** Debug groups nested deeper than this are not told apart. */
const DEEPEST_GROUP = 16;

/** Nests the given passes by debug group, then by mip chain, then by compute pass. */
export function outlineOf(graph: Graph, passes: readonly Pass[], depth = 0): Outline[] {
  const groupOf = (pass: Pass) => (depth < DEEPEST_GROUP ? (pass.groups[depth] ?? null) : null);
  return runsBy(passes, groupOf).flatMap(({ key: group, passes: run }) =>
    group == null ? mipChains(graph, run) : fold('debug group', group, run, outlineOf(graph, run, depth + 1)),
  );
}
