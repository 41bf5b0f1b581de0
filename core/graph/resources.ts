/** Gives dense ids to the objects that hold contents, in the order in which passes meet them. */

import { findFormat, textureBytes } from '../capture/formats.ts';
import { findObject } from '../capture/lookup.ts';
import type { ObjectId, ObjectOfType, TextureShape } from '../capture/objects.ts';
import type { Objects } from './calls.ts';
import type { Resource, ResourceId } from './graph.ts';
import { subresourceCount } from './subresources.ts';

export type StorageObject = ObjectOfType<'buffer' | 'texture' | 'querySet' | 'externalTexture'>;

export interface Stored extends Pick<Resource, 'id' | 'kind' | 'bytes' | 'units' | 'texture'> {
  readonly object: StorageObject;
  /** The label of a view of it, or the name of a shader variable, for when it has no label. */
  hint?: string;
}

export const QUERY_BYTES = 8;

export function textureLayout({ size, dimension, format, mipLevelCount, sampleCount, viewFormats }: TextureShape) {
  const texture = { size, dimension, format, mipLevelCount, sampleCount, viewFormats };
  return { kind: 'texture', texture, bytes: textureBytes(texture), units: subresourceCount(texture) } as const;
}

export class ResourceTable {
  readonly list: Stored[] = [];
  readonly capture: Objects;
  private readonly ids = new Map<ObjectId, ResourceId>();

  constructor(capture: Objects) {
    this.capture = capture;
  }

  /** Does not add it. */
  known(id: ObjectId): Stored | undefined {
    return this.list[this.ids.get(id) ?? -1];
  }

  /** Absent where the capture lacks the object, or its format is not known. */
  of(id: ObjectId): Stored | undefined {
    const known = this.known(id);
    if (known) return known;
    const stored = describe(this.capture, id, this.list.length);
    if (stored) this.ids.set(id, this.list.push(stored) - 1);
    return stored;
  }
}

function describe(capture: Objects, objectId: ObjectId, id: ResourceId): Stored | undefined {
  const object = findObject(capture, objectId);
  switch (object?.type) {
    case 'buffer':
      return { id, object, kind: 'buffer', bytes: object.size, units: object.size };
    case 'querySet':
      return { id, object, kind: 'querySet', bytes: object.count * QUERY_BYTES, units: object.count };
    case 'texture':
    case 'externalTexture': {
      const shape = object.type === 'texture' ? object : object.standIn;
      return findFormat(shape.format) && { id, object, ...textureLayout(shape) };
    }
    default:
      return undefined;
  }
}
