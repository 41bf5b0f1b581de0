/**
 * To pin an error we catch it in a scope of our own, which hides it from the page. This file
 * follows the page's scopes, and hands each caught error to the one that would have had it.
 */

import { inOwnCall } from '../contents/scopes.ts';

type Caught = Promise<GPUError | null>;

interface PageScope {
  readonly filter: string;
  readonly caught: Caught[];
}

/** Runs `run` and gives its validation error, which the page gets as well. */
export type Observe = (device: GPUDevice, run: () => void) => Caught;

function raiseUncaptured(device: GPUDevice, error: GPUError): void {
  const event = new GPUUncapturedErrorEvent('uncapturederror', { error, cancelable: true });
  if (device.dispatchEvent(event)) console.warn(error.message);
}

async function firstError(candidates: readonly Caught[]): Caught {
  return (await Promise.all(candidates)).find((error) => error !== null) ?? null;
}

export function followPageScopes(): Observe {
  const stacks = new WeakMap<GPUDevice, PageScope[]>();
  const { pushErrorScope, popErrorScope } = GPUDevice.prototype;

  Object.assign(GPUDevice.prototype, {
    pushErrorScope(this: GPUDevice, filter: GPUErrorFilter) {
      Reflect.apply(pushErrorScope, this, arguments);
      if (!inOwnCall()) stacks.set(this, [...(stacks.get(this) ?? []), { filter: String(filter), caught: [] }]);
    },
    popErrorScope(this: GPUDevice) {
      const native = popErrorScope.call(this);
      const caught = inOwnCall() ? undefined : stacks.get(this)?.pop()?.caught;
      return caught?.length ? firstError([native, ...caught]) : native;
    },
  });

  return (device, run) => {
    let caught: Caught;
    pushErrorScope.call(device, 'validation');
    try {
      run();
    } finally {
      caught = popErrorScope.call(device).catch(() => null);
    }
    const scope = stacks.get(device)?.findLast(({ filter }) => filter === 'validation');
    if (scope) scope.caught.push(caught);
    else void caught.then((error) => error && raiseUncaptured(device, error));
    return caught;
  };
}
