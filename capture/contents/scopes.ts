/** Keeps our own GPU work out of the page's error scopes and out of its capture. */

const FILTERS = ['internal', 'out-of-memory', 'validation'] as const;

let depth = 0;

/** Whether the WebGPU call under way is ours. Hooks let such a call pass. */
export function inOwnCall(): boolean {
  return depth > 0;
}

export function ownCall<T>(run: () => T): T {
  depth++;
  try {
    return run();
  } finally {
    depth--;
  }
}

async function popScopes(device: GPUDevice): Promise<GPUError | null> {
  // Some browsers reject a pop on a lost device. Whoever waits for results notices the loss.
  const errors = await Promise.all(FILTERS.map(() => device.popErrorScope().catch(() => null)));
  // Running out of memory leaves invalid objects, so a validation error may be only its echo.
  return errors.findLast((error) => error !== null) ?? null;
}

/**
 * Runs `run` inside error scopes of all three filters. The scope stack is shared with the page,
 * so `run` must be synchronous.
 */
export function guarded<T>(device: GPUDevice, run: () => T): { value: T; error: Promise<GPUError | null> } {
  return ownCall(() => {
    for (const filter of FILTERS) device.pushErrorScope(filter);
    let value: T;
    try {
      value = run();
    } catch (thrown) {
      void popScopes(device);
      throw thrown;
    }
    return { value, error: popScopes(device) };
  });
}
