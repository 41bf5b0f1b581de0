import { formatInfo } from '../../../core/capture/formats.ts';
import type { Aspect } from '../../../core/capture/objects.ts';
import { BufferUsage, TextureUsage } from '../../../core/capture/usage.ts';
import { messageOf } from '../../../core/errors.ts';
import { whyTextureUnreadable } from '../../contents/exactness.ts';
import { readBuffer, readExternalTexture, readTexture } from '../../contents/read.ts';
import type { Bytes } from '../../contents/storage.ts';
import { hasType, type Reach, type Tracked, type TrackedDevice } from '../tracking.ts';
import type { FrameLog } from './frame-log.ts';
import type { Pending } from './pending.ts';
import { readQueries } from './query-contents.ts';

export type Place =
  | { readonly kind: 'bytes'; readonly offset: number }
  | { readonly kind: 'texels'; readonly mip: number; readonly aspect: Aspect };

/** The contents of one resource at one moment. */
export interface Snapshot {
  readonly parts: { readonly place: Place; data?: Bytes }[];
  failure?: string;
}

/** Whether it has contents that a copy can reach. What a MAP_READ buffer holds is known from its readbacks. */
function isSavable({ body }: Tracked): boolean {
  if (body.type === 'buffer') return !(body.usage & BufferUsage.MAP_READ) && body.size > 0;
  if (body.type === 'texture') return !(body.usage & TextureUsage.TRANSIENT_ATTACHMENT);
  return body.type === 'externalTexture' || (body.type === 'querySet' && body.queryType === 'occlusion');
}

/** Whether it can go out of reach with no call that would warn us. */
function isVolatile({ body }: Tracked): boolean {
  if (body.type === 'buffer') return (body.usage & BufferUsage.MAP_WRITE) !== 0;
  return body.type === 'externalTexture' || (body.type === 'texture' && body.canvas !== undefined);
}

function isReachable(object: Tracked): boolean {
  return !object.gone && !(hasType(object, 'buffer') && object.native.mapState !== 'unmapped');
}

/**
 * One attempt at a window and its watch. Contents are saved on write: a resource is read just
 * before the first work that may change it, and one that nothing changes only when the window closes.
 */
export class Take {
  readonly frames: FrameLog[] = [];
  readonly initial = new Map<Tracked, Snapshot>();
  readonly final = new Map<Tracked, Snapshot>();
  readonly devices = new Set<TrackedDevice>();
  /** How many of `frames` are the window. Null while it is open. */
  windowLength: number | null = null;
  readonly firstSerial: number;
  readonly framesBefore: number;
  readonly #unsaved = new Set<Tracked>();
  readonly #written = new Set<Tracked>();
  readonly #pending: Pending;

  constructor(firstSerial: number, framesBefore: number, pending: Pending) {
    this.firstSerial = firstSerial;
    this.framesBefore = framesBefore;
    this.#pending = pending;
  }

  get isOpen(): boolean {
    return this.windowLength === null;
  }

  /** Whether the frame is, or may become, one of the window's. */
  holds({ serial }: FrameLog): boolean {
    return serial >= this.firstSerial && serial < this.firstSerial + (this.windowLength ?? Infinity);
  }

  /** Call before the work runs. `byGpu` is false for an upload. */
  prepare({ resources, written }: Reach, byGpu: boolean): void {
    if (!this.isOpen) return;
    for (const object of resources) {
      if (!isSavable(object)) continue;
      this.devices.add(object.device);
      const writes = written.has(object);
      if (writes && byGpu && !isVolatile(object) && !hasType(object, 'querySet')) this.#written.add(object);
      if (object.born >= this.firstSerial || this.initial.has(object)) continue;
      this.#unsaved.add(object);
      if (writes || isVolatile(object)) this.rescue(object);
    }
  }

  /** Saves the initial contents of a resource that was used, while that is still possible. */
  rescue(object: Tracked): void {
    if (isReachable(object) && this.#unsaved.delete(object)) this.initial.set(object, this.#snapshot(object));
  }

  /** Saves all that is still owed on one device, or on all. */
  saveRemaining(device?: TrackedDevice): void {
    const owed = (objects: Set<Tracked>) => [...objects].filter((object) => !device || object.device === device);
    for (const object of owed(this.#unsaved)) this.rescue(object);
    for (const object of owed(this.#written)) {
      this.#written.delete(object);
      if (isReachable(object)) this.final.set(object, this.#snapshot(object));
    }
  }

  close(): void {
    this.windowLength = this.frames.length;
    this.saveRemaining();
    this.#unsaved.clear();
  }

  #snapshot(object: Tracked): Snapshot {
    const device = object.device.native;
    const snapshot: Snapshot = { parts: [] };
    const read = (place: Place, bytes: Promise<Bytes>) => {
      const part: Snapshot['parts'][number] = { place };
      snapshot.parts.push(part);
      const fail = (error: unknown) => (snapshot.failure ??= messageOf(error));
      this.#pending.add(bytes.then((data) => (part.data = data), fail));
    };
    if (hasType(object, 'buffer')) read({ kind: 'bytes', offset: 0 }, readBuffer(device, object.native));
    else if (hasType(object, 'querySet')) read({ kind: 'bytes', offset: 0 }, readQueries(device, object.native));
    else if (hasType(object, 'externalTexture')) {
      read(
        { kind: 'texels', mip: 0, aspect: 'color' },
        readExternalTexture(device, object.native, object.body.standIn),
      );
    } else if (hasType(object, 'texture')) {
      const failure = whyTextureUnreadable(device, object.body);
      if (failure) return { parts: [], failure };
      // A texture that the page got wrong may claim any number of mips.
      for (let mip = 0; mip < Math.min(object.body.mipLevelCount, 32); mip++) {
        for (const aspect of formatInfo(object.body.format).aspects) {
          read({ kind: 'texels', mip, aspect }, readTexture(device, object.native, { mip, aspect }));
        }
      }
    }
    return snapshot;
  }
}
