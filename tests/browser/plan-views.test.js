import { beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { graphToJson } from '../../core/graph/json.ts';
import { useChromium } from '../support/chromium.js';
import { DOCKS, useDevtools } from '../support/devtools.js';
import { randomGraph } from '../support/graphs.js';
import { accessibilityFaults, openPanel, showView, untilIdle } from '../support/panel.js';
import { sceneFile } from '../support/scenes.js';
import { ROOT } from '../support/server.js';

const rig = useDevtools();
const plain = useChromium();
let tab;
let panel;

const WORKED_EXAMPLE = `${ROOT}/docs/worked-example.json`;
const WAIT = { timeout: 60_000 };
const shows = (selector, pattern) =>
  expect.poll(() => panel.locator(selector).first().textContent(), WAIT).toMatch(pattern);
const figures = (pattern) => shows('.timeline-figures', pattern);
const status = (pattern) => shows('.chart-status', pattern);
const lastChange = (pattern) => shows('.compiler-change', pattern);
const bar = () => panel.getByRole('group', { name: 'Compiler', exact: true });
const choose = (name, label) => bar().getByRole('combobox', { name }).selectOption({ label });
const chart = () => panel.getByRole('application');

async function press(...keys) {
  for (const key of keys) await chart().press(key);
}

async function middleOf(locator) {
  const { x, y, width, height } = await locator.boundingBox();
  return [x + width / 2, y + height / 2];
}

const drawn = (label) => middleOf(panel.locator('.chart-plot text').getByText(label, { exact: true }).first());

/** Holds a pass over a lane. The caller lets go. */
async function dragOver(label, lane) {
  const [[x, y], [, laneY]] = [await drawn(label), await middleOf(panel.locator('.timeline-lane').nth(lane))];
  await tab.devtools.mouse.move(x, y);
  await tab.devtools.mouse.down();
  await tab.devtools.mouse.move(x, laneY, { steps: 3 });
}

async function reset() {
  await choose('Target', 'Desktop');
  await tab.button('All compiler switches').click();
  await tab.button('Reset switches and flags').click();
  await tab.devtools.keyboard.press('Escape');
}

beforeAll(async () => {
  tab = await rig.open('/', { keep: true });
  ({ panel } = tab);
  tab.devtools.setDefaultTimeout(WAIT.timeout);
});

describe('on the worked example', () => {
  beforeAll(async () => {
    const [chooser] = await Promise.all([tab.devtools.waitForEvent('filechooser'), tab.button('Import').click()]);
    await chooser.setFiles(WORKED_EXAMPLE);
    await bar().waitFor();
  });

  beforeEach(async () => {
    await reset();
    await tab.showView('Overview');
    await tab.showView('Timeline');
    await figures(/^8\.69 ms a frame.* 4 fences/);
  });

  test('dragging a compute pass to another queue changes the fences and the frame time', async () => {
    await dragOver('SSAO', 0);
    await status(/Drop to run it on graphics/);
    await tab.devtools.mouse.up();
    await figures(/^9\.53 ms a frame.* 0 fences/);
    await lastChange(/"SSAO" to graphics: \+0\.83 ms a frame, −4 fences/);
    await tab.button('Undo moves').click();
    await figures(/ 4 fences/);
  });

  test('an illegal move says why, and changes nothing', async () => {
    await dragOver('shadows', 1);
    await status(/a compute queue cannot rasterize/);
    await tab.screenshot('timeline-illegal-move');
    await tab.devtools.mouse.up();
    await panel.getByRole('alert').getByText('"shadows" cannot move: a compute queue cannot rasterize.').waitFor();
    await figures(/ 4 fences/);
  });

  test('the keyboard selects a pass, moves it and zooms', async () => {
    await tab.devtools.mouse.click(...(await drawn('G-buffer')));
    await press('ArrowDown');
    await status(/^SSAO.* on compute.*It runs on compute: it can overlap "shadows"/);
    await tab.screenshots('timeline-worked');
    await press('Shift+ArrowDown');
    await panel.getByRole('alert').getByText('a copy queue cannot run shaders').waitFor();
    await press('Shift+ArrowUp');
    await figures(/ 0 fences/);

    const zoom = () => chart().evaluate(({ scrollWidth, clientWidth }) => Math.round(scrollWidth / clientWidth));
    await press('+');
    await expect.poll(zoom).toBe(2);
    await press('End');
    await expect.poll(() => chart().evaluate(({ scrollLeft }) => scrollLeft)).toBeGreaterThan(400);
    await press('0');
    await expect.poll(zoom).toBe(1);
  });

  test('each switch recompiles and shows what it contributes', async () => {
    await shows('.compiler-switch', /Cull.*−4 passes/);
    await bar().getByRole('checkbox', { name: 'Cull' }).uncheck();
    await lastChange(/^Cull off: .*\+4 passes/);
    await choose('Async', 'Async off');
    await figures(/ 0 fences/);

    await tab.button('All compiler switches').click();
    const row = (name) => panel.getByRole('row').filter({ has: panel.getByRole('checkbox', { name, exact: true }) });
    await row('Merge').getByText('−2 passes').waitFor();
    await row('Async')
      .getByText(/^−\d\.\d\d ms a frame, \+\d fences/)
      .waitFor();
    expect(await accessibilityFaults(panel)).toEqual([]);
    await tab.screenshots('switches');
    await row('Batch').getByRole('checkbox').uncheck();
    await lastChange(/^Batch off: \+\d+ barrier calls$/);
    await tab.devtools.keyboard.press('Escape');
  });

  test('a flag on a pass holds in every frame', async () => {
    await tab.devtools.mouse.click(...(await drawn('bloom')));
    const flags = panel.getByRole('group', { name: 'Pass flags' });
    await flags.getByRole('combobox', { name: 'Queue' }).selectOption('Async');
    await figures(/ 8 fences/);
    await flags.getByRole('checkbox', { name: 'Turn off' }).check();
    await lastChange(/^Pass off: .*−2 passes/);
  });

  test('the tiler shows its bubbles, and the second queue shortens the frame', async () => {
    await choose('Target', 'Tiler');
    await choose('Async', 'Async off');
    await figures(/^8\.42 ms a frame.* 4 bubbles/);
    await panel.locator('.chart-plot text').getByText('bubble').first().waitFor();
    await choose('Async', 'Async auto');
    await figures(/^5\.92 ms a frame/);
    await tab.screenshots('timeline-tiler');
  });

  test('Memory shows who shares with whom, in heaps and as whole objects', async () => {
    await tab.showView('Memory');
    await shows('.memory-totals', /^74\.0 MiB of transients fit in 50\.1 MiB/);
    await tab.devtools.mouse.click(...(await drawn('glow')));
    await status(/^glow.*Shares with\s*shadow map$/);
    await shows('.memory-row.shares', /^shadow map/);
    await tab.screenshots('memory-worked');

    await panel.getByRole('combobox', { name: 'Sharing' }).selectOption('Whole objects');
    await status(/^glow.*Shares with\s*normals$/);
    await panel.getByRole('group', { name: 'Resource flags' }).getByRole('checkbox', { name: 'Untracked' }).check();
    await status(/It keeps its own memory: it is flagged untracked/);
    await shows('.memory-totals', /fit in 58\.0 MiB/);

    await panel.getByRole('searchbox', { name: 'Filter resources' }).fill('canvas');
    await panel.getByText('No resource matches').waitFor();
    await panel.getByRole('group', { name: 'Memory' }).getByRole('checkbox', { name: 'Imported' }).check();
    await press('Home');
    await status(/^canvas.*It is imported/);
  });
});

test.each(['example', 'three'])('a capture of the %s scene shows in both views', async (scene) => {
  await tab.importFile(await sceneFile(plain, scene));
  await untilIdle(panel);
  await choose('Target', 'Desktop');

  await tab.showView('Timeline');
  await press('End');
  await status(/ on graphics.* on the critical path/);
  await tab.screenshots(`timeline-${scene}`);

  await tab.showView('Memory');
  await press('Home');
  await status(/ · heap 0.*Shares with/);
  await tab.screenshots(`memory-${scene}`);
});

test.each(['narrow', 'low'])('both views and the bar fit a %s dock', async (dock) => {
  const [width, height] = DOCKS[dock];
  const page = await openPanel(plain, WORKED_EXAMPLE, { width, height });
  for (const view of ['Timeline', 'Memory']) {
    await showView(page, view);
    await page.getByRole('group', { name: view, exact: true }).waitFor();
    const overflow = ({ scrollWidth, clientWidth }) => scrollWidth - clientWidth;
    expect(await page.getByRole('group', { name: 'Compiler', exact: true }).evaluate(overflow)).toBe(0);
    expect((await page.getByRole('application').boundingBox()).height).toBeGreaterThan(120);
    expect(await accessibilityFaults(page)).toEqual([]);
    if (process.env.PASSGRAPH_SHOTS)
      await page.screenshot({ path: `${process.env.PASSGRAPH_SHOTS}/${view}-${dock}.png` });
  }
  expect(page.errors).toEqual([]);
});

test('both views stay small on a frame of 1,000 passes', async () => {
  const page = await openPanel(plain, new TextEncoder().encode(graphToJson(randomGraph(1, { passes: 1000 }))));
  for (const view of ['Timeline', 'Memory']) {
    await showView(page, view);
    await page.getByRole('group', { name: view, exact: true }).waitFor();
    await page.getByRole('application').press('End');
    await page.locator('.chart-status .link').first().waitFor();
    expect(await page.locator('.chart *').count()).toBeLessThan(1500);
    if (process.env.PASSGRAPH_SHOTS)
      await page.screenshot({ path: `${process.env.PASSGRAPH_SHOTS}/${view}-large.png` });
  }
  // Only the rows in view are rendered, and the keyboard brings the last one there.
  await page.locator('.memory-row.selected').first().waitFor();
  expect(page.errors).toEqual([]);
});
