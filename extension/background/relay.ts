/** Passes messages between the panel of a tab and the bridges in its frames. It reads none of them. */

import browser from 'webextension-polyfill';
import { WAKE_BRIDGES, type BackgroundPort } from '../messages.ts';
import { enterNewFrame, learnEmbeds } from './embeds.ts';
import { announcedCaptures, syncRegistrations } from './registration.ts';

interface Session {
  readonly panel: BackgroundPort<'panel'>;
  readonly bridges: Map<number, BackgroundPort<'bridge'>>;
}

const sessions = new Map<number, Session>();
let nextFrame = 0;

export function acceptPanel(panel: BackgroundPort<'panel'>): void {
  const session: Session = { panel, bridges: new Map() };
  panel.onMessage((message) => {
    if (message.type === 'attach') attach(message.tab, session);
    else session.bridges.get(message.frame)?.send(message.request);
  });
}

function attach(tab: number, session: Session) {
  // Listening only while a panel is open keeps ordinary browsing from waking the background.
  const onCommitted = ({ tabId, frameId, url }: browser.WebNavigation.OnCommittedDetailsType) => {
    if (tabId === tab && frameId !== 0) void enterNewFrame(tabId, frameId, url);
  };
  browser.webNavigation.onCommitted.addListener(onCommitted);
  sessions.set(tab, session);
  session.panel.onClose(() => {
    browser.webNavigation.onCommitted.removeListener(onCommitted);
    for (const bridge of session.bridges.values()) bridge.close();
    if (sessions.get(tab) === session) sessions.delete(tab);
    else wake(tab);
    if (announcedCaptures.delete(tab)) void syncRegistrations();
  });
  wake(tab);
  void learnEmbeds(tab);
}

/** The message fails where the tab has no bridge. */
function wake(tab: number) {
  browser.tabs.sendMessage(tab, WAKE_BRIDGES).catch(() => {});
}

export function acceptBridge(bridge: BackgroundPort<'bridge'>, sender: browser.Runtime.MessageSender): void {
  const session = sessions.get(sender.tab?.id ?? -1);
  if (!session) return bridge.close();
  const frame = nextFrame++;
  session.bridges.set(frame, bridge);
  bridge.onMessage((reply) => session.panel.send({ type: 'reply', frame, reply }));
  bridge.onClose(() => {
    session.bridges.delete(frame);
    session.panel.send({ type: 'frame-closed', frame });
  });
  bridge.send({ type: 'probe', bytes: new Uint8Array(1) });
  session.panel.send({ type: 'frame-opened', frame, isTop: sender.frameId === 0 });
}
