/** Derives the hazards between passes from their accesses. */

import { InputError } from '../errors.ts';
import { append } from '../groups.ts';
import type { Edge, Hazard, Pass, PassId, ResourceId, Root, Span } from './graph.ts';
import { Versions } from './versions.ts';

/** Many writers and many readers of one resource multiply, so a small input could fill the memory. */
const MAX_EDGES = 4_000_000;

type Linkable = Pick<Pass, 'id' | 'accesses'>;

/** One thing that happens to a resource. For a root, `by` is its index and not a pass. */
interface Step {
  readonly kind: 'read' | 'write' | 'overwrite' | 'root';
  readonly by: number;
  readonly span: Span;
}

/**
 * The edges between `passes`, sorted by `to`. They may be any subset of a graph's passes, in
 * recorded order: the hazards that the missing ones stood between are then found too.
 */
export function linkPasses(passes: readonly Linkable[], roots: readonly Root[]): Edge[] {
  const count = (passes.at(-1)?.id ?? -1) + 1;
  const into = Array.from({ length: count }, (): Edge[] => []);
  // The turn in which each pass last got an edge. A turn is one pass's use of one resource.
  const linked = { RAW: new Int32Array(count), WAR: new Int32Array(count), WAW: new Int32Array(count) };
  let total = 0;
  let turn = 0;
  let resource: ResourceId = 0;
  let to: PassId = -1;
  let partial = false;

  const linker = (hazard: Hazard) => {
    const turns = linked[hazard];
    return (from: PassId) => {
      if (from === to || turns[from] === turn) return;
      turns[from] = turn;
      if (++total > MAX_EDGES) throw new InputError(`The graph has more than ${MAX_EDGES} edges, which is the limit.`);
      into[to]!.push({ from, to, resource, hazard, flow: hazard === 'RAW' || (hazard === 'WAW' && partial) });
    };
  };
  const [raw, war, waw] = [linker('RAW'), linker('WAR'), linker('WAW')];

  for (const [id, steps] of stepsByResource(passes, roots)) {
    const versions = versionsFor(steps);
    resource = id;
    to = -1;
    for (const { kind, by, span } of steps) {
      const { start, end } = span;
      if (kind === 'root') {
        for (const writer of writersOf(versions, span)) versions.read(start, end, writer);
        continue;
      }
      if (by !== to) turn++;
      to = by;
      if (kind === 'read') {
        versions.forEachWriter(start, end, raw);
        versions.read(start, end, by);
      } else {
        partial = kind === 'write';
        versions.forEachWriter(start, end, waw);
        versions.write(start, end, by, war);
      }
    }
  }

  const edges: Edge[] = [];
  for (const list of into) for (const edge of list) edges.push(edge);
  return edges;
}

/** For each root, the last writers of its parts, in recorded order. Earlier partial writers reach them by `flow`. */
export function rootWriters(passes: readonly Linkable[], roots: readonly Root[]): PassId[][] {
  const writers = roots.map((): PassId[] => []);
  for (const steps of stepsByResource(passes, roots).values()) {
    if (!steps.some((step) => step.kind === 'root')) continue;
    const versions = versionsFor(steps);
    for (const { kind, by, span } of steps) {
      if (kind === 'root') writers[by] = [...writersOf(versions, span)].sort((a, b) => a - b);
      else if (kind !== 'read') versions.write(span.start, span.end, by, () => {});
    }
  }
  return writers;
}

function writersOf(versions: Versions, { start, end }: Span): Set<PassId> {
  const writers = new Set<PassId>();
  versions.forEachWriter(start, end, (writer) => writers.add(writer));
  return writers;
}

function versionsFor(steps: readonly Step[]): Versions {
  const cuts: number[] = [];
  for (const { span } of steps) {
    if (span.start !== cuts[cuts.length - 2] || span.end !== cuts[cuts.length - 1]) cuts.push(span.start, span.end);
  }
  return new Versions(cuts);
}

function stepsByResource(passes: readonly Linkable[], roots: readonly Root[]): Map<ResourceId, Step[]> {
  const steps = new Map<ResourceId, Step[]>();
  const add = (kind: Step['kind'], by: number, span: Span) => {
    if (span.start < span.end) append(steps, span.resource, { kind, by, span });
  };

  const waiting = roots.map((_, index) => index).sort((a, b) => roots[b]!.position - roots[a]!.position);
  const addRootsUpTo = (position: number) => {
    while (waiting.length > 0 && roots[waiting.at(-1)!]!.position <= position) {
      const index = waiting.pop()!;
      add('root', index, roots[index]!);
    }
  };

  for (const { id, accesses } of passes) {
    addRootsUpTo(id);
    // Whatever needs the old version gets it before an overwrite of the same pass takes effect.
    for (const access of accesses) if (access.mode === 'read' || access.mode === 'readWrite') add('read', id, access);
    for (const access of accesses) if (access.mode === 'write' || access.mode === 'readWrite') add('write', id, access);
    for (const access of accesses) if (access.mode === 'overwrite') add('overwrite', id, access);
  }
  addRootsUpTo(Infinity);
  return steps;
}
