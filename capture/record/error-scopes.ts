/**
 * To learn which call an error belongs to, a capture puts a scope around the call. That takes the
 * error from the page, so it is handed on to where it would have gone.
 */

import { ownCall } from '../contents/scopes.ts';
import type { TrackedDevice } from './tracking.ts';

/** Our errors, as opposed to those that the browser delivered itself. */
const handedOn = new WeakSet<GPUError>();

export function wasHandedOn(error: GPUError): boolean {
  return handedOn.has(error);
}

export function openScope({ native }: TrackedDevice): void {
  ownCall(() => native.pushErrorScope('validation'));
}

export function closeScope(device: TrackedDevice): Promise<GPUError | null> {
  return handOn(
    device,
    ownCall(() => device.native.popErrorScope()),
  );
}

/** Gives the validation error of one of our scopes to the page's innermost scope, or to its listeners. */
export function handOn({ native, scopes }: TrackedDevice, popped: Promise<GPUError | null>): Promise<GPUError | null> {
  const pageScope = scopes.findLast(({ filter }) => filter === 'validation');
  const caught = popped.then(
    (error) => {
      if (error) handedOn.add(error);
      if (error && !pageScope) raiseUncaptured(native, error);
      return error;
    },
    () => null,
  );
  pageScope?.diverted.push(caught);
  return caught;
}

function raiseUncaptured(device: GPUDevice, error: GPUError): void {
  const event = new GPUUncapturedErrorEvent('uncapturederror', { error, cancelable: true });
  if (device.dispatchEvent(event)) console.warn(error.message);
}

/** What the page's `popErrorScope` gives: the first error that we took from the scope, or else its own. */
export async function withDiverted(
  popped: Promise<GPUError | null>,
  diverted: readonly Promise<GPUError | null>[],
): Promise<GPUError | null> {
  const errors = await Promise.all([...diverted, popped]);
  return errors.find((error) => error !== null) ?? null;
}

export function filterOf(error: GPUError): 'validation' | 'out-of-memory' | 'internal' {
  if (error instanceof GPUValidationError) return 'validation';
  return error instanceof GPUOutOfMemoryError ? 'out-of-memory' : 'internal';
}
