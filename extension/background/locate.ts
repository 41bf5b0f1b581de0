import browser from 'webextension-polyfill';
import type { Place } from '../messages.ts';
import { siteOf } from '../../core/capture/site.ts';

/** Asks the browser and not the page, which may be busy, paused or lying. */
export async function locate(tabId: number): Promise<Place> {
  // Devtools on a worker or on another extension have no tab.
  const frame = await browser.webNavigation.getFrame({ tabId, frameId: 0 }).catch(() => null);
  const site = siteOf(frame?.url ?? '');
  if (!site) return { site: '', unavailable: 'Extensions cannot enter this page. Open an http, https or file URL.' };
  if (frame?.errorOccurred) return { site, unavailable: 'This page did not load. Check its URL and its server.' };
  if (site === 'file://') {
    const advice = "Allow access to file URLs in the extension's details, or serve the page over http.";
    return { site, unavailable: (await browser.extension.isAllowedFileSchemeAccess()) ? null : advice };
  }
  const advice = "The browser keeps Passgraph out of this site. Allow it under site access in the extension's details.";
  return { site, unavailable: (await browser.permissions.contains({ origins: [`${site}/*`] })) ? null : advice };
}
