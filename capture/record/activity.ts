import { InputError } from '../../core/errors.ts';
import type { GpuActivity } from './recorder.ts';
import { state } from './state.ts';

export function gpuActivity(): GpuActivity {
  const { usesWebgl, devices, submits } = state;
  return { webgpuAvailable: Boolean(navigator.gpu), usesWebgl, devices, submits };
}

/** Says why a capture that waited this long has nothing. */
export function whyNoWork(waitedMs: number): InputError {
  const { webgpuAvailable, usesWebgl, devices, submits } = gpuActivity();
  const waited = `${Number((waitedMs / 1000).toFixed(1))} s`;
  if (!webgpuAvailable) {
    const cause = isSecureContext ? 'this browser does not offer it' : 'it needs https or localhost';
    return new InputError(`WebGPU is not available in this page: ${cause}.`);
  }
  if (submits > 0) {
    return new InputError(`The page submitted no GPU work in ${waited}, but did earlier. Capture it from page load.`);
  }
  if (usesWebgl)
    return new InputError('The page uses WebGL, and submitted no WebGPU work. Only WebGPU can be captured.');
  if (devices > 0) return new InputError(`The page has a WebGPU device but never submitted work to it in ${waited}.`);
  return new InputError(`The page does not use WebGPU: it asked for no device in ${waited}.`);
}
