import type { Capture } from '../../../core/capture/capture.ts';
import type { AgentGroup } from '../group.ts';
import type { AgentReply } from '../protocol.ts';
import { remoteAgent } from '../remote.ts';
import { isHandshake } from './handshake.ts';

/** Taken before they are intercepted. */
const nativePost = globalThis.Worker?.prototype.postMessage;
const nativeTerminate = globalThis.Worker?.prototype.terminate;
const post = (worker: Worker, args: unknown[]) => Reflect.apply(nativePost, worker, args);
const terminate = (worker: Worker) => nativeTerminate.call(worker);

/** Stands behind the methods of the page's `Worker`. */
export interface Supervised {
  postMessage(args: unknown[]): void;
  terminate(): void;
}

interface Supervision {
  readonly group: AgentGroup;
  /** Starts the page's script as it would have started without us. */
  restart(reason: string): Worker;
  /** Called once, when the worker has no more need of its URLs. */
  release(): void;
}

/**
 * A Content Security Policy refuses a blob worker only after the page holds its `Worker`. So the
 * page's messages wait here until the handshake, and on failure that object fronts for an unhooked one.
 */
export function superviseWorker(worker: Worker, { group, restart, release }: Supervision): Supervised {
  let target = worker;
  let waiting: unknown[][] | null = [];
  let leave = () => {};

  function settle(running: Worker) {
    const messages = waiting ?? [];
    target = running;
    waiting = null;
    release();
    for (const args of messages) post(target, args);
  }

  function fallBack(reason: string) {
    terminate(worker);
    const unhooked = restart(reason);
    forwardEvents(unhooked, worker);
    settle(unhooked);
  }

  // Capturing listeners that were added first run before any of the page's.
  worker.addEventListener(
    'message',
    (event) => {
      if (!waiting || !isHandshake(event.data)) return;
      event.stopImmediatePropagation();
      if (event.data.passgraphWorker === 'declined') return fallBack(event.data.reason);
      if (event.ports[0]) leave = join(group, event.ports[0]);
      settle(worker);
    },
    true,
  );
  worker.addEventListener(
    'error',
    (event) => {
      const isOurs = waiting !== null || (target !== worker && event.isTrusted);
      if (!isOurs) return;
      event.stopImmediatePropagation();
      event.preventDefault();
      if (waiting) fallBack('it did not load from a blob, which a Content Security Policy may forbid');
    },
    true,
  );

  return {
    postMessage(args) {
      if (waiting && args.length > 0) waiting.push(snapshot(args));
      else post(target, args);
    },
    terminate() {
      if (waiting) release();
      waiting = null;
      terminate(target);
      leave();
    },
  };
}

/** Copies, transfers and throws at the call, as `postMessage` does. */
function snapshot([message, second]: unknown[]): unknown[] {
  const options: StructuredSerializeOptions | Iterable<Transferable> = Object(second);
  const transfer = [...(Symbol.iterator in options ? options : (options.transfer ?? []))];
  return structuredClone([message, transfer], { transfer });
}

function join(group: AgentGroup, port: MessagePort): () => void {
  const agent = remoteAgent(
    (request) => port.postMessage(request),
    (body, blobs) => ({ ...(body as Omit<Capture, 'blobs'>), blobs }),
  );
  const remove = group.add(agent);
  const leave = () => {
    remove();
    agent.interrupt('The worker ended during the capture.');
    port.close();
  };
  port.onmessage = ({ data }: MessageEvent<AgentReply>) => (data.type === 'closed' ? leave() : agent.receive(data));
  return leave;
}

function forwardEvents(from: Worker, to: Worker) {
  from.onmessage = from.onmessageerror = ({ type, data, ports }: MessageEvent) =>
    to.dispatchEvent(new MessageEvent(type, { data, ports: [...ports] }));
  from.onerror = (event: Event) => {
    const copy = event instanceof ErrorEvent ? new ErrorEvent('error', event) : new Event('error', event);
    if (!to.dispatchEvent(copy)) event.preventDefault();
  };
}
