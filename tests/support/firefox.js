import puppeteer from 'puppeteer-core';
import { afterAll, afterEach, beforeAll } from 'vitest';
import { findOnPath } from '../../cli/browser/locate.js';
import { serveRepository } from './server.js';

/** With these, Firefox runs WebGPU on Mesa's lavapipe where there is no GPU. */
const WEBGPU_PREFS = { 'dom.webgpu.enabled': true, 'gfx.webgpu.ignore-blocklist': true };

/** Like `useChromium`, but its pages are Puppeteer's. */
export function useFirefox(prefs = {}) {
  const opened = [];
  const rig = {
    async open(path = '/', { initScripts = [], keep = false } = {}) {
      const page = await rig.browser.newPage();
      if (!keep) opened.push(page);
      page.setDefaultTimeout(120_000);
      for (const content of initScripts) await page.evaluateOnNewDocument(new Function(content));
      await page.goto(rig.server.url(path));
      return page;
    },
  };
  beforeAll(async () => {
    const executablePath = findOnPath(['firefox-esr', 'firefox']);
    if (!executablePath) throw new Error('No Firefox was found. `npm test` says how to install one.');
    const extraPrefsFirefox = { ...WEBGPU_PREFS, ...prefs };
    rig.server = await serveRepository();
    rig.browser = await puppeteer.launch({ browser: 'firefox', executablePath, extraPrefsFirefox, timeout: 120_000 });
  });
  afterEach(() => Promise.all(opened.splice(0).map((page) => page.close())));
  afterAll(() => Promise.all([rig.browser?.close(), rig.server?.close()]));
  return rig;
}
