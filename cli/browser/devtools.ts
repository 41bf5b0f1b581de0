/** Drives the real devtools of a Chromium that Playwright launched, with the extension in them. */

import { setTimeout as delay } from 'node:timers/promises';
import type { BrowserContext, Frame, Page, Worker } from 'playwright-core';
import { InputError, messageOf } from '../../core/errors.ts';

const PATIENCE_MS = 60_000;
/** Loading by protocol restarts an extension that the flag did load, so the flag gets its chance first. */
const FLAG_PATIENCE_MS = 5000;
const POLL_MS = 50;

/** What to add to `launchPersistentContext`. Call it before the launch, since it also sets Playwright up. */
export function devtoolsLaunchOptions(extensionFolder: string) {
  // Without this, Playwright does not list a devtools window among the pages.
  process.env.PW_CHROMIUM_ATTACH_TO_OTHER = '1';
  return {
    ignoreDefaultArgs: ['--disable-extensions'],
    args: [
      `--load-extension=${extensionFolder}`,
      '--enable-unsafe-extension-debugging',
      '--auto-open-devtools-for-tabs',
    ],
  };
}

export async function until<T>(
  what: string,
  find: () => Promise<T | undefined> | T | undefined,
  patienceMs = PATIENCE_MS,
): Promise<T> {
  for (const deadline = Date.now() + patienceMs; Date.now() < deadline; await delay(POLL_MS)) {
    const found = await find();
    if (found) return found;
  }
  throw new InputError(`${what} did not appear within ${patienceMs / 1000} s.`);
}

function background(context: BrowserContext, patienceMs?: number): Promise<Worker> {
  const find = async () => {
    for (const worker of context.serviceWorkers().filter((each) => each.url().startsWith('chrome-extension://'))) {
      if (await worker.evaluate(`'passgraph' in globalThis`).catch(() => false)) return worker;
    }
    return undefined;
  };
  return until('The extension', find, patienceMs);
}

/** Makes sure that the extension runs. Branded Chrome ignores `--load-extension`, so it is asked by protocol. */
export async function loadExtension(context: BrowserContext, extensionFolder: string): Promise<void> {
  if (await background(context, FLAG_PATIENCE_MS).catch(() => null)) return;
  const session = await context.browser()?.newBrowserCDPSession();
  await session?.send('Extensions.loadUnpacked', { path: extensionFolder }).catch((error: unknown) => {
    throw new InputError(`The browser would not load the extension: ${messageOf(error)}`);
  });
  await background(context);
}

/** Takes effect from the next load of a page of that URL's site. */
export async function enableSite(context: BrowserContext, url: string, { hookWorkers = false } = {}): Promise<void> {
  const { protocol, origin } = new URL(url);
  const call = { site: protocol === 'file:' ? 'file://' : origin, changes: { enabled: true, hookWorkers } };
  await (await background(context)).evaluate(`passgraph.configure(${JSON.stringify(call)})`);
}

/** Evaluates in a devtools window with `view` as its tabbed main view and `sdk` as its protocol layer. */
function inDevtools<T>(devtools: Page, body: string): Promise<T> {
  return devtools.evaluate<T>(`(async () => {
    const [ui, sdk] = await Promise.all([import('./ui/legacy/legacy.js'), import('./core/sdk/sdk.js')]);
    const view = ui.InspectorView.InspectorView.maybeGetInspectorViewInstance();
    ${body}
  })()`);
}

/** Selects the Passgraph tab in the devtools of a page. Gives the devtools window and the panel's frame. */
export async function showPanel(context: BrowserContext, page: Page): Promise<{ devtools: Page; panel: Frame }> {
  const session = await context.newCDPSession(page);
  const { targetInfo } = await session.send('Target.getTargetInfo');
  await session.detach();
  const select = `
    const inspected = sdk.TargetManager.TargetManager.instance().primaryPageTarget()?.id();
    const tab = view?.tabbedPane.tabIds().find((id) => id.startsWith('chrome-extension://') && id.endsWith('Passgraph'));
    if (inspected !== ${JSON.stringify(targetInfo.targetId)} || !tab) return false;
    await view.showPanel(tab);
    return true;`;
  const devtools = await until('The Passgraph tab in devtools', async () => {
    for (const window of context.pages().filter((each) => each.url().startsWith('devtools://'))) {
      // A window that is still starting has not made these yet.
      if (await inDevtools<boolean>(window, select).catch(() => false)) return window;
    }
    return undefined;
  });
  const panel = await until('The Passgraph panel', () =>
    devtools.frames().find((frame) => frame.url().endsWith('/panel.html')),
  );
  await until('The Passgraph panel', () => panel.evaluate<boolean>(`'passgraphHost' in globalThis`));
  return { devtools, panel };
}
