import { signal } from '@preact/signals';
import type { Task } from '../../core/task.ts';
import type { CaptureRequest, GpuContext } from '../host.ts';
import { tell, track } from '../state/activity.ts';
import { openCapture } from '../state/opening.ts';
import { host, pageState } from '../state/outside.ts';
import { activeView } from '../state/selection.ts';
import { store } from './storing.ts';

export const CAPTURING = 'Capture';

export const captureSettings = signal({
  frames: 2,
  watch: 8,
  skip: 10,
  fromStart: false,
  /** Waits for GPU work until it is cancelled. */
  armed: false,
  /** Null leaves the choice to the page's hooks. */
  context: null as string | null,
});

export function gpuContexts(): readonly GpuContext[] {
  return pageState.value?.contexts.filter(({ activity }) => activity.devices > 0) ?? [];
}

/** What the hooks cannot see on this page, in sentences. */
export function contextNotes(): readonly string[] {
  return [...new Set(pageState.value?.contexts.flatMap(({ notes }) => notes ?? []))];
}

function captureRequest(): CaptureRequest {
  const { frames, watch, skip, fromStart, armed, context } = captureSettings.peek();
  // A reload gives each context a new id.
  const chosen = fromStart ? undefined : gpuContexts().find(({ id }) => id === context);
  return {
    frames,
    watch,
    fromStart,
    skip: fromStart || armed ? 0 : skip,
    ...(armed && { timeoutMs: Infinity }),
    ...(chosen && { context: chosen.id }),
  };
}

export async function capturePage(): Promise<void> {
  const record = async (task: Task) => {
    const capture = await host().page!.capture(captureRequest(), task);
    const name = capture.meta.title || capture.meta.url;
    // Stored first, because opening moves the contents to the worker.
    const { libraryId, warning } = await store(capture, name, task);
    await openCapture(capture, { name, libraryId });
    if (warning) tell('warning', warning);
    if (activeView.peek() === 'library') activeView.value = 'graph';
  };
  await track(CAPTURING, record, { ofCapture: false });
}

/** The hooks must load before the page's scripts, so a change takes a reload. */
export async function enableSite(): Promise<void> {
  const enable = async () => {
    await host().page!.configure({ enabled: true });
    host().page!.reload();
  };
  await track('Enabling', enable, { ofCapture: false });
}
