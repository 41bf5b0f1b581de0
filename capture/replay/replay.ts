import type { AdapterIdentity, Capture } from '../../core/capture/capture.ts';
import { InputError } from '../../core/errors.ts';
import type { Task } from '../../core/task.ts';
import { guarded } from '../contents/scopes.ts';
import { type OpenedDevice, openDevice } from './devices.ts';
import { compilePrograms, type Programs } from './programs.ts';

/** New devices for a capture, with its pipelines compiled. It holds no contents: executions do. */
export interface Replay {
  readonly capture: Capture;
  /** One for each of `capture.devices`. */
  readonly devices: readonly GPUDevice[];
  readonly adapter: AdapterIdentity;
  readonly sameAdapter: boolean;
  /** Features and limits that the page had and this adapter lacks. */
  readonly missing: readonly string[];
  readonly programs: Programs;
  /** Why a device was lost, or null while all are alive. */
  lost(): string | null;
  close(): void;
}

export async function openReplay(capture: Capture, task: Task = {}): Promise<Replay> {
  if (capture.devices.length === 0) throw new InputError('The capture has no device, so there is nothing to replay.');
  const opened: OpenedDevice[] = [];
  let lost: string | null = null;
  function close(): void {
    lost ??= 'the replay was closed';
    for (const { device } of opened) device.destroy();
  }
  try {
    for (const record of capture.devices) opened.push(await openDevice(record));
    const devices = opened.map(({ device }) => device);
    for (const device of devices) void device.lost.then(({ message, reason }) => (lost ??= message || reason));
    return {
      capture,
      devices,
      adapter: opened[0]!.adapter,
      sameAdapter: opened.every(({ sameAdapter }) => sameAdapter),
      missing: [...new Set(opened.flatMap(({ missing }) => missing))],
      programs: await compilePrograms(capture, devices, task),
      lost: () => lost,
      close,
    };
  } catch (error) {
    close();
    throw error;
  }
}

/**
 * A replay of an edited copy of the capture. It borrows the devices and every unchanged pipeline,
 * so it lives as long as `replay` and needs no closing.
 */
export async function deriveReplay(replay: Replay, edited: Capture, task: Task = {}): Promise<Replay> {
  const programs = await compilePrograms(edited, replay.devices, task, replay);
  return { ...replay, capture: edited, programs, close() {} };
}

/** Resolves when the GPU has finished all that was submitted, or has been lost. */
export async function idle(replay: Replay): Promise<void> {
  await Promise.allSettled(replay.devices.map((device) => device.queue.onSubmittedWorkDone()));
}

export interface Failure {
  readonly message: string;
  /** The work itself broke a rule. Otherwise the machine gave out: memory ran short, or the device was lost. */
  readonly invalid: boolean;
}

/** On a lost device every call seems to succeed, or fails for a reason that misleads. */
export function lossOf(replay: Replay): Failure | null {
  const lost = replay.lost();
  return lost === null ? null : { message: `The device was lost: ${lost}`, invalid: false };
}

/**
 * Runs synchronous `work` inside error scopes on every device, and resolves once the GPU is idle.
 * An argument that the browser rejects outright is a failure too.
 */
export async function catchFailure(replay: Replay, work: () => void): Promise<Failure | null> {
  const popped: Promise<GPUError | null>[] = [];
  const scoped = replay.devices.reduce<() => void>(
    (inner, device) => () => popped.push(guarded(device, inner).error),
    work,
  );
  try {
    scoped();
  } catch (thrown) {
    if (!(thrown instanceof TypeError || thrown instanceof RangeError || thrown instanceof DOMException)) throw thrown;
    return lossOf(replay) ?? { message: thrown.message, invalid: true };
  }
  const [errors] = await Promise.all([Promise.all(popped), idle(replay)]);
  const error = errors.find((each) => each !== null);
  return (
    lossOf(replay) ?? (error ? { message: error.message.trim(), invalid: error instanceof GPUValidationError } : null)
  );
}

/** The message of `catchFailure`, or null. */
export async function catchErrors(replay: Replay, work: () => void): Promise<string | null> {
  return (await catchFailure(replay, work))?.message ?? null;
}
