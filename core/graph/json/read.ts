/** Builds a graph from its JSON. What an export states is taken as it is, and what is left out is derived. */

import { BufferUsage, TextureUsage } from '../../capture/usage.ts';
import type { Edge, Graph, Pass, Resource, ResourceId, Root } from '../graph.ts';
import { linkPasses } from '../link.ts';
import { RangeSets } from '../ranges.ts';
import { inheritedContents } from '../transients.ts';
import { readPass } from './passes.ts';
import { declareResources, spansOf, type Declared } from './resources.ts';
import { GRAPH_LIMITS, invalid, type GraphJson, type ResourceJson } from './schema.ts';

const USUAL_USAGE = {
  buffer: BufferUsage.STORAGE | BufferUsage.COPY_SRC | BufferUsage.COPY_DST,
  texture: TextureUsage.TEXTURE_BINDING | TextureUsage.RENDER_ATTACHMENT,
  querySet: 0,
};

const isImported = ({ transient, flags }: ResourceJson) => transient === false || flags?.imported === true;

export function readGraph(json: GraphJson): Graph {
  const declared = declareResources(json.resources);
  const numbered = json.passes.some(({ frame }) => frame !== undefined);
  const frames = json.frames ?? json.passes.reduce((count, { frame = 0 }) => Math.max(count, frame + 1), 1);
  if (frames > GRAPH_LIMITS.frames)
    throw invalid('passes', `span more than ${GRAPH_LIMITS.frames} frames, which is the limit`);
  if (frames === 0 && json.passes.length > 0) throw invalid('frames', 'should be at least 1');
  const passes = readPasses(json, declared, frames, numbered ? 1 : frames);

  const byFrame = Array.from({ length: frames }, (): Pass['accesses'][] => []);
  for (const { frame, accesses } of passes) byFrame[frame]!.push(accesses);
  const inherited = inheritedContents(byFrame, (resource) => json.resources[resource]!.transient === true);
  const resources = json.resources.map((resource) => {
    const layout = declared.get(resource.name)!;
    return Object.assign({}, layout, describe(resource, USUAL_USAGE[layout.kind], inherited.has(layout.id)));
  });
  const roots = json.roots
    ? readRoots(json.roots, declared, frames, passes.length)
    : deriveRoots(json, resources, passes);
  const edges = linkPasses(passes, roots);
  checkEdges(json, declared, edges);
  return { frames, watchedFrames: json.watchedFrames ?? 0, passes, resources, roots, edges };
}

/** Passes with no frame numbers describe one frame, which repeats. */
function readPasses(json: GraphJson, declared: Declared, frames: number, repeats: number): Pass[] {
  if (json.passes.length * repeats > GRAPH_LIMITS.passes) {
    throw invalid('frames', `would make more than ${GRAPH_LIMITS.passes} passes, which is the limit`);
  }
  const imported = new Set(
    json.resources.flatMap((resource, id) => (isImported(resource) && !resource.canvas ? [id] : [])),
  );
  const touched = new RangeSets<ResourceId>();
  let current = 0;
  let accesses = 0;
  const once = json.passes.map((described, id): Pass => {
    const place = `passes[${id}]`;
    const { frame = current, computePass = id } = described;
    if (frame < current || frame >= frames)
      throw invalid(`${place}.frame`, `should be from ${current} to ${frames - 1}`);
    if (computePass > id) throw invalid(`${place}.computePass`, 'should be this pass or an earlier one');
    if (frame > current) touched.clear();
    current = frame;
    const pass = readPass(described, place, { declared, imported, touched });
    accesses += (pass.accesses.length + pass.boundOnly.length) * repeats;
    if (accesses > GRAPH_LIMITS.accesses)
      throw invalid('passes', `have more than ${GRAPH_LIMITS.accesses} accesses, which is the limit`);
    return { id, ...pass, frame };
  });
  if (repeats <= 1) return once;
  return Array.from({ length: repeats }, (_, frame) =>
    once.map((pass) => {
      const shift = frame * once.length;
      return {
        ...pass,
        frame,
        id: pass.id + shift,
        ...(pass.computePass !== undefined && { computePass: pass.computePass + shift }),
      };
    }),
  ).flat();
}

