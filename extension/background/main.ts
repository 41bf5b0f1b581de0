import browser from 'webextension-polyfill';
import { typedPort, type Call, type Calls } from '../messages.ts';
import { changeSite } from '../settings.ts';
import { learnEmbeds } from './embeds.ts';
import { locate } from './locate.ts';
import { announcedCaptures, syncRegistrations } from './registration.ts';
import { acceptBridge, acceptPanel } from './relay.ts';

const calls: Calls = {
  locate: ({ tab }) => locate(tab),
  async configure({ site, changes, tab }) {
    await changeSite(site, () => (changes.enabled === false ? { ...changes, embeds: [] } : changes));
    if (tab !== undefined) await learnEmbeds(tab);
    await syncRegistrations();
  },
  announceCapture({ tab, site }) {
    if (site === null) announcedCaptures.delete(tab);
    else announcedCaptures.set(tab, site);
    return syncRegistrations();
  },
  async openViewer({ entry }) {
    await browser.tabs.create({ url: browser.runtime.getURL(`viewer.html${entry === null ? '' : `#${entry}`}`) });
  },
};

/** A content script shares its process with the page, so it may only be a bridge. */
const isOwnPage = (sender?: browser.Runtime.MessageSender) => sender?.url?.startsWith(browser.runtime.getURL(''));

browser.runtime.onMessage.addListener((message: unknown, sender: browser.Runtime.MessageSender) => {
  if (!isOwnPage(sender)) return undefined;
  const { name, argument } = message as Call;
  return calls[name](argument as never);
});

browser.runtime.onConnect.addListener((port) => {
  if (port.name === 'panel' && isOwnPage(port.sender)) acceptPanel(typedPort(port));
  else if (port.name === 'bridge' && port.sender) acceptBridge(typedPort(port), port.sender);
  else port.disconnect();
});

browser.action.onClicked.addListener(() => calls.openViewer({ entry: null }));

// An update drops the registrations, and a background that was stopped may have left a capture announced.
browser.runtime.onInstalled.addListener(syncRegistrations);
// `passgraph open` waits for this global, and enables its site through it.
void syncRegistrations().finally(() => Reflect.set(globalThis, 'passgraph', calls));
