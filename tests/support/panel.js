/** Drives the panel. `panel` is a page from `openPanel`, or the panel's frame in devtools. */

import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { captureBlob } from '../../core/pgcap/write.ts';
import { untilWarm } from './scenes.js';

export const VIEWS = ['Overview', 'Graph', 'Timeline', 'Memory', 'Findings', 'Debug', 'Diff', 'Library'];

async function bytesOf(input) {
  if (input instanceof Uint8Array) return input;
  if (typeof input === 'string') return readFileSync(input);
  return new Uint8Array(await (await captureBlob(input)).arrayBuffer());
}

/**
 * Mounts the panel in a plain page and opens `input`: a `Capture`, the path or bytes of a .pgcap or graph JSON file,
 * or null. `library` lists `{ name, capture, ...entry }`. In the page, `panel` holds the exports of panels/state.
 * The page's uncaught errors gather in `page.errors`.
 */
export async function openPanel(rig, input, { view, theme = 'light', width = 1200, height = 720, library, keep } = {}) {
  const page = await rig.open('/tests/pages/panel/index.html', { keep });
  page.errors = [];
  page.on('pageerror', (error) => page.errors.push(error.stack));
  await page.setViewportSize({ width, height });
  await page.emulateMedia({ colorScheme: theme });
  const offer = async (file) => rig.server.offer(await bytesOf(file));
  const stored =
    library &&
    (await Promise.all(library.map(async ({ capture, ...rest }) => ({ ...rest, url: await offer(capture) }))));
  await page.evaluate((entries) => panel.mount(entries), stored);
  if (input) {
    const failure = await page.evaluate(
      async (url) => {
        await panel.open(url, 'frame.pgcap');
        return panel.graph.value ? null : panel.messages.value.at(-1).text;
      },
      await offer(input),
    );
    if (failure) throw new Error(failure);
  }
  if (view) await showView(page, view);
  return page;
}

export async function showView(panel, title) {
  await panel.getByRole('tab', { name: title }).click();
}

/** Waits until no progress bar is left. */
export async function untilIdle(panel) {
  await panel.locator('.activities > div').first().waitFor({ state: 'detached' });
}

/** Captures the scene in a devtools tab with no skip and a short watch, and then stops it. */
export async function captureShortly(tab) {
  await untilWarm(tab.page);
  await tab.button('Capture settings').click();
  await tab.panel.getByLabel('Frames to skip first').fill('0');
  await tab.panel.getByLabel('Frames to watch after them').fill('3');
  await tab.panel.getByLabel('Frames to watch after them').press('Tab');
  await tab.devtools.keyboard.press('Escape');
  await tab.capture();
  await tab.page.evaluate(() => scene.stop());
  await untilIdle(tab.panel);
}

/** Clicks Verify in a devtools tab. */
export async function verdictOf(tab) {
  await tab.button('Verify').click();
  await untilIdle(tab.panel);
  return tab.panel.locator('.standing').textContent();
}

/** What axe-core rates as serious or critical, one line for each element at fault. */
export async function accessibilityFaults(panel) {
  if (!(await panel.evaluate(() => 'axe' in globalThis))) {
    await panel.evaluate(readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8'));
  }
  const violations = await panel.evaluate(async () => (await axe.run({ resultTypes: ['violations'] })).violations);
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html.slice(0, 160)} ${node.failureSummary}`));
}
