/** Points every use of some objects at others. */

import type { Capture, Frame } from '../../capture/capture.ts';
import type { GpuObject, ObjectId } from '../../capture/objects.ts';

export type Substitutes = ReadonlyMap<ObjectId, ObjectId>;

/** In objects and commands, a number under one of these keys is always an object's id. */
const REFERENCES = new Set([
  'buffer',
  'destination',
  'group',
  'layout',
  'module',
  'pipeline',
  'resolveTarget',
  'resource',
  'source',
  'texture',
  'view',
]);

/** The objects that a command or another object names directly. */
export function* referencesIn(value: unknown): Iterable<ObjectId> {
  if (typeof value !== 'object' || value === null) return;
  for (const [key, inner] of Object.entries(value)) {
    if (key === 'bundles') yield* inner as ObjectId[];
    else if (typeof inner !== 'number') yield* referencesIn(inner);
    else if (REFERENCES.has(key)) yield inner;
  }
}

/** What has no such reference stays the same value, so that a replay can keep the pipelines it has compiled. */
export function substituted<T>(value: T, substitutes: Substitutes): T {
  if (typeof value !== 'object' || value === null) return value;
  let copy: T | undefined;
  for (const key in value) {
    // The page picks the names of a pipeline's constants.
    if (key === 'constants') continue;
    const old = value[key];
    const next =
      typeof old === 'number' && REFERENCES.has(key) ? (substitutes.get(old) ?? old) : substituted(old, substitutes);
    if (next === old) continue;
    copy ??= (Array.isArray(value) ? [...value] : { ...value }) as T;
    copy[key] = next as typeof old;
  }
  return copy ?? value;
}

export function reuseObjects(capture: Capture, substitutes: Substitutes): Capture {
  if (substitutes.size === 0) return capture;
  const shared = new Set([...substitutes].flat());
  const addedUsage = new Map<ObjectId, number>();
  for (const object of capture.objects) {
    const kept = substitutes.get(object.id);
    if (kept !== undefined && 'usage' in object) addedUsage.set(kept, (addedUsage.get(kept) ?? 0) | object.usage);
  }
  const widened = (object: GpuObject) =>
    'usage' in object && addedUsage.has(object.id)
      ? { ...object, usage: object.usage | addedUsage.get(object.id)! }
      : object;
  const inFrame = (frame: Frame): Frame => {
    const ops = frame.ops.filter((op) => op.op !== 'destroy' || !shared.has(op.object));
    return { ...frame, ops: substituted(ops, substitutes) };
  };
  return {
    ...capture,
    objects: capture.objects
      .filter(({ id }) => !substitutes.has(id))
      .map((each) => substituted(widened(each), substitutes)),
    initial: capture.initial.filter(({ object }) => !substitutes.has(object)),
    final: capture.final.filter(({ object }) => !shared.has(object)),
    frames: capture.frames.map(inFrame),
    watch: capture.watch.map(inFrame),
  };
}
