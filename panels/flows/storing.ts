import type { Capture } from '../../core/capture/capture.ts';
import { messageOf } from '../../core/errors.ts';
import type { Task } from '../../core/task.ts';
import { host } from '../state/outside.ts';

interface Stored {
  readonly libraryId: number | null;
  /** Says why saving failed. Opening a capture clears the messages, so this is told once it is open. */
  readonly warning?: string;
}

/** A capture that cannot be stored is still worth opening, so this never rejects. */
export async function store(capture: Capture, name: string, task: Task): Promise<Stored> {
  try {
    return { libraryId: (await host().library?.save(capture, name, task))?.id ?? null };
  } catch (error) {
    const cause = task.signal?.aborted ? 'Saving was cancelled.' : messageOf(error);
    return { libraryId: null, warning: `The capture is not in the library. ${cause} Export it to keep it.` };
  }
}
