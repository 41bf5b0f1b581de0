/** What a hooked worker does before the page's script runs in it. */

import type { Agent, WorkerScript } from '../agent.ts';
import { intercept } from '../intercept.ts';
import type { AgentReply } from '../protocol.ts';
import { serveAgent } from '../serve.ts';
import type { Handshake } from './handshake.ts';
import { isPolicyStricter } from './policy.ts';
import { relocate } from './relocate.ts';

declare function importScripts(...urls: string[]): void;

const post: (message: Handshake, options?: StructuredSerializeOptions) => void = (
  globalThis.postMessage ?? (() => {})
).bind(globalThis);

/** Throws if the page's script must not run here. The parent then starts it again unhooked. */
export function requireSamePolicy({ url }: WorkerScript): void {
  if (!isPolicyStricter(url)) return;
  const reason = "it would inherit the page's Content Security Policy";
  post({ passgraphWorker: 'declined', reason });
  throw new Error(reason);
}

/** A module worker's script is imported right after the agent. A classic one is loaded here. */
export function enterWorker({ url, isModule }: WorkerScript, agent: Agent): void {
  const load = importScripts;
  const { port1, port2 } = new MessageChannel();
  let hasGreeted = false;
  const greet = () => {
    if (!hasGreeted) post({ passgraphWorker: 'hooked' }, { transfer: [port2] });
    hasGreeted = true;
  };
  relocate(url);
  serveAgent(agent, port1);
  intercept(globalThis, 'close', (original, self, args) => {
    greet();
    port1.postMessage({ type: 'closed' } satisfies AgentReply);
    return original.apply(self, args);
  });
  if (isModule) return greet();

  // Either call shows that the script has loaded, and neither may come before the handshake.
  for (const name of ['importScripts', 'postMessage']) {
    intercept(globalThis, name, (original, self, args) => (greet(), original.apply(self, args)));
  }
  // Catching the error would move its location. An error with no handshake tells the parent that loading failed.
  addEventListener('error', ({ error }) => (error instanceof DOMException && error.name === 'NetworkError') || greet());
  load(url);
  greet();
}
