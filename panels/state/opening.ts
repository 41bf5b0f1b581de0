/** The ways in which a capture comes to be open. */

import type { Capture } from '../../core/capture/capture.ts';
import type { Task } from '../../core/task.ts';
import { movingContents, worker } from '../worker/client.ts';
import { cancelActivities, track, type Activity } from './activity.ts';
import { host, libraryEntries } from './outside.ts';
import { activeView } from './selection.ts';
import { lastingOptions, showOpened, type Source } from './session.ts';

export const OPENING = 'Opening';

export const isOpening = ({ title }: Activity) => title.startsWith(OPENING);

/** Moves the contents to the worker, so that the caller's `blobs` are empty afterwards. */
export async function openCapture(capture: Capture, source: Source): Promise<void> {
  // No task: once the worker has taken the capture, the panel must follow it.
  showOpened(await worker.session.open(movingContents(capture, { capture, options: lastingOptions() })), source);
}

/** Opens a capture of the library and shows its graph. */
export async function openStored(libraryId: number): Promise<void> {
  // The last one chosen wins, even if an earlier one takes longer to load.
  cancelActivities(isOpening);
  const open = async (task: Task) => {
    const capture = await host().library!.load(libraryId, task);
    task.signal?.throwIfAborted();
    const name = libraryEntries.peek().find((entry) => entry.id === libraryId)?.name ?? capture.meta.title;
    await openCapture(capture, { name, libraryId });
    activeView.value = 'graph';
  };
  await track(OPENING, open, { ofCapture: false });
}
