import type { Capture, Gap } from '../../../core/capture/capture.ts';
import { InputError } from '../../../core/errors.ts';
import type { Task } from '../../../core/task.ts';
import { whyNoWork } from '../activity.ts';
import type { Encoding } from '../encoding.ts';
import { closeScope, filterOf, wasHandedOn } from '../error-scopes.ts';
import type { Patch } from '../patch.ts';
import { nextTask, now, startTimer, stopTimer, type Timer } from '../platform.ts';
import type { CaptureOptions } from '../recorder.ts';
import { SourceMaps } from '../source-maps.ts';
import { parseStack } from '../stacks.ts';
import { state } from '../state.ts';
import type { Check, Tracked, TrackedDevice } from '../tracking.ts';
import { assemble } from './assemble.ts';
import { findBlame } from './blame.ts';
import { foldCreation } from './creations.ts';
import { FrameClock, type Boundary } from './frame-clock.ts';
import { FrameLog, type LoggedError } from './frame-log.ts';
import { Patience } from './patience.ts';
import { Pending } from './pending.ts';
import { QueueLog, type LogOwner } from './queue-log.ts';
import { Take } from './take.ts';

const WATCH_LIMIT_MS = 10_000;
/** Skipped frames are recorded in case the page stops. This bounds what is held of them. */
const MOST_SKIPPED_FRAMES = 16;
/** How often the window starts anew because it met commands from before the capture. */
const MOST_RETRIES = 3;
/** A page that submitted this recently may be in the middle of a frame. */
const RECENT_MS = 1000;
const PROGRESS_MS = 100;

/** One capture, from arming to its result. */
export class Session implements LogOwner {
  readonly pending = new Pending();
  readonly queue: QueueLog = new QueueLog(this);
  readonly result: Promise<Capture>;
  frame = new FrameLog(++state.serial);
  /** The first is the one that counts. A second replaces it once it has a submit of its own. */
  takes: [Take] | [Take, Take];

  readonly #options: Required<CaptureOptions>;
  readonly #task: Task;
  readonly #hooks: readonly Patch[];
  readonly #clock = new FrameClock();
  readonly #patience: Patience;
  readonly #framesBefore = state.marks || state.canvasFrames;
  #mayBeInTail = now() - state.lastSubmitAt < RECENT_MS;
  readonly #listening = new AbortController();
  readonly #devices = new Set<TrackedDevice>();
  #elapsed = 0;
  #skip: number;
  #retries = 0;
  #submitted = false;
  #watchTimer: Timer | undefined;
  #resolve!: (capture: Capture) => void;
  #reject!: (reason: unknown) => void;

