/** What we know about the page's objects. It is held weakly, beside them, and dies with them. */

import type { DeviceRecord, Gap } from '../../core/capture/capture.ts';
import type { Destruction, ObjectId, ObjectOfType, ObjectType } from '../../core/capture/objects.ts';

/** Filled in once the browser has said whether a call was valid. */
export interface Check {
  error: GPUError | null;
  onError?: (error: GPUError) => void;
}

export interface PageScope {
  readonly filter: string;
  /** Errors that our scopes took from this one. */
  readonly diverted: Promise<GPUError | null>[];
}

export interface TrackedDevice {
  readonly native: GPUDevice;
  readonly adapterOptions: DeviceRecord['adapterOptions'];
  readonly adapterInfo: GPUAdapterInfo | undefined;
  /** The page's open error scopes, innermost last. */
  readonly scopes: PageScope[];
  lost?: GPUDeviceLostInfo;
}

type Placed = 'id' | 'device' | 'label' | 'site' | 'createdIn' | 'invalid' | 'destroyedBefore';

/** The part of an object's record that is the same in every capture. */
export type Body<T extends ObjectType = ObjectType> = T extends unknown ? Omit<ObjectOfType<T>, Placed> : never;

interface Natives {
  buffer: GPUBuffer;
  texture: GPUTexture;
  querySet: GPUQuerySet;
  externalTexture: GPUExternalTexture;
}

export interface Tracked<T extends ObjectType = ObjectType> {
  readonly id: ObjectId;
  /** That of `body`. Bodies have many shapes, which makes reading it there several times slower. */
  readonly type: T;
  readonly native: T extends keyof Natives ? Natives[T] : object;
  readonly device: TrackedDevice;
  readonly body: Body<T>;
  readonly uses: Uses;
  /** The buffers, textures and query sets that it is or leads to, so that a submit need not walk the rest. */
  resources: readonly Tracked[];
  /** Its own, and those of all that it refers to. */
  readonly gaps: readonly Gap[] | undefined;
  /** The `serial` of the frame that made it. */
  readonly born: number;
  label: string;
  stack: string | undefined;
  check: Check | undefined;
  /** Usage bits of ours, which the page must not notice. */
  addedUsage: number;
  gone: { readonly reason: Destruction['reason']; readonly serial: number; readonly stack?: string } | undefined;
  /** Gives what a shader may store to through it. Absent where that is surely nothing. */
  stores: (() => readonly Tracked[]) | undefined;
  /** The token of the last `Uses` that listed it, and of the last walk that met it. */
  listedBy: number;
  walkedBy: number;
}

export function hasType<T extends ObjectType>(object: Tracked | undefined, type: T): object is Tracked & Tracked<T> {
  return object?.type === type;
}

const objects = new WeakMap<object, Tracked>();
let lastId = 0;
let lastToken = 0;

export function tracked(native: unknown): Tracked | undefined {
  return objects.get(native as object);
}

export function trackedAs<T extends ObjectType>(native: unknown, type: T): (Tracked & Tracked<T>) | undefined {
  const object = tracked(native);
  return hasType(object, type) ? object : undefined;
}

const NONE: readonly Tracked[] = [];
const RESOURCE_TYPES = new Set<ObjectType>(['buffer', 'texture', 'querySet', 'externalTexture']);

/** Most objects lead to one resource or none, and share that list. */
function resourcesOf({ objects: referents }: Uses): readonly Tracked[] {
  let resources = NONE;
  for (const referent of referents) {
    if (referent.resources.length === 0) continue;
    if (resources !== NONE) return [...new Set(referents.flatMap((each) => each.resources))];
    resources = referent.resources;
  }
  return resources;
}

/** Makes another wrapper stand for the same object. */
export function alias(native: object, object: Tracked): void {
  objects.set(native, object);
}

export function track(native: object, device: TrackedDevice, body: Body, uses: Uses, born: number): Tracked {
  const object: Tracked = {
    id: ++lastId,
    type: body.type,
    native,
    device,
    body,
    uses,
    resources: resourcesOf(uses),
    gaps: uses.gaps,
    born,
    label: '',
    stack: undefined,
    check: undefined,
    addedUsage: 0,
    gone: undefined,
    stores: undefined,
    listedBy: 0,
    walkedBy: 0,
  };
  if (RESOURCE_TYPES.has(body.type)) object.resources = [object];
  objects.set(native, object);
  return object;
}

const UNKNOWN_OBJECT: Gap = {
  kind: 'unknown-object',
  reason:
    'Work was left out because it uses an object whose creation was not seen. Install the hooks before the page creates its device.',
};

/** The objects that a descriptor or a list of commands refers to. */
export class Uses {
  readonly objects: Tracked[] = [];
  /** Those whose contents may change. A view stands for its texture. */
  readonly written: Tracked[] = [];
  /** Also those of the objects. */
  gaps: readonly Gap[] | undefined;
  readonly #token = ++lastToken;

  add(object: Tracked, writes = false): ObjectId {
    if (object.listedBy !== this.#token) {
      object.listedBy = this.#token;
      this.objects.push(object);
      if (object.gaps) for (const gap of object.gaps) this.lacks(gap);
    }
    if (writes) this.written.push(object);
    return object.id;
  }

  idOf(native: unknown, writes = false): ObjectId {
    const object = objects.get(native as object);
    if (object) return this.add(object, writes);
    this.lacks(UNKNOWN_OBJECT);
    return -1;
  }

  lacks(gap: Gap): void {
    if (!this.gaps?.some(({ reason }) => reason === gap.reason)) this.gaps = [...(this.gaps ?? []), gap];
  }
}

/** The resources that some work reaches, through bind groups, views and bundles. */
export interface Reach {
  readonly resources: readonly Tracked[];
  readonly written: ReadonlySet<Tracked>;
}

export function reachOf(roots: readonly Uses[]): Reach {
  const token = ++lastToken;
  const reach = { resources: [] as Tracked[], written: new Set<Tracked>() };
  for (const uses of roots) {
    for (const object of uses.written) reach.written.add(underlying(object));
    for (const object of uses.objects) {
      if (object.stores) for (const resource of object.stores()) reach.written.add(resource);
      for (const resource of object.resources) {
        if (resource.walkedBy !== token) reach.resources.push(resource);
        resource.walkedBy = token;
      }
    }
  }
  return reach;
}

/** The objects and all that they refer to, sorted by id. */
export function closureOf(roots: readonly (readonly Tracked[])[]): Tracked[] {
  const token = ++lastToken;
  const found: Tracked[] = [];
  const visit = (list: readonly Tracked[]) => {
    for (const object of list) {
      if (object.walkedBy === token) continue;
      object.walkedBy = token;
      visit(object.uses.objects);
      found.push(object);
    }
  };
  for (const list of roots) visit(list);
  return found.sort((a, b) => a.id - b.id);
}

/** The texture of a view, or else the object itself. */
export function underlying(object: Tracked): Tracked {
  return object.type === 'view' ? (object.uses.objects[0] ?? object) : object;
}

/** As in `buffer "lights"`, for a sentence. */
export function describe({ body, label, id }: Tracked): string {
  const kind = body.type.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  return label ? `${kind} ${JSON.stringify(label)}` : `${kind} ${id}`;
}
