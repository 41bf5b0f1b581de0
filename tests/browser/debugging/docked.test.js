import { expect, test } from 'vitest';
import { useChromium } from '../../support/chromium.js';
import { accessibilityFaults, openPanel } from '../../support/panel.js';
import { sceneFile } from '../../support/scenes.js';

const rig = useChromium();

test('an engine’s capture can be stepped by keyboard, and fits docked devtools', async () => {
  const page = await openPanel(rig, await sceneFile(rig, 'three'), { view: 'Debug', width: 500, theme: 'dark' });
  const step = page.getByRole('region', { name: 'Current step' });
  await page.getByRole('listbox', { name: 'Steps' }).press('End');
  await step.getByRole('group', { name: /^Image/ }).press('ArrowRight');
  await page.keyboard.press('Shift+ArrowDown');
  await expect.poll(() => step.getByLabel('Value under the cursor').innerText()).toMatch(/^\(0, 10\)\s+R [\d.]+/);
  expect(await page.getByRole('status').filter({ hasText: 'checked' }).innerText()).toMatch(/no fault$/);

  for (const [width, height] of [
    [500, 720],
    [1280, 300],
  ]) {
    await page.setViewportSize({ width, height });
    expect(await step.evaluate((pane) => pane.scrollWidth - pane.clientWidth)).toBe(0);
    if (process.env.PASSGRAPH_SHOTS)
      await page.screenshot({ path: `${process.env.PASSGRAPH_SHOTS}/debug-${width}.png` });
  }
  expect([...(await accessibilityFaults(page)), ...page.errors]).toEqual([]);
});
