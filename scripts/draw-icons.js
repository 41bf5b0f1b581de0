// Draws the PNG icons from icon.svg. They are committed, so that a build needs no browser.

import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';
import { locateBrowser } from '../cli/browser/locate.js';

const folder = new URL('../extension/icons/', import.meta.url);
const browser = await chromium.launch({ executablePath: locateBrowser() });
const page = await browser.newPage();
await page.setContent(`<body style="margin: 0">${await readFile(new URL('icon.svg', folder), 'utf8')}`);
for (const size of [16, 32, 48, 128]) {
  await page.setViewportSize({ width: size, height: size });
  await page.screenshot({ path: fileURLToPath(new URL(`${size}.png`, folder)), omitBackground: true });
}
await browser.close();
