import { groupAgents } from '../../capture/agent/group.ts';
import type { Agent } from '../../capture/agent/agent.ts';
import { remoteAgent, type RemoteAgent } from '../../capture/agent/remote.ts';
import { InputError } from '../../core/errors.ts';
import type { ClientPort } from '../messages.ts';
import { checkCapture, checkReply } from './replies.ts';

const RECONNECT_MS = 250;

const PAGE_LEFT = 'The page navigated, reloaded or crashed during the capture. Capture again once it has loaded.';
const FRAME_LEFT = 'The frame navigated or was removed during the capture.';
const BACKGROUND_STOPPED =
  "The browser restarted the extension's background during the capture. The page runs on, so capture again.";

export interface TabFrames {
  /** Speaks for all the hooked frames of the tab. */
  readonly agent: Agent;
  /** Resolves when a new top document has connected, and the frames of the old one are forgotten. */
  nextDocument(signal: AbortSignal): Promise<void>;
}

interface Frame {
  readonly agent: RemoteAgent;
  readonly isTop: boolean;
  readonly remove: () => void;
}

/** `open` connects to the background, and is called again whenever that restarts. */
export function connectFrames(tab: number, open: () => ClientPort<'panel'>, onChange: () => void): TabFrames {
  const group = groupAgents();
  const frames = new Map<number, Frame>();
  const events = new EventTarget();

  function drop(key: number, message?: string) {
    const frame = frames.get(key);
    frames.delete(key);
    frame?.remove();
    frame?.agent.interrupt(message ?? (frame.isTop ? PAGE_LEFT : FRAME_LEFT));
    onChange();
  }

  function attach() {
    const port = open();
    port.onMessage((message) => {
      const { frame } = message;
      if (message.type === 'frame-closed') return drop(frame);
      if (message.type === 'reply') {
        const reply = checkReply(message.reply);
        return reply && frames.get(frame)?.agent.receive(reply);
      }
      const agent = remoteAgent((request) => port.send({ type: 'request', frame, request }), checkCapture);
      frames.set(frame, { agent, isTop: message.isTop, remove: group.add(agent) });
      if (message.isTop) events.dispatchEvent(new Event('document'));
      onChange();
    });
    port.onClose(() => {
      for (const key of frames.keys()) drop(key, BACKGROUND_STOPPED);
      events.dispatchEvent(new Event('stopped'));
      setTimeout(attach, RECONNECT_MS);
    });
    port.send({ type: 'attach', tab });
  }

  attach();
  return {
    agent: group,
    async nextDocument(signal) {
      const old = [...frames.keys()];
      await new Promise((resolve, reject) => {
        signal.throwIfAborted();
        signal.addEventListener('abort', () => reject(signal.reason));
        events.addEventListener('stopped', () => reject(new InputError(BACKGROUND_STOPPED)), { once: true, signal });
        events.addEventListener('document', resolve, { once: true, signal });
      });
      for (const key of old) drop(key);
    },
  };
}
