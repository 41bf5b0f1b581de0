import { messageOf, unreachable } from '../../core/errors.ts';
import { exactJson } from '../../core/json.ts';
import type { Agent } from './agent.ts';
import { cutChunks } from './chunks.ts';
import type { AgentReply, AgentRequest } from './protocol.ts';

interface Job {
  readonly abort: AbortController;
  chunks?: ReturnType<typeof cutChunks>;
}

/** Answers the requests on a port. When the far end closes, the page is left to run as it did before. */
export function serveAgent(agent: Agent, port: MessagePort): void {
  const jobs = new Map<number, Job>();
  const switched = new Set<string>();
  const send = (reply: AgentReply, transfer: Transferable[] = []) => port.postMessage(reply, transfer);
  const unsubscribe = agent.onLiveError((error) => send({ type: 'live-error', error }));
  // A worker may end at any time, and then there is nothing left to switch.
  const setSwitches: Agent['setSwitches'] = (...args) => agent.setSwitches(...args).catch(() => {});

  async function capture({ id, request, armed }: Extract<AgentRequest, { type: 'capture' }>) {
    const job: Job = { abort: new AbortController() };
    jobs.set(id, job);
    try {
      const { blobs, ...body } = await agent.capture(armed ? { ...request, timeoutMs: Infinity } : request, {
        signal: job.abort.signal,
        onProgress: (progress) => send({ type: 'progress', id, progress }),
      });
      const parts = [new TextEncoder().encode(exactJson(body)), ...blobs];
      job.chunks = cutChunks(parts);
      send({ type: 'captured', id, sizes: parts.map((part) => part.length) });
    } catch (error) {
      send({ type: 'failed', id, message: messageOf(error) });
    }
  }

  async function answer(request: AgentRequest) {
    switch (request.type) {
      case 'list':
        return send({ type: 'contexts', contexts: await agent.contexts() });
      case 'set-switches':
        switched.add(request.context);
        return setSwitches(request.context, request.switches);
      case 'capture':
        return capture(request);
      case 'read': {
        const bytes = jobs.get(request.id)?.chunks?.next().value;
        return bytes && send({ type: 'chunk', id: request.id, bytes }, [bytes.buffer]);
      }
      case 'end':
        jobs.get(request.id)?.abort.abort();
        return jobs.delete(request.id);
      case 'close':
        for (const job of jobs.values()) job.abort.abort();
        jobs.clear();
        for (const context of switched) void setSwitches(context, { splitPasses: false, flushBeforeWrites: false });
        unsubscribe();
        return port.close();
      default:
        return unreachable(request);
    }
  }

  port.onmessage = ({ data }: MessageEvent<AgentRequest>) => void answer(data);
}
