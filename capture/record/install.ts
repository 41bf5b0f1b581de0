import { InputError } from '../../core/errors.ts';
import { installHooks } from './hooks.ts';
import { gpuActivity, whyNoWork } from './activity.ts';
import { settleOptions } from './options.ts';
import type { Recorder } from './recorder.ts';
import { Session } from './session/session.ts';
import { state } from './state.ts';

/** Copies of this code share one recorder: a page may bring its own while the extension is on. */
const INSTALLED = Symbol.for('passgraph.recorder');

/** Hooks WebGPU in this window or worker. Objects that were created earlier cannot be captured. */
export function installRecorder(): Recorder {
  const installed = Reflect.get(globalThis, INSTALLED) as Recorder | undefined;
  if (installed) return installed;
  const drawRateHooks = installHooks();
  const recorder: Recorder = {
    activity: gpuActivity,
    async capture(options = {}, task = {}) {
      const settled = settleOptions(options);
      task.signal?.throwIfAborted();
      if (!gpuActivity().webgpuAvailable) throw whyNoWork(0);
      if (state.session) throw new InputError('A capture of this page is already under way.');
      return new Session(settled, task, drawRateHooks).result;
    },
    markFrame() {
      state.marks++;
      state.session?.mark();
    },
    finish: () => state.session?.finish(),
  };
  Object.defineProperty(globalThis, INSTALLED, { value: recorder });
  return recorder;
}
