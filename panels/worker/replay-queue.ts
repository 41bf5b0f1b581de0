import { openReplay, type Replay } from '../../capture/replay/replay.ts';
import type { Capture } from '../../core/capture/capture.ts';
import { InputError } from '../../core/errors.ts';
import type { Workspace } from './workspace.ts';

export interface ReplayQueue {
  readonly run: Workspace['withReplay'];
  close(): void;
}

/** Opens a capture's replay when it is first needed, and lends it to one job at a time. */
export function replayQueue(capture: Capture): ReplayQueue {
  let replay: Replay | null = null;
  let last: Promise<unknown> = Promise.resolve();
  let closed = false;
  return {
    run(task, work) {
      task.onProgress?.({ stage: 'Waiting for the GPU', done: 0, total: 0 });
      const result = last.then(async () => {
        task.signal?.throwIfAborted();
        if (closed) throw new InputError('Another capture has been opened.');
        if (replay?.lost()) replay.close();
        if (!replay || replay.lost()) replay = await openReplay(capture, task);
        return work(replay);
      });
      last = result.catch(() => {});
      return result;
    },
    close() {
      closed = true;
      void last.then(() => replay?.close());
    },
  };
}
