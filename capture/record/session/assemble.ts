/** Turns a finished take into a `Capture`. */

import type * as C from '../../../core/capture/capture.ts';
import type { CommandBuffer, QueueOp } from '../../../core/capture/commands.ts';
import type { BlobId, BufferObject, GpuObject, SiteId } from '../../../core/capture/objects.ts';
import { firstLine } from '../../../core/text.ts';
import { EXTERNAL_TEXTURE_INEXACT } from '../../contents/exactness.ts';
import type { Bytes } from '../../contents/storage.ts';
import { recordOfDevice } from '../devices.ts';
import { Encoding } from '../encoding.ts';
import { parseStack } from '../stacks.ts';
import { closureOf, describe, hasType, type Tracked, type TrackedDevice } from '../tracking.ts';
import type { Entry, FrameLog } from './frame-log.ts';
import { resolvesEarlierResult } from './query-contents.ts';
import { contentsFromReadbacks } from './readback-contents.ts';
import type { Snapshot, Take } from './take.ts';

type Mutable<T> = { -readonly [K in keyof T]: T[K] };

const UNSEEN_PASS: C.Gap = {
  kind: 'commands',
  reason:
    'The commands of a pass were not all seen: it outlasted an earlier capture, or the page calls pass methods that it took from their prototype.',
};

/** Without the members that are `undefined`, which JSON would not keep. */
function defined<T extends object>(value: T): T {
  const kept = {} as T;
  for (const key in value) if (value[key] !== undefined) kept[key] = value[key];
  return kept;
}

function describeContext(firstFrame: number): C.CaptureMeta {
  const inWindow = typeof document !== 'undefined';
  return {
    url: location.href,
    title: inWindow ? document.title : (Reflect.get(globalThis, 'name') as string) || '',
    createdAt: new Date().toISOString(),
    userAgent: navigator.userAgent,
    context: !inWindow ? 'worker' : window === window.top ? 'page' : 'iframe',
    firstFrame,
  };
}

/** A frame that the page left without a submit is the tail of the one before. */
function groupFrames(logs: readonly FrameLog[]): FrameLog[][] {
  const groups = logs.map((log) => [log]);
  const last = logs.at(-1);
  if (logs.length > 1 && last?.submits === 0 && last.boundary !== 'mark') groups.at(-2)!.push(...groups.pop()!);
  return groups;
}

class Assembly {
  readonly blobs: Bytes[] = [];
  readonly sites: C.CallSite[] = [];
  readonly errors: C.PageError[] = [];
  readonly gaps = new Map<string, C.Gap>();
  readonly devices: TrackedDevice[] = [];
  /** The ids of the resources and invalid objects that the capture holds. */
  readonly held = new Set<number>();
  /** The frame index of each `serial`. */
  readonly frameOf = new Map<number, number>();
  readonly #siteIds = new Map<string, SiteId | undefined>();

  site(stack: string | undefined): SiteId | undefined {
    if (stack === undefined) return undefined;
    if (!this.#siteIds.has(stack)) {
      const frames = parseStack(stack);
      this.#siteIds.set(stack, frames.length > 0 ? this.sites.push(frames) - 1 : undefined);
    }
    return this.#siteIds.get(stack);
  }

  blob(data: Bytes): BlobId {
    return this.blobs.push(data) - 1;
  }

  device(device: TrackedDevice): number {
    const index = this.devices.indexOf(device);
    return index < 0 ? this.devices.push(device) - 1 : index;
  }

  gap(gap: C.Gap): void {
    this.gaps.set(gap.reason, gap);
  }

  unsaved(object: Tracked, why: string): void {
    const reason = `The ${describe(object)} cannot be saved: ${firstLine(why).replace(/\.$/, '')}.`;
    this.gap({ kind: 'contents', reason, object: object.id });
  }

  contents(snapshots: ReadonlyMap<Tracked, Snapshot>): C.Contents[] {
    return [...snapshots].flatMap(([object, { parts, failure }]) => {
      if (!this.held.has(object.id) || object.check?.error || hasType(object, 'querySet')) return [];
      if (failure && object.gone?.reason !== 'expired') this.unsaved(object, failure);
      if (failure) return [];
      return parts.map(({ place, data }) => ({ object: object.id, ...place, data: this.blob(data!) }));
    });
  }

