/** The steps behind scripts/screenshots.js. */

import { test } from 'vitest';
import { DOCKS, useDevtools } from '../support/devtools.js';
import { captureShortly, untilIdle, verdictOf, VIEWS } from '../support/panel.js';
import { scenePath } from '../support/scenes.js';

const rig = useDevtools();

async function press(tab, name) {
  await tab.panel.getByRole('button', { name }).first().click();
  await untilIdle(tab.panel);
  await tab.panel
    .getByText(/^Replaying.*…$/)
    .first()
    .waitFor({ state: 'detached' });
}

async function captureAgain(tab, query) {
  await tab.page.goto(rig.server.url(scenePath('example', query)));
  await captureShortly(tab);
}

const passes = (tab) => tab.panel.getByRole('listbox', { name: 'Passes' });

test('the manual', async () => {
  const tab = await rig.open(scenePath('example', 'dead&overtaken'));
  const shoot = async (view, prepare) => {
    await tab.showView(view);
    await prepare?.();
    await untilIdle(tab.panel);
    await tab.screenshot(view.toLowerCase());
  };
  await tab.resize(1280, 800);
  await captureShortly(tab);
  await press(tab, /^Measure$/);
  await verdictOf(tab);
  await shoot('Graph', () => passes(tab).getByRole('option', { name: 'lighting' }).click());
  await press(tab, 'Close the details');
  await tab.resize(1100, 600);
  for (const view of ['Overview', 'Timeline', 'Memory']) await shoot(view);
  await shoot('Findings', () => press(tab, /^Prove all/));

  await captureAgain(tab, 'nan');
  await shoot('Debug', () => press(tab, /^Run$/));
  await captureAgain(tab, 'still');
  await captureAgain(tab, 'still&exposure=2');
  await shoot('Diff', () => press(tab, /^Compare with the/));
});

test.each([
  ['example', 'dead&overtaken'],
  ['three', ''],
])('every view of %s', async (scene, query) => {
  const tab = await rig.open(scenePath(scene, query));
  await tab.screenshots(`${scene}-start`);
  await captureShortly(tab);
  await verdictOf(tab);
  for (const view of VIEWS) {
    await tab.showView(view);
    if (view === 'Debug') await press(tab, /^Run$/);
    if (view === 'Diff') await press(tab, 'Compare two frames');
    await tab.screenshots(`${scene}-${view.toLowerCase()}`);
  }
  await tab.showView('Graph');
  await passes(tab).getByRole('option').nth(1).click();
  await tab.screenshots(`${scene}-pass`);
  await press(tab, /^Output of/);
  await tab.panel.getByRole('complementary').getByRole('img').first().waitFor();
  await tab.screenshots(`${scene}-resource`);
  await press(tab, 'Close the details');
  for (const dock of ['narrow', 'low']) {
    await tab.resize(...DOCKS[dock]);
    for (const view of VIEWS) {
      await tab.showView(view);
      await tab.screenshot(`${scene}-${view.toLowerCase()}-${dock}`);
    }
  }
});
