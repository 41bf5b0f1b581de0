import { deviceOf } from '../record/devices.ts';
import { handOn } from '../record/error-scopes.ts';

/**
 * Runs `run` and gives its validation error, which the page gets as well. The scope is opened as the
 * page would open one, so that the recorder, which may catch the error first, hands it on to us.
 */
export function observe(device: GPUDevice, run: () => void): Promise<GPUError | null> {
  let popped: Promise<GPUError | null>;
  device.pushErrorScope('validation');
  try {
    run();
  } finally {
    popped = device.popErrorScope();
  }
  return handOn(deviceOf(device), popped);
}
