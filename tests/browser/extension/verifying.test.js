import { readFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { useDevtools } from '../../support/devtools.js';
import { scenePath, untilWarm } from '../../support/scenes.js';
import { SOON } from '../../support/tiny-page.js';

const rig = useDevtools();

let exported;

/** The scene stops afterwards, since it shares the CPU with the replay. */
async function captureScene(path) {
  const tab = await rig.open(path);
  await untilWarm(tab.page);
  await tab.button('Capture settings').click();
  await tab.panel.getByLabel('Frames to skip first').fill('0');
  await tab.button('Capture settings').click();
  await tab.capture();
  await tab.page.evaluate('scene.stop()');
  return tab;
}

async function verify(tab) {
  await tab.button('Verify').click();
  const outcome = tab.panel.locator('.standing .badge').or(tab.panel.getByRole('alert'));
  await outcome.first().waitFor();
  return outcome.allTextContents();
}

test("the example is identical to the page's own bytes, with its dead pass culled and its history kept", async () => {
  const tab = await captureScene(scenePath('example', 'dead'));
  expect(await verify(tab)).toEqual(['identical']);
  await tab.screenshot('verified-example');
  for (const label of ['Frame 0', 'Frame 1']) {
    await tab.panel.getByRole('combobox', { name: 'Frame' }).selectOption({ label });
    const passes = tab.panel.getByRole('listbox').getByRole('option');
    await expect
      .poll(() => passes.filter({ hasText: 'culled' }).allTextContents(), SOON)
      .toEqual(['debug normalsculled']);
    expect(await passes.filter({ hasText: 'temporal AA' }).allTextContents()).toEqual(['temporal AA']);
  }

  await tab.button('Export').click();
  const [download] = await Promise.all([tab.devtools.waitForEvent('download'), tab.button('Capture .pgcap').click()]);
  exported = await readFile(await download.path());
});

test("a three.js scene is identical to the page's own bytes", async () => {
  const tab = await captureScene(scenePath('three'));
  expect(await verify(tab)).toEqual(['identical']);
  await tab.screenshot('verified-three');
  await tab.showView('Library');
  await expect.poll(async () => (await tab.entries()).filter(({ thumbnail }) => thumbnail), SOON).toHaveLength(2);
  await tab.screenshots('library-scenes');
});

test('an export that is imported in a new profile verifies as identical', async () => {
  await rig.restart({ newProfile: true });
  const tab = await rig.open('/', { enable: false });
  expect(await tab.entries()).toEqual([]);
  await tab.importFile(exported);
  expect(await verify(tab)).toEqual(['identical']);
});
