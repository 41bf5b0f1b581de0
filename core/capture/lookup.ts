import { InputError } from '../errors.ts';
import type { Capture } from './capture.ts';
import type { GpuObject, ObjectId, ObjectOfType, ObjectType } from './objects.ts';

const indices = new WeakMap<readonly GpuObject[], ReadonlyMap<ObjectId, GpuObject>>();

export function findObject(capture: Pick<Capture, 'objects'>, id: ObjectId): GpuObject | undefined {
  let index = indices.get(capture.objects);
  if (!index) {
    index = new Map(capture.objects.map((object) => [object.id, object]));
    indices.set(capture.objects, index);
  }
  return index.get(id);
}

/** The object with this id, which must have one of the given types. */
export function objectOf<T extends ObjectType>(
  capture: Pick<Capture, 'objects'>,
  id: ObjectId,
  ...types: readonly [T, ...T[]]
): ObjectOfType<T> {
  const object = findObject(capture, id);
  if (object && (types as readonly ObjectType[]).includes(object.type)) return object as ObjectOfType<T>;
  const found = object ? `is a ${object.type}` : 'is missing';
  throw new InputError(`The capture is corrupt: object ${id} should be a ${types.join(' or ')} but ${found}.`);
}
