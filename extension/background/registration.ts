/** Keeps the registered content scripts in step with the enabled sites. */

import browser from 'webextension-polyfill';
import { enabledSites } from '../settings.ts';
import { planScripts } from './plan.ts';

type Script = browser.Scripting.RegisteredContentScript;

/** The site whose load each tab's panel waits for. */
export const announcedCaptures = new Map<number, string>();

let latest: Promise<void> = Promise.resolve();

export function syncRegistrations(): Promise<void> {
  return (latest = latest.then(register, register));
}

/** Changes only what differs, so that a page that loads meanwhile is not missed. */
async function register() {
  const wanted = await wantedScripts();
  const present = new Map((await browser.scripting.getRegisteredContentScripts()).map((script) => [script.id, script]));
  const outline = (script?: Script) => JSON.stringify([script?.matches, script?.js]);
  const added = wanted.filter(({ id }) => !present.has(id));
  const changed = wanted.filter(
    (script) => present.has(script.id) && outline(script) !== outline(present.get(script.id)),
  );
  const ids = [...present.keys()].filter((id) => !wanted.some((script) => script.id === id));
  if (ids.length > 0) await browser.scripting.unregisterContentScripts({ ids });
  if (changed.length > 0) await browser.scripting.updateContentScripts(changed);
  if (added.length > 0) await browser.scripting.registerContentScripts(added);
}

async function wantedScripts(): Promise<Script[]> {
  // Firefox matches no pattern that has a port. The gate tells the ports apart there.
  const matchesPorts = !browser.runtime.getURL('').startsWith('moz-');
  const plan = planScripts(await enabledSites(), new Set(announcedCaptures.values()), matchesPorts);
  const early = { allFrames: true, matchOriginAsFallback: true, runAt: 'document_start' } as const;
  const hooks = [...plan].map(([pattern, js]): Script => ({
    id: pattern,
    matches: [pattern],
    js,
    world: 'MAIN',
    ...early,
  }));
  return plan.size > 0 ? [...hooks, { id: 'bridge', matches: [...plan.keys()], js: ['bridge.js'], ...early }] : [];
}
