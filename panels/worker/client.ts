/** The panel's side of the worker: `worker.debug.run(argument, task)` runs the job `run` of debug/jobs.ts. */

import { transfer, wrap, type Remote } from 'comlink';
import type { Capture } from '../../core/capture/capture.ts';
import type { Task } from '../../core/task.ts';
import { host } from '../state/outside.ts';
import type { JOBS } from './jobs.ts';
import type { Endpoint, ProgressMessage } from './main.ts';

type Call<Job> = Job extends (workspace: never, argument: infer Argument, task: never) => infer Result
  ? (argument: unknown extends Argument ? void : Argument, task?: Task) => Promise<Awaited<Result>>
  : never;

type Groups = typeof JOBS;
type Calls = {
  readonly [Group in keyof Groups]: { readonly [Name in keyof Groups[Group]]: Call<Groups[Group][Name]> };
};

const waiting = new Map<number, { readonly task: Task; reject(error: unknown): void }>();
let endpoint: Remote<Endpoint> | null = null;
let lastId = 0;

/** Starts the worker, unless it runs already. */
export function connectWorker(): Remote<Endpoint> {
  if (endpoint) return endpoint;
  const started = host().startWorker();
  let answered = false;
  started.addEventListener('message', ({ data }: MessageEvent<Partial<ProgressMessage>>) => {
    answered = true;
    if (data.job && data.progress) waiting.get(data.job)?.task.onProgress?.(data.progress);
  });
  // A job reports its own failure. Only a script that never ran leaves jobs waiting; the next job tries again.
  started.addEventListener('error', (event) => {
    if (answered) return;
    started.terminate();
    endpoint = null;
    const error = new Error(`The panel's worker did not start. ${event.message ?? ''}`.trim());
    for (const { reject } of waiting.values()) reject(error);
  });
  return (endpoint = wrap<Endpoint>(started));
}

async function call(group: string, name: string, argument: unknown, task: Task = {}): Promise<unknown> {
  task.signal?.throwIfAborted();
  const remote = connectWorker();
  const id = ++lastId;
  const cancel = () => {
    waiting.get(id)?.reject(task.signal?.reason);
    void remote.cancel(id);
  };
  task.signal?.addEventListener('abort', cancel);
  try {
    return await new Promise((resolve, reject) => {
      waiting.set(id, { task, reject });
      remote.run({ id, group, name }, argument).then(resolve, reject);
    });
  } finally {
    waiting.delete(id);
    task.signal?.removeEventListener('abort', cancel);
  }
}

/** Makes a job's argument move the capture's contents to the worker, so that its `blobs` are empty afterwards. */
export function movingContents<Argument>(capture: Capture, argument: Argument): Argument {
  return transfer(argument, [...new Set(capture.blobs.map((blob) => blob.buffer))]);
}

const byName = (member: (name: string) => unknown) => new Proxy({}, { get: (_, name) => member(String(name)) });

export const worker = byName((group) =>
  byName((name) => (argument: unknown, task?: Task) => call(group, name, argument, task)),
) as Calls;