function describe(json: ResourceJson, usualUsage: number, inherited: boolean) {
  const { name, label = name, usage = usualUsage, generatedLabel, canvas, readback, flags, device, object } = json;
  const { textureBindingViewDimension } = json;
  const because =
    (canvas && 'it is a canvas texture') ||
    (readback && 'the page can map it') ||
    (isImported(json) && 'the graph says so') ||
    (inherited && 'a frame may read what an earlier frame left in it');
  const transient = json.transient ?? !because;
  const importedBecause = json.importedBecause ?? (!transient && because);
  return {
    label,
    usage,
    transient,
    ...(importedBecause && { importedBecause }),
    ...(generatedLabel && { generatedLabel }),
    ...(canvas && { canvas }),
    ...(textureBindingViewDimension && { textureBindingViewDimension }),
    ...(flags && { flags }),
    ...(device !== undefined && { device }),
    ...(object !== undefined && { object }),
  };
}

function readRoots(
  roots: NonNullable<GraphJson['roots']>,
  declared: Declared,
  frames: number,
  passCount: number,
): Root[] {
  return roots.flatMap((root, index) => {
    const { kind, frame = frames - 1, position = passCount, op } = root;
    if (frame < 0 || frame >= frames) throw invalid(`roots[${index}].frame`, `should be below ${frames}`);
    if (position > passCount)
      throw invalid(`roots[${index}].position`, `should be at most ${passCount}, the number of passes`);
    const spans = spansOf(declared, root, `roots[${index}]`);
    return spans.map((span) => ({ ...span, kind, frame, position, ...(op !== undefined && { op }) }));
  });
}

/** A canvas or a readback counts at the end of each frame that writes it, and other imported contents at the end. */
function deriveRoots(json: GraphJson, resources: readonly Resource[], passes: readonly Pass[]): Root[] {
  const roots: Root[] = [];
  const shown = new Set<ResourceId>();
  const carried = new Set<ResourceId>();
  const add = (resource: ResourceId, kind: Root['kind'], { frame, id }: Pass) =>
    roots.push({ resource, start: 0, end: resources[resource]!.units, kind, frame, position: id + 1 });
  for (const pass of passes) {
    for (const { resource, mode } of pass.accesses) {
      const { canvas, readback } = json.resources[resource]!;
      if (mode === 'read') continue;
      if (canvas || readback) shown.add(resource);
      else if (!resources[resource]!.transient) carried.add(resource);
    }
    if (passes[pass.id + 1]?.frame === pass.frame) continue;
    for (const resource of shown) add(resource, resources[resource]!.canvas ? 'canvas' : 'readback', pass);
    shown.clear();
  }
  for (const resource of carried) add(resource, 'carried', passes.at(-1)!);

  const pinned =
    resources.some(({ flags }) => flags?.extracted) || passes.some(({ flags, keep }) => flags?.neverCull || keep);
  if (roots.length > 0 || pinned) return roots;
  throw invalid(
    'it',
    'has no output, so every pass would be culled. Write to a resource with "canvas": true or "readback": true',
  );
}

/** An edge that the accesses do not give would be dropped without a word, and its order with it. */
function checkEdges({ edges = [] }: GraphJson, declared: Declared, derived: readonly Edge[]): void {
  const key = ({ from, to, hazard }: Omit<Edge, 'resource' | 'flow'>, resource?: ResourceId) =>
    `${from} ${to} ${resource} ${hazard}`;
  const known = new Set(edges.length > 0 ? derived.map((edge) => key(edge, edge.resource)) : []);
  const stray = edges.findIndex((edge) => !known.has(key(edge, declared.get(edge.resource)?.id)));
  if (stray >= 0)
    throw invalid(`edges[${stray}]`, 'does not follow from the accesses. Edges are derived, so remove "edges"');
}
