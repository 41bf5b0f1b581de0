/** Logs what the page queues, in queue order, and has contents saved before they change. */

import type { Gap } from '../../../core/capture/capture.ts';
import type { QueueOp, UploadOp } from '../../../core/capture/commands.ts';
import { messageOf } from '../../../core/errors.ts';
import { readExternalTexture } from '../../contents/read.ts';
import type { Bytes } from '../../contents/storage.ts';
import { encodingOf, type Encoding } from '../encoding.ts';
import type { Call } from '../methods/row.ts';
import { state } from '../state.ts';
import {
  hasType,
  reachOf,
  tracked,
  Uses,
  type Check,
  type Reach,
  type Tracked,
  type TrackedDevice,
} from '../tracking.ts';
import type { Entry, FrameLog } from './frame-log.ts';
import type { Pending } from './pending.ts';
import { Presents } from './presents.ts';
import type { Take } from './take.ts';

/** What the log needs of the capture that it belongs to. */
export interface LogOwner {
  readonly frame: FrameLog;
  readonly takes: readonly Take[];
  readonly pending: Pending;
  noteSubmit(device: TrackedDevice | undefined, toCanvas: boolean): void;
  noteResult(kind: 'readback' | 'idle'): void;
}

/** A map for reading. `add` keeps a range of it. */
export interface Readback {
  readonly offset: number;
  readonly size: number;
  readonly add: (offset: number, memory: ArrayBuffer) => void;
}

type Called = Pick<Call<unknown, unknown>, 'stack' | 'check'>;
type Unsequenced<Op> = Op extends unknown ? Omit<Op, 'seq'> : never;

const MISSED_COMMANDS: Gap = {
  kind: 'commands',
  reason: 'A command buffer was left out because it has passes that were encoded before the capture began.',
};

function isUnknownObject({ kind }: Gap): boolean {
  return kind === 'unknown-object';
}