  frame(logs: readonly FrameLog[], inWindow: boolean): C.Frame {
    const entries = logs.flatMap((log) => log.entries);
    const kept = entries.filter(({ op, dropped }) => !dropped && (op.op !== 'destroy' || this.held.has(op.object)));
    return {
      boundary: logs[0]!.boundary,
      ops: kept.map((entry) => this.#op(entry, inWindow)),
      creations: logs
        .flatMap((log) => [...log.creations.values()])
        .map(({ stack, ...creation }) => defined({ ...creation, site: this.site(stack) })),
    };
  }

  /** Lists the errors and gaps of a frame of the window. */
  faults(log: FrameLog, frame: number, window: readonly Entry[]): void {
    const raise = (message: string, stack: string | undefined, at: Pick<C.PageError, 'seq' | 'object'>) =>
      this.errors.push(defined({ message, filter: 'validation', frame, site: this.site(stack), ...at }));
    for (const made of log.invalid) {
      const { message } = made.check!.error!;
      if (made instanceof Encoding) {
        const submit = window.find(({ encodings }) => encodings?.includes(made));
        const seq = submit && (made.blame?.seq ?? submit.op.seq);
        raise(message, made.stacks[made.blame?.index ?? -1] ?? submit?.stack, { seq });
      } else raise(message, made.stack, { object: this.held.has(made.id) ? made.id : undefined });
    }
    for (const { op, check, stack, encodings = [], failure, objects } of log.entries) {
      if (check?.error) raise(check.error.message, stack, { seq: op.seq });
      else if (failure) this.unsaved(objects[0]!, failure);
      else if (encodings.some(({ openPasses }) => openPasses > 0)) this.gap(UNSEEN_PASS);
    }
    for (const { stack, ...error } of log.errors)
      this.errors.push(defined({ ...error, frame, site: this.site(stack) }));
    for (const gap of log.gaps) this.gap(gap);
  }

  object({ id, device, label, stack, born, check, gone, body }: Tracked, firstSerial: number): GpuObject {
    // There may be tens of thousands, so each is built in place.
    const record: Mutable<Partial<BufferObject>> = { id, device: this.device(device), label };
    const [site, createdIn] = [this.site(stack), this.frameOf.get(born)];
    if (site !== undefined) record.site = site;
    if (createdIn !== undefined) record.createdIn = createdIn;
    if (check?.error) record.invalid = check.error.message;
    if (gone && gone.serial < firstSerial)
      record.destroyedBefore = defined({ reason: gone.reason, site: this.site(gone.stack) });
    return Object.assign(record as object, body) as GpuObject;
  }

  #op({ op, stack, check, data, encodings, device }: Entry, inWindow: boolean): QueueOp {
    // The error of a command buffer says more than that of its submit, which only calls it invalid.
    const cause = check?.error && (encodings?.find((encoding) => encoding.check?.error)?.check?.error ?? check.error);
    return defined({
      ...op,
      ...(op.op === 'wait' && { device: this.device(device!) }),
      ...(encodings && { buffers: encodings.map((encoding) => this.#commandBuffer(encoding)) }),
      site: this.site(stack),
      rejected: cause?.message,
      data: data && inWindow ? this.blob(data) : undefined,
    } as QueueOp);
  }

  #commandBuffer({ label, commands, stacks }: Encoding): CommandBuffer {
    return {
      label,
      commands: commands.map((command, index) => {
        const site = this.site(stacks[index]);
        return site === undefined ? command : { ...command, site };
      }),
    };
  }
}

export function assemble(take: Take): C.Capture {
  const assembly = new Assembly();
  const windowLogs = take.frames.slice(0, take.windowLength!);
  const later = take.frames.slice(take.windowLength!);
  // The watch ends where it stops being complete: a read that it missed would make history look dead.
  const firstGap = later.findIndex(({ gaps }) => gaps.length > 0);
  const window = groupFrames(windowLogs);
  const watch = groupFrames(firstGap < 0 ? later : later.slice(0, firstGap));

  const roots: (readonly Tracked[])[] = [];
  const hold = (objects: readonly Tracked[]) => {
    roots.push(objects);
    for (const { id } of objects) assembly.held.add(id);
  };
  [...window, ...watch].forEach((logs, index) => {
    for (const { serial, entries } of logs) {
      assembly.frameOf.set(serial, index);
      for (const { objects, encodings = [], device, dropped } of entries) {
        if (device) assembly.device(device);
        if (!dropped) hold(objects);
        for (const { uses } of encodings) roots.push(uses.objects);
      }
    }
  });
  for (const made of windowLogs.flatMap(({ invalid }) => invalid)) {
    if (!(made instanceof Encoding) && !made.gaps) hold([made, ...made.resources]);
  }

  const frames = window.map((logs) => assembly.frame(logs, true));
  const windowEntries = windowLogs.flatMap(({ entries }) => entries);
  window.forEach((logs, index) => logs.forEach((log) => assembly.faults(log, index, windowEntries)));
  for (const object of new Set(windowEntries.flatMap(({ objects }) => objects))) {
    if (hasType(object, 'externalTexture')) assembly.unsaved(object, EXTERNAL_TEXTURE_INEXACT);
  }
  const objects = closureOf(roots).map((object) => assembly.object(object, take.firstSerial));
  const initial = assembly.contents(take.initial);
  const byId = new Map(objects.filter(({ id }) => assembly.held.has(id)).map((object) => [object.id, object]));
  const ops = frames.flatMap((frame) => frame.ops);
  for (const [object, bytes] of contentsFromReadbacks(ops, byId, assembly.blobs)) {
    initial.push({ object, kind: 'bytes', offset: 0, data: assembly.blob(bytes) });
  }
  for (const [object, { parts }] of take.initial) {
    const before = hasType(object, 'querySet') && parts[0]?.data;
    if (before && resolvesEarlierResult(ops, object.id, before)) {
      assembly.unsaved(object, 'the window resolves a query that ran before it, and a query cannot be given a result');
    }
  }
  return {
    meta: describeContext(take.framesBefore),
    objects,
    initial,
    frames,
    watch: watch.map((logs) => assembly.frame(logs, false)),
    final: assembly.contents(take.final),
    devices: assembly.devices.map(recordOfDevice),
    errors: assembly.errors,
    gaps: [...assembly.gaps.values()],
    sites: assembly.sites,
    blobs: assembly.blobs,
  };
}
