/** The content script that joins a frame's agent to the background, for as long as a panel listens. */

import browser from 'webextension-polyfill';
import type { AgentRequest } from '../../capture/agent/protocol.ts';
import { toBase64 } from '../../core/base64.ts';
import { connect, WAKE_BRIDGES } from '../messages.ts';
import { CONNECT_EVENT, READY_EVENT } from './handover.ts';

let close: (() => void) | null = null;

function open() {
  if (close) return;
  const { port1: agent, port2 } = new MessageChannel();
  const offer = new MessageEvent(CONNECT_EVENT, { ports: [port2], cancelable: true });
  if (window.performance.dispatchEvent(offer)) return;

  const background = connect('bridge');
  let carriesBytes = false;
  const end = () => {
    close = null;
    background.close();
    agent.postMessage({ type: 'close' } satisfies AgentRequest);
    agent.close();
  };
  close = end;
  background.onClose(end);
  background.onMessage((message) => {
    if (message.type === 'probe') carriesBytes = ArrayBuffer.isView(message.bytes);
    else agent.postMessage(message);
  });
  agent.onmessage = ({ data }) => {
    const needsText = !carriesBytes && ArrayBuffer.isView(data?.bytes);
    background.send(needsText ? { ...data, bytes: toBase64(data.bytes) } : data);
  };
}

// A frame that was entered late may get this script twice.
if (!Reflect.has(globalThis, 'passgraphBridge')) {
  Reflect.set(globalThis, 'passgraphBridge', true);
  browser.runtime.onMessage.addListener((message: unknown) => void (message === WAKE_BRIDGES && open()));
  window.performance.addEventListener(READY_EVENT, open);
  // A page in the back/forward cache is alive, but no longer what the tab shows.
  window.addEventListener('pagehide', () => close?.());
  window.addEventListener('pageshow', ({ persisted }) => persisted && open());
  open();
}
