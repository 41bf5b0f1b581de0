/** Overrides methods on one WebGPU object, so that all others, and the prototypes, stay as they are. */

import type { Method } from '../record/patch.ts';

/** Calls the method that the prototype has now, which is the recorder's hook during a capture. */
export function callInherited(prototype: object, target: object, name: string, args: readonly unknown[]): unknown {
  return Reflect.apply(Reflect.get(prototype, name) as Method, target, args);
}

/** A prototype to put between an object and its own. The object still passes brand checks and `instanceof`. */
export function createOverlay<T extends object>(
  prototype: T,
  names: readonly string[],
  handle: (target: T, name: string, args: unknown[], hook: Method) => unknown,
): T {
  const overlay = Object.create(prototype) as T;
  for (const name of names) {
    const hook: Method = function (...args) {
      return handle(this as T, name, args, hook);
    };
    Reflect.set(overlay, name, hook);
  }
  return overlay;
}
