/** The part of `passgraph capture` that runs in each frame of the page, ahead of its scripts. */

import { messageOf } from '../../core/errors.ts';
import { writeCapture } from '../../core/pgcap/write.ts';
import type { Progress } from '../../core/task.ts';
import { toBase64 } from '../../core/base64.ts';
import type { Agent, CaptureRequest, GpuContext } from '../agent/agent.ts';

export interface UnattendedStatus {
  readonly ready: boolean;
  readonly failure?: string;
  readonly progress?: Progress;
  readonly contexts: readonly GpuContext[];
}

/** The command polls this, so that the page gets no channel to the command. */
export interface Unattended {
  status(): Promise<UnattendedStatus>;
  /** The next piece of the file as base64, or null at its end. */
  read(): Promise<string | null>;
}

export function captureUnattended(agent: Agent, request: CaptureRequest, key: string): void {
  if (Symbol.for(key) in globalThis) return;
  let file: ReadableStreamDefaultReader<Uint8Array> | undefined;
  let failure: string | undefined;
  let progress: Progress | undefined;
  agent
    .capture(request, { onProgress: (latest) => (progress = latest) })
    .then((capture) => (file = writeCapture(capture).getReader()))
    .catch((error: unknown) => (failure = messageOf(error)));

  const value: Unattended = {
    status: async () => ({ ready: file !== undefined, failure, progress, contexts: await agent.contexts() }),
    async read() {
      const piece = (await file?.read())?.value;
      return piece ? toBase64(piece) : null;
    },
  };
  Object.defineProperty(globalThis, Symbol.for(key), { value });
}
