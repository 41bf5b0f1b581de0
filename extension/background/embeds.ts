/** Learns which other origins an enabled site embeds, so that their frames are hooked from the start. */

import browser from 'webextension-polyfill';
import { changeSite, readSite } from '../settings.ts';
import { siteOf } from '../../core/capture/site.ts';
import { scriptsFor, siteMarks } from './plan.ts';
import { announcedCaptures, syncRegistrations } from './registration.ts';

/** Advertising frames bring new origins without end. */
const MAX_EMBEDS = 64;

/** Takes note of the frames that a tab has now. */
export async function learnEmbeds(tabId: number): Promise<void> {
  const frames = (await browser.webNavigation.getAllFrames({ tabId })) ?? [];
  const site = siteOf(frames.find(({ frameId }) => frameId === 0)?.url ?? '');
  if (!site || !(await readSite(site)).enabled) return;
  const seen = frames.map(({ url }) => siteOf(url) ?? site).filter((origin) => origin !== site);
  await changeSite(site, ({ embeds }) => {
    const current = new Set(seen);
    return { embeds: [...embeds.filter((origin) => !current.has(origin)), ...current].slice(-MAX_EMBEDS) };
  });
  await syncRegistrations();
}

/** A frame of an origin not seen before is entered at once, which is mostly before it has a device. */
export async function enterNewFrame(tabId: number, frameId: number, url: string): Promise<void> {
  const site = siteOf((await browser.webNavigation.getFrame({ tabId, frameId: 0 }))?.url ?? '');
  const origin = siteOf(url);
  if (!site || !origin || origin === site) return;
  const record = await readSite(site);
  if (!record.enabled || record.embeds.includes(origin)) return;
  const injection = { target: { tabId, frameIds: [frameId] }, injectImmediately: true };
  const files = scriptsFor(siteMarks(record, announcedCaptures.has(tabId)));
  // The frame may be gone again already.
  await Promise.allSettled([
    browser.scripting.executeScript({ ...injection, files, world: 'MAIN' }),
    browser.scripting.executeScript({ ...injection, files: ['bridge.js'] }),
  ]);
  await learnEmbeds(tabId);
}
