/** What the engine scenes share. Each runs on the example's loop, so `window.scene` drives them all alike. */

export { startLoop } from '../../../examples/deferred/loop.ts';

export const query = new URLSearchParams(location.search);
export const canvas = document.querySelector('canvas');
export const WARM_UP = 4;

/** Seconds. With `?still` nothing moves. */
export const STEP = query.has('still') ? 0 : 1 / 30;

/** The engines seed their particles from `Math.random`, and two runs must draw the same frames. */
export function seedRandom() {
  let state = 1;
  Math.random = () => (state = (state * 48271) % 2147483647) / 2147483647;
}
