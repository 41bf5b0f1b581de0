/** Tells the resources whose memory is free between frames from those that carry something. */

import { BufferUsage } from '../capture/usage.ts';
import type { Access, ResourceId, Root } from './graph.ts';
import { RangeSets } from './ranges.ts';
import type { Stored } from './resources.ts';

/** The accesses of each pass of each frame. */
export type FrameAccesses = readonly (readonly (readonly Access[])[])[];

/** The resources that some frame reads without having overwritten them, with the first such frame. */
export function inheritedContents(
  frames: FrameAccesses,
  startsAsZeros: (resource: ResourceId, frame: number) => boolean,
): Map<ResourceId, number> {
  const inherited = new Map<ResourceId, number>();
  for (const [frame, passes] of frames.entries()) {
    const fresh = new RangeSets<ResourceId>();
    for (const accesses of passes) {
      for (const { mode, resource, start, end } of accesses) {
        if (mode === 'write' || mode === 'overwrite' || inherited.has(resource)) continue;
        if (!fresh.get(resource)?.covers(start, end) && !startsAsZeros(resource, frame)) inherited.set(resource, frame);
      }
      for (const { mode, resource, start, end } of accesses)
        if (mode === 'overwrite') fresh.of(resource).add(start, end);
    }
  }
  return inherited;
}

function byNature({ object }: Stored): string | undefined {
  if (object.type === 'externalTexture') return 'it is a video frame';
  if (object.type === 'querySet') return 'it is a query set';
  if (object.type === 'texture') return object.canvas && 'it is a canvas texture';
  return object.usage & (BufferUsage.MAP_READ | BufferUsage.MAP_WRITE) ? 'the page can map it' : undefined;
}

/** For each resource, why it is imported, or nothing where it is transient. */
export function importReasons(
  resources: readonly Stored[],
  recorded: FrameAccesses,
  watch: FrameAccesses,
  roots: readonly Root[],
): (string | undefined)[] {
  const frames = [...recorded, ...watch];
  const inherited = inheritedContents(frames, (resource, frame) => resources[resource]?.object.createdIn === frame);
  const accessed = new Set<ResourceId>();
  const read = new Set<ResourceId>();
  const written = new Set<ResourceId>();
  for (const { resource, mode } of recorded.flat(2)) {
    accessed.add(resource);
    if (mode === 'read') read.add(resource);
    else written.add(resource);
  }
  const rooted = (kind: Root['kind']) =>
    new Set(roots.filter((root) => root.kind === kind).map((root) => root.resource));
  const [carried, untouched] = [rooted('carried'), rooted('untouched')];

  return resources.map((stored) => {
    const { id } = stored;
    const nature = byNature(stored);
    if (nature) return nature;
    if (!accessed.has(id)) return 'no pass of the capture touches its contents';
    if (inherited.has(id) && !written.has(id)) return 'it is only read, so its contents come from an earlier frame';
    if (inherited.has(id) || carried.has(id)) return 'a frame may read what an earlier frame left in it';
    // With no watch every last write is untouched, and one that its own frame consumed is no sign of a bake.
    if (untouched.has(id) && (watch.length > 0 || !read.has(id))) {
      return 'no later frame wrote it again, so it may be a one-off bake';
    }
    return undefined;
  });
}
