import type { Frame } from '../../../core/capture/capture.ts';
import { now, startTimer, stopTimer, type Timer } from '../platform.ts';
import { Ticks } from './ticks.ts';

export type Boundary = Frame['boundary'];

/** A pause between submits that counts as an idle queue. It is shorter than a frame at 60 Hz. */
const IDLE_MS = 10;
/** A page that never pauses still gets a boundary this often. */
const LONGEST_FRAME_MS = 1000;
/** How long work may follow an animation frame and still belong to it. */
const ANIMATION_REACH_MS = 3000;

interface OpenFrame {
  firstSubmitAt: number | null;
  lastSubmitAt: number;
  /** The last animation frame in which the page made a call, and when. */
  tick: { readonly count: number; readonly at: number } | null;
  /** The tick count at the last submit to a canvas. */
  drawnAt: number | null;
  due: 'readback' | 'idle' | null;
}

const openFrame = (): OpenFrame => ({ firstSubmitAt: null, lastSubmitAt: 0, tick: null, drawnAt: null, due: null });

/**
 * Finds frame boundaries. A frame ends only when the next one's first call arrives, so that work
 * after an `await` stays with the animation frame that began it.
 */
export class FrameClock {
  readonly ticks = new Ticks();
  #frame = openFrame();
  #idleTimer: Timer | undefined;

  /** Whether a call with this role opens a frame. `stray` marks work outside any animation frame, cut off by one. */
  boundaryBefore(role: 'work' | 'result'): { boundary: Boundary; stray: boolean } | null {
    const { firstSubmitAt, tick, due } = this.#frame;
    const { inside, count } = this.ticks;
    if (inside && tick?.count === count) return null;
    const animated = !inside && tick !== null && now() - tick.at < ANIMATION_REACH_MS;
    const ends = inside || (role === 'work' && !animated && (due !== null || this.#presented()));
    const ended = ends && firstSubmitAt !== null ? { boundary: this.boundary(), stray: inside && !tick } : null;
    if (ended) this.#frame = openFrame();
    if (inside) this.#frame.tick = { count, at: now() };
    return ended;
  }

  /** What would end the open frame if it ended now. */
  boundary(): Boundary {
    return this.#frame.tick || this.#presented() ? 'animation-frame' : (this.#frame.due ?? 'idle');
  }

  noteSubmit(toCanvas: boolean): void {
    const frame = this.#frame;
    frame.lastSubmitAt = now();
    frame.firstSubmitAt ??= frame.lastSubmitAt;
    frame.due = null;
    if (toCanvas) frame.drawnAt = this.ticks.count;
    if (!frame.tick || frame.lastSubmitAt - frame.tick.at >= ANIMATION_REACH_MS) {
      this.#idleTimer ??= startTimer(() => this.#checkIdle(), IDLE_MS);
    }
  }

  /** The page has got a readback, or has seen its queue run dry. */
  noteResult(kind: 'readback' | 'idle'): void {
    if (this.#frame.firstSubmitAt !== null && this.#frame.due !== 'readback') this.#frame.due = kind;
  }

  stop(): void {
    this.ticks.stop();
    stopTimer(this.#idleTimer);
  }

  /** A canvas is shown at the next rendering update, wherever the page drew to it. */
  #presented(): boolean {
    return this.#frame.drawnAt !== null && this.#frame.drawnAt !== this.ticks.count;
  }

  #checkIdle(): void {
    const { firstSubmitAt, lastSubmitAt } = this.#frame;
    this.#idleTimer = undefined;
    if (firstSubmitAt === null) return;
    const left = Math.min(lastSubmitAt + IDLE_MS, firstSubmitAt + LONGEST_FRAME_MS) - now();
    if (left <= 0) this.noteResult('idle');
    else this.#idleTimer = startTimer(() => this.#checkIdle(), left);
  }
}