export class QueueLog {
  readonly presents: Presents;
  readonly #owner: LogOwner;
  #prepared: {
    device?: TrackedDevice;
    known: Encoding[];
    encodings: Encoding[];
    reach: Reach;
    missed: boolean;
  } | null = null;

  constructor(owner: LogOwner) {
    this.#owner = owner;
    this.presents = new Presents(owner.pending);
  }

  prepareSubmit(device: TrackedDevice | undefined, buffers: readonly unknown[]): void {
    const known = buffers.flatMap((buffer) => encodingOf(buffer) ?? []);
    const encodings = known.filter(({ uses }) => !uses.gaps?.some(isUnknownObject));
    const reach = reachOf(encodings.map(({ uses }) => uses));
    for (const take of this.#owner.takes) take.prepare(reach, true);
    this.#prepared = { device, known, encodings, reach, missed: known.length < buffers.length };
  }

  submit({ stack, check }: Called): void {
    if (!this.#prepared) return;
    const { device, known, encodings, reach, missed } = this.#prepared;
    const { frame } = this.#owner;
    this.#prepared = null;
    frame.gaps.push(...known.flatMap(({ uses }) => uses.gaps ?? []));
    if (missed) frame.gaps.push(MISSED_COMMANDS);
    frame.missedCommands ||= missed;
    const objects = reach.resources;
    const mapped = objects.filter((object) => hasType(object, 'buffer') && object.native.mapState !== 'unmapped');
    const op = { op: 'submit', buffers: [], ...(mapped.length > 0 && { mapped: mapped.map(({ id }) => id) }) } as const;
    this.#log(op, { stack: stack(), check, objects, encodings, device });
    this.#owner.noteSubmit(device, this.#showCanvases(objects, check));
  }

  prepareWrite(native: unknown): void {
    const object = tracked(native);
    if (!object) return;
    for (const take of this.#owner.takes) take.prepare({ resources: [object], written: new Set([object]) }, false);
  }

  /** `read` gives a copy of the data. The watch does not call it. */
  upload(op: Unsequenced<UploadOp>, uses: Uses, { stack, check }: Called, read: () => Bytes | Promise<Bytes>): void {
    if (uses.gaps) return void this.#owner.frame.gaps.push(...uses.gaps);
    const entry = this.#log(op, { stack: stack(), check, objects: uses.objects });
    const data = this.#keepsData() ? read() : undefined;
    if (data instanceof Promise) {
      const fail = (error: unknown) => (entry.failure = messageOf(error));
      this.#owner.pending.add(data.then((bytes) => (entry.data = bytes), fail));
    } else entry.data = data;
    this.#showCanvases(uses.objects, check);
  }

  /** The buffer is already unmapped, so its initial contents include these writes, which then change nothing. */
  writeMapped(buffer: Tracked, writes: readonly { offset: number; data: Bytes }[], stack: string | undefined): void {
    if (writes.length > 0) this.prepareWrite(buffer.native);
    for (const { offset, data } of writes) {
      const entry = this.#log(
        { op: 'mappedWrite', buffer: buffer.id, offset, size: data.length },
        { stack, objects: [buffer] },
      );
      if (this.#keepsData()) entry.data = data;
    }
  }

  importVideo(texture: Tracked & Tracked<'externalTexture'>, call: Called): void {
    const uses = new Uses();
    this.upload({ op: 'importExternalTexture', texture: uses.add(texture) }, uses, call, () =>
      readExternalTexture(texture.device.native, texture.native, texture.body.standIn),
    );
  }

  readBack(
    buffer: Tracked,
    range: { offset: number; size: number },
    call: Call<unknown, Promise<undefined>>,
  ): Readback {
    const { entries } = this.#owner.frame;
    const op = { op: 'readback', buffer: buffer.id } as const;
    const first = this.#log({ ...op, ...range }, { stack: call.stack(), objects: [buffer] });
    const keepsData = this.#keepsData();
    this.#follow(call, 'readback', () => (first.dropped = true));
    let last: Entry | undefined;
    const add = (offset: number, memory: ArrayBuffer) => {
      // Each range that the page takes is an op of its own, at the place of the map in the queue.
      const entry = last ? { ...first } : first;
      entry.op = { ...op, seq: last ? ++state.seq : first.op.seq, offset, size: memory.byteLength };
      if (keepsData) entry.data = new Uint8Array(memory).slice();
      if (last) entries.splice(entries.lastIndexOf(last) + 1, 0, entry);
      last = entry;
    };
    return { ...range, add };
  }

  wait(device: TrackedDevice, call: Call<unknown, Promise<undefined>>): void {
    this.#log({ op: 'wait', device: 0 }, { stack: call.stack(), objects: [], device });
    this.#follow(call, 'idle');
  }

  /** Call before the object is destroyed. */
  destroy(object: Tracked, stack: string | undefined): void {
    for (const take of this.#owner.takes) take.rescue(object);
    this.#log({ op: 'destroy', object: object.id }, { stack, objects: [] });
  }

  /** The page gets the derived promise, so that a rejection that it ignores is still reported. */
  #follow(call: Call<unknown, Promise<undefined>>, kind: 'readback' | 'idle', onRejected?: () => void): void {
    const native = call.result;
    call.result = native.then(
      () => void this.#owner.noteResult(kind),
      (error: unknown) => {
        onRejected?.();
        throw error;
      },
    );
    this.#owner.pending.add(native);
  }

  #showCanvases(objects: readonly Tracked[], check: Check | undefined): boolean {
    let found = false;
    for (const object of objects) {
      if (!hasType(object, 'texture') || !object.body.canvas) continue;
      const entry = this.#log({ op: 'present', texture: object.id }, { objects: [object] });
      this.presents.add(object, entry, this.#keepsData(), check);
      found = true;
    }
    return found;
  }

  #keepsData(): boolean {
    return this.#owner.takes.some((take) => take.isOpen);
  }

  #log(op: Unsequenced<QueueOp>, rest: Omit<Entry, 'op'>): Entry {
    const entry = { op: { ...op, seq: ++state.seq }, ...rest };
    this.#owner.frame.entries.push(entry);
    return entry;
  }
}
