import { expect, test } from 'vitest';
import { DOCKS, useDevtools } from '../../support/devtools.js';
import { accessibilityFaults } from '../../support/panel.js';
import { scenePath, untilWarm } from '../../support/scenes.js';

const rig = useDevtools();
const STILL = '/tests/pages/diff/index.html';

/** Temporal AA jitters even a still scene, so each capture starts at the same frame number. */
async function captureThree(query) {
  const tab = await rig.open(scenePath('three', `paused&still&${query}`));
  await untilWarm(tab.page);
  await tab.button('Capture settings').click();
  for (const label of ['Frames to watch after them', 'Frames to skip first'])
    await tab.panel.getByLabel(label).fill('0');
  await tab.button('Capture settings').click();
  const stored = tab.capture();
  await tab.panel
    .getByText(/Waiting for/)
    .first()
    .waitFor();
  await tab.page.evaluate('scene.draw(3)');
  await stored;

  return tab;
}

async function resultAfter({ panel }, action) {
  const result = panel.getByRole('status', { name: 'Result of the comparison' });
  const [old] = await result.elementHandles();
  await action();
  await old?.waitForElementState('hidden');
  await panel.locator('.diff-images[aria-busy=false] canvas').first().waitFor();
  return result.textContent();
}

async function compareWithLatest(tab, which = 'latest other capture') {
  await tab.showView('Diff');
  return resultAfter(tab, () => tab.button(`Compare with the ${which}`).click());
}

const firstDivergence = ({ panel }) => panel.getByRole('article', { name: 'First divergence' });

test('a change planted after a restart of the browser is found against the baseline', async () => {
  const before = await rig.open(STILL);
  await before.capture();
  await before.showView('Library');
  await before.button('Baseline of its site').click();
  await before.panel.getByText('baseline', { exact: true }).waitFor();
  await rig.restart();

  const unchanged = await rig.open(STILL);
  await unchanged.capture();
  expect(await compareWithLatest(unchanged, 'baseline')).toMatch(/^identicalNo differences/);
  await unchanged.page.close();

  const tab = await rig.open(`${STILL}?exposure=0.5`);
  await tab.capture();
  expect(await compareWithLatest(tab, 'baseline')).toMatch(/^differentparams.exposure 1.0 → 0.5 in Tonemap/);
  expect(await firstDivergence(tab).textContent()).toContain('2,304 of 2,304 texels differ');
  await tab.button('Heat map').click();
  await tab.panel.locator('.diff-legend', { hasText: '2,304 of 2,304 texels differ' }).waitFor();
  expect(await accessibilityFaults(tab.panel)).toEqual([]);

  const tolerance = tab.panel.getByLabel('Tolerance');
  await tolerance.fill('0.6');
  expect(await resultAfter(tab, () => tolerance.blur())).toMatch(
    /^identicalNo differences beyond the tolerance of 0.6/,
  );
  const frames = () => tab.panel.getByLabel('Compare with', { exact: true }).selectOption('another of its frames');
  expect(await resultAfter(tab, frames)).toMatch(/^identical.* over 1 frame/);
});

test('a changed material is found in a three.js scene, and an unchanged one is not', async () => {
  // A baseline left in the library would be offered in place of the latest capture.
  await rig.restart({ newProfile: true });
  await (await captureThree('')).page.close();
  await rig.restart();
  const unchanged = await captureThree('');
  expect(await compareWithLatest(unchanged)).toMatch(/^identicalNo differences/);
  await unchanged.page.close();

  const tab = await captureThree('material=blue');
  expect(await compareWithLatest(tab)).toMatch(/^different.*→ \(0.0, 0.0, 1.0\).*draw 2/);
  expect(await tab.panel.getByRole('article').count()).toBe(1);
  await firstDivergence(tab)
    .getByText(/Follows into \d+ later passes/)
    .click();
  await tab.button('Show canvas, frame 1').click();
  await tab.panel.locator('.diff-images[aria-busy=false]', { hasText: 'canvas, frame 1' }).waitFor();
  await tab.screenshots('diff');
  await tab.button('Wipe').click();
  await tab.panel.getByRole('slider', { name: 'Wipe' }).fill('45');
  expect(await accessibilityFaults(tab.panel)).toEqual([]);
  await tab.resize(...DOCKS.narrow);
  await tab.screenshots('diff-narrow');
});
