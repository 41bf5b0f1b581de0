import type { Capture } from '../../core/capture/capture.ts';
import { InputError, messageOf } from '../../core/errors.ts';
import type { Task } from '../../core/task.ts';
import type { LiveError } from '../serialize/switches.ts';
import type { Agent, CaptureRequest, GpuContext } from './agent.ts';
import { CHUNK_BYTES, joinChunks, type ChunkJoiner } from './chunks.ts';
import type { AgentReply, AgentRequest } from './protocol.ts';

/** A context that is busy or blocked in `Atomics.wait` is listed as it last reported. */
const LIST_PATIENCE_MS = 300;
/** Enough to keep every hop busy, and few enough to bound the memory under way. */
const CHUNKS_IN_FLIGHT = 6;

type CaptureReply = Extract<AgentReply, { id: number }>;

export interface RemoteAgent extends Agent {
  receive(reply: AgentReply): void;
  /** Fails the captures under way with this message for the user. */
  interrupt(message: string): void;
}

/** Makes a capture from its parsed JSON and its blobs, checking them if the sender is not trusted. */
export type Assemble = (body: unknown, blobs: Capture['blobs']) => Capture;

/** The far end of `serveAgent`. */
export function remoteAgent(send: (request: AgentRequest) => void, assemble: Assemble): RemoteAgent {
  const jobs = new Map<number, { receive(reply: CaptureReply): void; reject(error: unknown): void }>();
  const listeners = new Set<(error: LiveError) => void>();
  const listings = new Set<() => void>();
  let known: readonly GpuContext[] = [];
  let isListing = false;
  let nextId = 0;

  function download(id: number, task: Task) {
    return new Promise<ChunkJoiner['parts']>((resolve, reject) => {
      let joiner: ChunkJoiner | undefined;
      const step = (reply: CaptureReply) => {
        if (reply.type === 'progress') return task.onProgress?.(reply.progress);
        if (reply.type === 'failed') return reject(new InputError(reply.message));
        if (reply.type === 'captured') {
          joiner = joinChunks(reply.sizes);
          const ahead = Math.min(CHUNKS_IN_FLIGHT, Math.ceil(joiner.total / CHUNK_BYTES));
          for (let chunk = 0; chunk < ahead; chunk++) send({ type: 'read', id });
          return;
        }
        if (!joiner) throw new Error('a chunk came before the sizes');
        const done = joiner.add(reply.bytes);
        task.onProgress?.({ stage: 'Transferring the capture', done, total: joiner.total });
        if (done === joiner.total) resolve(joiner.parts);
        else send({ type: 'read', id });
      };
      const receive = (reply: CaptureReply) => {
        try {
          step(reply);
        } catch (error) {
          reject(new InputError(`The capture could not be transferred: ${messageOf(error)}.`));
        }
      };
      jobs.set(id, { receive, reject });
    });
  }

  async function capture(request: CaptureRequest = {}, task: Task = {}): Promise<Capture> {
    task.signal?.throwIfAborted();
    const id = nextId++;
    const cancel = () => jobs.get(id)?.reject(task.signal?.reason);
    task.signal?.addEventListener('abort', cancel);
    try {
      const parts = download(id, task);
      send({ type: 'capture', id, request, armed: request.timeoutMs === Infinity });
      const [json, ...blobs] = await parts;
      return assemble(parseJson(json), blobs);
    } finally {
      jobs.delete(id);
      task.signal?.removeEventListener('abort', cancel);
      send({ type: 'end', id });
    }
  }

  return {
    capture,
    contexts: () =>
      new Promise((resolve) => {
        const answer = () => {
          clearTimeout(timer);
          listings.delete(answer);
          resolve(known);
        };
        const timer = setTimeout(answer, LIST_PATIENCE_MS);
        listings.add(answer);
        if (!isListing) send({ type: 'list' });
        isListing = true;
      }),
    setSwitches: async (context, switches) => send({ type: 'set-switches', context, switches }),
    onLiveError(listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
    receive(reply) {
      if (reply.type === 'contexts') {
        known = reply.contexts;
        isListing = false;
        listings.forEach((answer) => answer());
      } else if (reply.type === 'live-error') listeners.forEach((listener) => listener(reply.error));
      else if (reply.type !== 'closed') jobs.get(reply.id)?.receive(reply);
    },
    interrupt: (message) => jobs.forEach((job) => job.reject(new InputError(message))),
  };
}

function parseJson(bytes: Uint8Array | undefined): unknown {
  try {
    return JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    throw new InputError('The page sent a capture that is not valid JSON.');
  }
}
