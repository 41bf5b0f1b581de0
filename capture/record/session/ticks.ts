import { nextTask, requestTick } from '../platform.ts';

/**
 * Tells whether the browser is running animation frame callbacks, without wrapping
 * `requestAnimationFrame`. Our own callback may come before or after the page's. But a rendering
 * update sends animation events before all callbacks and tells resize observers after them, so in
 * a window those two bracket the page's callbacks exactly.
 */
export class Ticks {
  count = 0;
  inside = false;
  #stopped = false;
  readonly #observer = typeof ResizeObserver === 'undefined' ? null : new ResizeObserver(() => this.#leave());

  constructor() {
    this.#request();
  }

  stop(): void {
    this.#stopped = true;
    this.#leave();
  }

  #request(): void {
    if (typeof Animation !== 'undefined') {
      const herald = new Animation(new KeyframeEffect(null, null), document.timeline);
      herald.onfinish = () => this.#enter();
      herald.finish();
    }
    try {
      requestTick?.(() => this.#onCallback());
    } catch {
      // Some workers have the function and no frames to go with it.
    }
  }

  #enter(): void {
    if (this.inside) return;
    this.inside = true;
    this.count++;
  }

  #onCallback(): void {
    if (this.#stopped) return;
    this.#enter();
    if (this.#observer && document.documentElement) this.#observer.observe(document.documentElement);
    // For a worker, and for a root element with no size.
    void nextTask().then(() => this.#leave());
    this.#request();
  }

  #leave(): void {
    this.inside = false;
    this.#observer?.disconnect();
  }
}
