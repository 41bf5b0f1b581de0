/** Passgraph for a page or a worker that does without the extension. */

import type { Capture } from '../../core/capture/capture.ts';
import { captureBlob } from '../../core/pgcap/write.ts';
import type { Task } from '../../core/task.ts';
import { layerAbove } from '../record/hooks.ts';
import { installRecorder } from '../record/install.ts';
import type { CaptureOptions, GpuActivity } from '../record/recorder.ts';
import { installSerializer } from '../serialize/install.ts';
import type { LiveError, LiveSwitches } from '../serialize/switches.ts';

export type { Capture, CaptureOptions, GpuActivity, LiveError, LiveSwitches, Task };
export type { Progress } from '../../core/task.ts';
export { InputError } from '../../core/errors.ts';

/** Hooks WebGPU. Call it before the page asks for a device. A second call does nothing. */
export function install(): void {
  installRecorder();
  layerAbove(installSerializer);
}

/** Ends a frame. After the first call, only these calls do. */
export function markFrame(): void {
  installRecorder().markFrame();
}

/** Captures the next frames. It starts at once, so a call before any GPU work captures from page load. */
export function capture(options?: Partial<CaptureOptions>, task?: Task): Promise<Capture> {
  return installRecorder().capture(options, task);
}

/** Ends the capture under way with the frames that it has. */
export function finish(): void {
  installRecorder().finish();
}

/** What this window or worker has done with the GPU since `install`. */
export function activity(): GpuActivity {
  return installRecorder().activity();
}

/** Changes the switches of serialized execution that are given, and returns all of them. */
export function setSwitches(switches: Partial<LiveSwitches> = {}): LiveSwitches {
  install();
  const serializer = installSerializer();
  serializer.set(switches);
  return serializer.switches();
}

/** Hears of validation errors, each pinned to its pass, while `splitPasses` is on. Gives a function that stops it. */
export function onLiveError(listener: (error: LiveError) => void): () => void {
  install();
  return installSerializer().onError(listener);
}

/** The capture as a `.pgcap` file. */
export async function toFile(captured: Capture, name = 'capture.pgcap', task?: Task): Promise<File> {
  return new File([await captureBlob(captured, task)], name, { type: 'application/octet-stream' });
}

/** Has the browser save the capture among its downloads. It needs a window. */
export async function download(captured: Capture, name?: string): Promise<void> {
  const file = await toFile(captured, name);
  const link = Object.assign(document.createElement('a'), { href: URL.createObjectURL(file), download: file.name });
  link.click();
  // The download may read from the URL after the click has returned.
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
