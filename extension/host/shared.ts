import browser from 'webextension-polyfill';
import type { Host } from '../../panels/host.ts';
import { openLibrary } from '../library/library.ts';
import { changeSite, readSite } from '../settings.ts';

/** What the devtools panel and the viewer tab have in common. */
export function sharedHost(): Omit<Host, 'theme' | 'page' | 'openSource' | 'openInTab'> {
  return {
    library: openLibrary(),
    startWorker: () => new Worker(browser.runtime.getURL('worker.js')),
    viewerScript: async () => (await fetch(browser.runtime.getURL('export-viewer.js'))).text(),
    mutedRules: async (site) => (await readSite(site)).mutedRules,
    setMutedRules: (site, mutedRules) => changeSite(site, () => ({ mutedRules })),
  };
}
