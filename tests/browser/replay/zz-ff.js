import puppeteer from 'puppeteer-core';
import { afterAll, beforeAll } from 'vitest';
import { serveRepository } from '../../support/server.js';
export function useChromium() {
  const rig = {
    async open(path) {
      const page = await rig.browser.newPage();
      await page.goto(rig.server.url(path));
      return page;
    },
  };
  beforeAll(async () => {
    rig.server = await serveRepository();
    rig.browser = await puppeteer.launch({
      browser: 'firefox',
      executablePath: '/usr/bin/firefox-esr',
      extraPrefsFirefox: { 'dom.webgpu.enabled': true, 'gfx.webgpu.ignore-blocklist': true },
    });
  });
  afterAll(() => Promise.all([rig.browser?.close(), rig.server?.close()]));
  return rig;
}
