/** The entry of the panel's worker. */

import { expose } from 'comlink';
import type { Progress, Task } from '../../core/task.ts';
import { JOBS } from './jobs.ts';
import { currentWorkspace } from './session.ts';
import type { Workspace } from './workspace.ts';

type Job = (workspace: Workspace, argument: unknown, task: Task) => unknown;

export interface JobCall {
  readonly id: number;
  readonly group: string;
  readonly name: string;
}

/** Progress goes beside comlink's messages, since a proxied callback would cost a channel for each job. */
export interface ProgressMessage {
  readonly job: number;
  readonly progress: Progress;
}

const PROGRESS_INTERVAL_MS = 50;

const running = new Map<number, AbortController>();

function progressSender(job: number): (progress: Progress) => void {
  let last = { stage: '', at: 0 };
  return (progress) => {
    const at = performance.now();
    if (progress.stage === last.stage && at - last.at < PROGRESS_INTERVAL_MS) return;
    last = { stage: progress.stage, at };
    postMessage({ job, progress } satisfies ProgressMessage);
  };
}

const endpoint = {
  async run({ id, group, name }: JobCall, argument: unknown): Promise<unknown> {
    const job = (JOBS as unknown as Record<string, Record<string, Job>>)[group]![name]!;
    const controller = new AbortController();
    running.set(id, controller);
    try {
      return await job(currentWorkspace(), argument, { signal: controller.signal, onProgress: progressSender(id) });
    } catch (error) {
      // Comlink passes on the message of an `Error` only, and WebGPU's errors are not one.
      throw error instanceof Error ? error : new Error(String(Object(error).message ?? error));
    } finally {
      running.delete(id);
    }
  },
  cancel(id: number): void {
    running.get(id)?.abort();
  },
};

export type Endpoint = typeof endpoint;

expose(endpoint);