  constructor(options: Required<CaptureOptions>, task: Task, drawRateHooks: readonly Patch[]) {
    this.#options = options;
    this.#task = task;
    this.#hooks = drawRateHooks;
    this.#skip = options.skip;
    this.takes = [this.#newTake()];
    this.#patience = new Patience(options, this.#clock.ticks, this.pending, () => this.finish());
    const outcome = new Promise<Capture>((...settle) => ([this.#resolve, this.#reject] = settle));
    this.result = outcome.finally(() => this.#listening.abort());
    const { signal } = this.#listening;
    task.signal?.addEventListener('abort', () => this.#fail(task.signal?.reason), { signal });
    const left = () => this.#fail(new InputError('The page was left before the capture was done.'));
    globalThis.addEventListener('pagehide', left, { signal });
    state.session = this;
    for (const hook of drawRateHooks) hook.apply();
    this.#report('Waiting for GPU work', 0, 0);
  }

  /** Call before each of the page's calls that can open a frame. */
  advance(role: 'work' | 'result'): void {
    this.#patience.stirred = true;
    const ended = state.marks === 0 && this.#clock.boundaryBefore(role);
    if (!ended) return;
    // Readbacks can cut the tail of the frame that was joined into several pieces. None of them is a frame.
    const endsTail = ended.stray && this.#mayBeInTail && this.takes[0].isOpen;
    this.#mayBeInTail &&= !ended.stray && ended.boundary !== 'animation-frame';
    this.#endFrame(ended.boundary, endsTail);
  }

  mark(): void {
    if (this.frame.entries.length > 0) this.#endFrame('mark', false);
  }

  noteSubmit(device: TrackedDevice | undefined, toCanvas: boolean): void {
    this.frame.submits++;
    this.#promote();
    if (device && this.takes[0].isOpen) this.takes[0].devices.add(device);
    this.#clock.noteSubmit(toCanvas);
    this.#patience.noteSubmit(device);
    this.#patience.hasOutput ||= toCanvas;
    if (!this.#submitted) this.#reportFrames();
    this.#submitted = true;
  }

  noteResult(kind: 'readback' | 'idle'): void {
    this.#clock.noteResult(kind);
    this.#patience.hasOutput ||= kind === 'readback';
  }

  noteCreation(object: Tracked): void {
    foldCreation(this.frame, object);
    const { frame } = this;
    if (object.check) object.check.onError = () => frame.invalid.push(object);
  }

  noteFinish(encoding: Encoding): void {
    const { frame } = this;
    if (!encoding.check) return;
    encoding.check.onError = ({ message }) => {
      frame.invalid.push(encoding);
      if (!this.takes.some((take) => take.holds(frame))) return;
      this.pending.add(findBlame(encoding, message).then((blame) => (encoding.blame = blame)));
    };
  }

  noteGap(gap: Gap): void {
    if (!this.frame.gaps.includes(gap)) this.frame.gaps.push(gap);
  }

  noteError(message: string, filter: LoggedError['filter'], stack?: string): void {
    this.frame.errors.push({ message, filter, stack });
  }

  /** Ends the scope that `openScope` put around a call of the page. */
  closeCheck(device: TrackedDevice): Check {
    this.#listen(device);
    const check: Check = { error: null };
    this.pending.add(
      closeScope(device).then((error) => {
        check.error = error;
        if (error) check.onError?.(error);
        check.onError = undefined;
      }),
    );
    return check;
  }

  /** Notes an error that one of the page's own scopes caught. The page gets the promise that this gives. */
  watchPageScope(popped: Promise<GPUError | null>): Promise<GPUError | null> {
    const { frame } = this;
    this.pending.add(popped);
    return popped.then((error) => {
      if (error) noteStrayError(frame, error);
      return error;
    });
  }

  /** Saves what the capture needs of a device that the page is destroying. Null where that is nothing. */
  retire(device: TrackedDevice): Promise<void> | null {
    if (!this.takes.some((take) => take.devices.has(device))) return null;
    this.queue.presents.endFrame(this.frame.serial, device);
    for (const take of this.takes) take.saveRemaining(device);
    return this.pending.current();
  }

  lose(device: TrackedDevice): void {
    if (device.lost?.reason === 'destroyed' || !this.takes[0].devices.has(device)) return;
    if (this.takes[0].isOpen) this.#fail(lossOf(device));
    else this.finish();
  }

  /** Ends the capture with the frames that it has. */
  finish(): void {
    if (state.session !== this) return;
    const [take] = this.takes;
    if (!this.#submitted && take.frames.length === 0) return this.#fail(whyNoWork(this.#patience.waitedMs));
    const { frame } = this;
    frame.boundary = state.marks > 0 ? 'mark' : this.#clock.boundary();
    this.queue.presents.endFrame(frame.serial);
    if (frame.entries.length > 0 || frame.gaps.length > 0) take.frames.push(frame);
    if (take.isOpen) take.close();
    this.#conclude(take);
  }

  #endFrame(boundary: Boundary, endsTail: boolean): void {
    const { frame } = this;
    frame.boundary = boundary;
    this.queue.presents.endFrame(frame.serial);
    this.#promote();
    const [take] = this.takes;
    take.frames.push(frame);
    this.frame = new FrameLog(++state.serial);
    this.#elapsed++;
    if (endsTail) this.#skip += this.#elapsed;
    if (frame.missedCommands && take.isOpen && this.#elapsed > this.#skip && this.#retries++ < MOST_RETRIES) {
      this.#skip = this.#elapsed;
    }
    const { frames, watch } = this.#options;
    if (this.#elapsed <= this.#skip) {
      if (this.#elapsed === this.#skip || take.frames.length >= MOST_SKIPPED_FRAMES)
        this.takes = [take, this.#newTake()];
    } else {
      if (take.frames.length === frames) {
        take.close();
        this.#watchTimer = startTimer(() => this.finish(), WATCH_LIMIT_MS);
      }
      if (take.frames.length >= frames + watch) return this.#conclude(take);
    }
    this.#reportFrames();
  }

  #newTake(): Take {
    return new Take(this.frame.serial, this.#framesBefore + this.#elapsed, this.pending);
  }

  #promote(): void {
    if (this.takes[1]) this.takes = [this.takes[1]];
  }

  #listen(device: TrackedDevice): void {
    if (this.#devices.has(device)) return;
    this.#devices.add(device);
    const onError = ({ error }: GPUUncapturedErrorEvent) => noteStrayError(this.frame, error);
    device.native.addEventListener('uncapturederror', onError, { signal: this.#listening.signal });
  }

  #stop(): void {
    if (state.session !== this) return;
    state.session = null;
    state.serial++;
    for (const hook of this.#hooks) hook.lift();
    this.#clock.stop();
    this.#patience.stop();
    stopTimer(this.#watchTimer);
    this.queue.presents.discard();
  }

  #fail(reason: unknown): void {
    this.#stop();
    this.#reject(reason);
  }

  #conclude(take: Take): void {
    this.#stop();
    state.saving.add(this.pending);
    this.#save(take)
      .finally(() => state.saving.delete(this.pending))
      .then(this.#resolve, this.#reject);
  }

  async #save(take: Take): Promise<Capture> {
    const { pending } = this;
    const before = pending.settled;
    let timer: Timer | undefined;
    const report = () => {
      this.#report('Saving contents', pending.settled - before, pending.started - before);
      if (!this.#listening.signal.aborted) timer = startTimer(report, PROGRESS_MS);
    };
    report();
    // Maps load while the GPU finishes.
    const maps = this.#options.sourceMaps ? new SourceMaps() : null;
    const stacks = new Set(take.frames.flatMap(({ entries }) => entries.flatMap(({ stack }) => stack ?? [])));
    maps?.request([...stacks].map(parseStack));
    await pending.drained();
    // The page takes its mapped ranges in the task in which a map resolves.
    await nextTask();
    stopTimer(timer);
    this.#task.signal?.throwIfAborted();
    const capture = assemble(take);
    const lost = [...take.devices].find((device) => device.lost);
    if (lost && capture.gaps.some(({ kind }) => kind === 'contents') && lost.lost?.reason !== 'destroyed')
      throw lossOf(lost);
    return maps ? { ...capture, sites: await maps.apply(capture.sites) } : capture;
  }

  #reportFrames(): void {
    const { frames, watch } = this.#options;
    const done = this.#elapsed - this.#skip;
    if (done < 0) this.#report('Skipping frames', this.#elapsed, this.#skip);
    else if (done < frames) this.#report('Recording frames', done, frames);
    else this.#report('Watching later frames', done - frames, watch);
  }

  /** The listener runs outside the page's WebGPU call, so it can neither break it nor be taken for the page. */
  #report(stage: string, done: number, total: number): void {
    const { onProgress } = this.#task;
    if (onProgress) queueMicrotask(() => onProgress({ stage, done, total }));
  }
}

function noteStrayError(frame: FrameLog, error: GPUError): void {
  if (!wasHandedOn(error)) frame.errors.push({ message: error.message, filter: filterOf(error) });
}

function lossOf({ lost }: TrackedDevice): InputError {
  return new InputError(
    `The page lost its GPU device during the capture: ${lost?.message.split('\n')[0] || 'no reason was given'}`,
  );
}
