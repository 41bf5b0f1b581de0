/** The history of every part of every resource in a schedule, which tightening, lifetimes and barriers all read. */

import type { Access, Graph, Pass, PassId, ResourceId, Span, Usage } from '../graph/graph.ts';
import { firstEndingAfter } from '../graph/spans.ts';
import type { Schedule, StepId } from './schedule.ts';

export const USAGE_BITS: { readonly [U in Usage]: number } = {
  vertex: 1 << 0,
  index: 1 << 1,
  indirect: 1 << 2,
  uniform: 1 << 3,
  sampled: 1 << 4,
  'storage-read': 1 << 5,
  storage: 1 << 6,
  'color-attachment': 1 << 7,
  'depth-attachment': 1 << 8,
  'depth-read': 1 << 9,
  resolve: 1 << 10,
  'copy-source': 1 << 11,
  'copy-destination': 1 << 12,
  query: 1 << 13,
};

/** All that one step does to one track. */
export interface Use {
  readonly step: StepId;
  readonly usages: number;
  /** It reads the version that it finds, or may leave some of it standing. */
  readonly needsOld: boolean;
  /** The step's first pass that writes here, or -1. */
  readonly writer: PassId;
  /** The version that it leaves is a root. */
  readonly rooted: boolean;
}

/** A span that every access takes in whole or leaves alone. */
export interface Track extends Span {
  readonly uses: readonly Use[];
}

export interface History {
  /** By resource, in ascending order. */
  readonly tracks: readonly (readonly Track[])[];
  /** By resource, the steps that access or only bind it. */
  readonly touches: readonly (readonly StepId[])[];
}

type OpenUse = { -readonly [Field in keyof Use]: Use[Field] } & { readonly pass: PassId };
type OpenTrack = Span & { readonly uses: OpenUse[] };

export function traceHistory(graph: Graph, { steps }: Schedule): History {
  const tracks = cutTracks(graph, steps);
  const touches = graph.resources.map((): StepId[] => []);
  const touch = (spans: readonly Span[], step: StepId) => {
    for (const { resource } of spans) {
      const list = touches[resource]!;
      if (list.length === 0 || list[list.length - 1] !== step) list.push(step);
    }
  };

  steps.forEach((passes, step) => {
    for (const pass of passes) {
      touch(pass.accesses, step);
      touch(pass.boundOnly, step);
      touch(pass.attachments, step);
      for (const access of pass.accesses) {
        const list = tracks[access.resource]!;
        for (let at = firstEndingAfter(list, access.start); at < list.length && list[at]!.start < access.end; at++) {
          record(list[at]!.uses, step, pass, access);
        }
      }
    }
  });

  for (const root of graph.roots) {
    for (const { uses } of tracksIn(tracks, root)) {
      const last = uses.findLast(({ writer }) => writer >= 0 && writer < root.position);
      if (last) last.rooted = true;
    }
  }
  return { tracks, touches };
}

export function tracksIn<T extends Span>(tracks: readonly (readonly T[])[], { resource, start, end }: Span): T[] {
  const list = tracks[resource]!;
  const first = firstEndingAfter(list, start);
  let last = first;
  while (last < list.length && list[last]!.start < end) last++;
  return list.slice(first, last);
}

function record(uses: OpenUse[], step: StepId, { id }: Pass, { usage, mode, start, end }: Access): void {
  if (start >= end) return;
  let use = uses.length > 0 ? uses[uses.length - 1] : undefined;
  if (use?.step !== step) uses.push((use = { step, pass: id, usages: 0, needsOld: false, writer: -1, rooted: false }));
  use.usages |= USAGE_BITS[usage];
  // The later passes of a merged run find what its first user left, which needed the old version or replaced it.
  if (mode !== 'overwrite' && use.pass === id) use.needsOld = true;
  if (mode !== 'read' && use.writer < 0) use.writer = id;
}

function cutTracks({ resources }: Graph, steps: Schedule['steps']): OpenTrack[][] {
  // Most resources are only ever used whole, and need no cuts.
  const cuts = new Map<ResourceId, Set<number>>();
  for (const step of steps) {
    for (const { accesses } of step) {
      for (const { resource, start, end } of accesses) {
        const { units } = resources[resource]!;
        if (start === 0 && end === units) continue;
        if (!cuts.has(resource)) cuts.set(resource, new Set([0, units]));
        cuts.get(resource)!.add(start).add(end);
      }
    }
  }
  return resources.map(({ id: resource, units }) => {
    const found = cuts.get(resource);
    if (!found) return [{ resource, start: 0, end: units, uses: [] }];
    const bounds = [...found].sort((a, b) => a - b);
    return bounds.slice(1).map((end, at) => ({ resource, start: bounds[at]!, end, uses: [] }));
  });
}
