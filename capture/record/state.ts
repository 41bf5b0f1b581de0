import type { Pending } from './session/pending.ts';
import type { Session } from './session/session.ts';

/** What the hooks of one window or worker share. */
export const state = {
  /** The capture under way. */
  session: null as Session | null,
  /** What captures that have ended are still reading from the GPU. */
  saving: new Set<Pending>(),
  /** The last `seq` given to a call. */
  seq: 0,
  /** Numbers the frames of all captures, and the stretches between captures. */
  serial: 0,
  devices: 0,
  submits: 0,
  /** Infinity while the script that submitted is still running. */
  lastSubmitAt: -Infinity,
  /** Pipelines that are being compiled. A page that waits for one has not stopped. */
  compiling: 0,
  marks: 0,
  /** The most textures that any one canvas has given out, which counts frames between captures. */
  canvasFrames: 0,
  usesWebgl: false,
};
