import { ownCall } from '../../contents/scopes.ts';
import { now, startTimer, stopTimer, type Timer } from '../platform.ts';
import type { CaptureOptions } from '../recorder.ts';
import { state } from '../state.ts';
import type { TrackedDevice } from '../tracking.ts';
import type { Pending } from './pending.ts';
import type { Ticks } from './ticks.ts';

const POLL_MS = 100;
/** A page that has shown and read nothing yet is probably still loading, and gets this many times longer. */
const LOADING_FACTOR = 3;
/** Calls with no submit among them hold a capture open for at most this many quiet periods. */
const STIRRING_FACTOR = 10;

/**
 * Decides when a page has stopped. It counts polls and not time, so a main thread that is stuck in
 * a long task does not look quiet.
 */
export class Patience {
  /** Set at any call by the page. */
  stirred = false;
  /** Set once the page has drawn to a canvas or read a result. */
  hasOutput = false;
  readonly #startedAt = now();
  #polls: { sinceSubmit: number; sinceCall: number } | null = null;
  readonly #working = new Set<TrackedDevice>();
  #pollsInOne = 1;
  #timer: Timer;

  constructor(options: Required<CaptureOptions>, ticks: Ticks, pending: Pending, onExhausted: () => void) {
    let lastTick = 0;
    let lastPollAt = now();
    const poll = () => {
      this.#timer = startTimer(poll, POLL_MS);
      // While the browser holds back animation frames, the page cannot draw.
      const starved = ticks.count > 0 && ticks.count === lastTick && !globalThis.document?.hidden;
      // A hidden tab gets few timers, so there each stands for the time that has passed.
      this.#pollsInOne = globalThis.document?.hidden ? (now() - lastPollAt) / POLL_MS : 1;
      lastTick = ticks.count;
      lastPollAt = now();
      const exhausted = this.#polls
        ? this.#hasStopped(this.#polls, options.quietMs, starved, pending)
        : this.waitedMs >= options.timeoutMs;
      if (exhausted) onExhausted();
    };
    this.#timer = startTimer(poll, POLL_MS);
  }

  get waitedMs(): number {
    return now() - this.#startedAt;
  }

  noteSubmit(device: TrackedDevice | undefined): void {
    this.#polls = { sinceSubmit: 0, sinceCall: 0 };
    if (device) this.#working.add(device);
  }

  stop(): void {
    stopTimer(this.#timer);
  }

  #hasStopped(polls: { sinceSubmit: number; sinceCall: number }, quietMs: number, starved: boolean, pending: Pending) {
    if (polls.sinceCall > 0) {
      // A page that waits for slow GPU work has not stopped.
      for (const { native } of this.#working) pending.add(ownCall(() => native.queue.onSubmittedWorkDone()));
      this.#working.clear();
    }
    const stirring = this.stirred || starved || globalThis.document?.readyState === 'loading';
    const waiting = !this.stirred && (pending.busy || state.compiling > 0);
    this.stirred = false;
    if (waiting) return false;
    polls.sinceSubmit += this.#pollsInOne;
    polls.sinceCall = stirring ? 0 : polls.sinceCall + this.#pollsInOne;
    const quietPolls = quietMs / POLL_MS;
    return (
      polls.sinceCall >= quietPolls * (this.hasOutput ? 1 : LOADING_FACTOR) ||
      polls.sinceSubmit >= quietPolls * STIRRING_FACTOR
    );
  }
}
