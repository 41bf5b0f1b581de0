/** Finds the contents that matter outside the window. */

import { BufferUsage } from '../capture/usage.ts';
import type { Draft, FrameEvent } from './events.ts';
import type { ResourceId, Root, Span } from './graph.ts';
import { RangeSets } from './ranges.ts';
import type { Stored } from './resources.ts';

type Frames = readonly (readonly FrameEvent[])[];

/** Each round finds one more link of a dead chain. Longer chains stay alive, which is safe. */
const MAX_ROUNDS = 16;

export function findRoots(resources: readonly Stored[], recorded: Frames, watch: Frames): Root[] {
  const outputs = outputRoots(resources, recorded);
  const idle = new Set<Draft>();
  for (let round = 1; ; round++) {
    const roots = [...outputs, ...lastingRoots(resources, recorded, watch, idle)];
    if (round === MAX_ROUNDS || !findIdlePasses(recorded, watch, roots, idle)) return roots;
  }
}

/**
 * Adds the passes whose every output is a resource that nothing needs in any frame seen, and says
 * whether there were new ones. Their reads in the watch must not keep a dead chain alive. A cycle,
 * such as a simulation that feeds only itself, always has a reader and is never idle.
 */
function findIdlePasses(recorded: Frames, watch: Frames, roots: readonly Root[], idle: Set<Draft>): boolean {
  const needed = new Set(roots.map(({ resource }) => resource));
  const busy: Draft[] = [];
  for (const event of [...recorded, ...watch].flat()) {
    if (event.event === 'readback' || event.event === 'present') needed.add(event.resource);
    if (event.event !== 'pass' || event.rejected !== undefined || idle.has(event)) continue;
    busy.push(event);
    for (const { mode, resource } of event.body.accesses)
      if (mode === 'read' || mode === 'readWrite') needed.add(resource);
  }
  // Only the window tells what becomes of a resource, so one that it never wrote may be a bake.
  const written = new Set(
    recorded.flat().flatMap((event) => (event.event === 'pass' ? writesOf(event).map(({ resource }) => resource) : [])),
  );
  const isSpare = ({ resource }: Span) => !needed.has(resource) && written.has(resource);
  const found = busy.filter((draft) => !draft.incomplete && writesOf(draft).every(isSpare));
  for (const draft of found) idle.add(draft);
  return found.length > 0;
}

/** The window's last writes that the watch read, or never touched. */
function lastingRoots(resources: readonly Stored[], recorded: Frames, watch: Frames, idle: ReadonlySet<Draft>): Root[] {
  const roots: Root[] = [];
  const { written, discarded } = lastWrites(resources, recorded);
  const carried = new RangeSets<ResourceId>();
  const rewritten = new RangeSets<ResourceId>();
  const read = (resource: ResourceId, start: number, end: number) => {
    for (const range of written.get(resource)?.remove(start, end) ?? []) carried.of(resource).add(...range);
  };

  for (const event of watch.flat()) {
    if (event.event === 'destroy') written.delete(event.resource);
    else if (event.event !== 'pass') read(event.resource, event.start, event.end);
    else if (event.rejected === undefined) {
      const { accesses, kind } = event.body;
      for (const { mode, resource, start, end } of accesses) {
        if ((mode === 'read' || mode === 'readWrite') && !idle.has(event)) read(resource, start, end);
      }
      for (const { mode, resource, start, end } of accesses) {
        if (mode === 'overwrite') written.get(resource)?.remove(start, end);
        // A partial copy is no sign of a write that recurs: it may fill the next tile of an atlas.
        else if (mode === 'write' && kind !== 'copy' && kind !== 'upload') rewritten.of(resource).add(start, end);
      }
    }
  }

  for (const [resource, set] of written) {
    for (const spent of [discarded, rewritten]) for (const range of spent.of(resource).ranges) set.remove(...range);
    // A video frame expires, so it is no bake.
    if (resources[resource]!.object.type === 'externalTexture') written.delete(resource);
  }
  const position = recorded.flat().filter(({ event }) => event === 'pass').length;
  const frame = recorded.length - 1;
  for (const [kind, sets] of [
    ['carried', carried],
    ['untouched', written],
  ] as const) {
    for (const [resource, { ranges }] of sets) {
      for (const [start, end] of ranges) roots.push({ kind, resource, start, end, frame, position });
    }
  }
  return roots;
}

function isReadable({ object }: Stored): boolean {
  return object.type === 'buffer' && (object.usage & BufferUsage.MAP_READ) !== 0;
}

function writesOf({ body, rejected }: Draft) {
  return rejected === undefined ? body.accesses.filter(({ mode }) => mode !== 'read') : [];
}

/**
 * Canvases and readbacks. A page may map a buffer only now and then, so whatever a submit leaves in
 * a `MAP_READ` buffer is a root too, with no `op` where the page did not look.
 */
function outputRoots(resources: readonly Stored[], recorded: Frames): Root[] {
  const roots: Root[] = [];
  const unseen = new Map<ResourceId, { frame: number; op: number; position: number }>();
  const unmapped = new RangeSets<ResourceId>();
  const flush = (resource: ResourceId) => {
    const { frame, position } = unseen.get(resource)!;
    for (const [start, end] of unmapped.of(resource).remove(0, Infinity)) {
      roots.push({ kind: 'readback', resource, start, end, frame, position });
    }
  };

  let position = 0;
  for (const [frame, events] of recorded.entries()) {
    for (const event of events) {
      if (event.event === 'destroy') continue;
      if (event.event !== 'pass') {
        const { resource, start, end, op } = event;
        roots.push({
          kind: event.event === 'present' ? 'canvas' : 'readback',
          resource,
          start,
          end,
          frame,
          position,
          op,
        });
        unmapped.get(resource)?.remove(start, end);
        continue;
      }
      position++;
      for (const { resource, start, end } of writesOf(event)) {
        if (!isReadable(resources[resource]!)) continue;
        const last = unseen.get(resource);
        if (last && (last.frame !== frame || last.op !== event.origin.op)) flush(resource);
        unseen.set(resource, { frame, op: event.origin.op, position });
        unmapped.of(resource).add(start, end);
      }
    }
  }
  for (const resource of unseen.keys()) flush(resource);
  return roots.sort((a, b) => a.position - b.position);
}

/** What the window wrote and left standing, and the part of it that holds only the zeros of a discard. */
function lastWrites(resources: readonly Stored[], recorded: Frames) {
  const written = new RangeSets<ResourceId>();
  const discarded = new RangeSets<ResourceId>();
  for (const event of recorded.flat()) {
    if (event.event !== 'pass') {
      if (event.event !== 'readback') written.delete(event.resource);
      continue;
    }
    if (event.rejected !== undefined) continue;
    for (const { resource, start, end } of writesOf(event)) {
      if (!isReadable(resources[resource]!)) written.of(resource).add(start, end);
      discarded.get(resource)?.remove(start, end);
    }
    for (const { resource, start, end, store, depthSlice } of event.body.attachments) {
      if (store === 'discard' && depthSlice === undefined) discarded.of(resource).add(start, end);
    }
  }
  return { written, discarded };
}
