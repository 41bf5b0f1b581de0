import { beforeAll, describe, expect, test } from 'vitest';
import { showPanel } from '../../../cli/browser/devtools.ts';
import { useChromium } from '../../support/chromium.js';
import { DOCKS, useDevtools } from '../../support/devtools.js';
import { fileOf } from '../../support/files.js';
import { captureCase } from '../../support/findings.js';
import { accessibilityFaults, openPanel, untilIdle } from '../../support/panel.js';
import { sceneFile, scenePath, untilWarm } from '../../support/scenes.js';

const plain = useChromium();
const rig = useDevtools();

describe('the Findings view in devtools', () => {
  let tab;
  const card = (rule) => tab.panel.locator(`article[data-rule="${rule}"]`);
  const click = (rule, name) => card(rule).getByRole('button', { name, exact: true }).first().click();
  const rules = () => tab.panel.locator('article').evaluateAll((cards) => cards.map(({ dataset }) => dataset.rule));

  async function show(file) {
    await tab.importFile(file);
    await tab.showView('Findings');
    await tab.panel.locator('article').first().waitFor();
  }

  beforeAll(async () => {
    tab = await rig.open(scenePath('example', 'dead&overtaken'), { keep: true });
    await untilWarm(tab.page);
    await tab.capture();
    await tab.page.evaluate('scene.stop()');
    await tab.showView('Findings');
    await card('dead-pass').waitFor();
    tab.devtools.setDefaultTimeout(60_000);
  });

  test('ranks by harm, and shows the intended picture beside the actual one', async () => {
    expect(await rules()).toEqual(['overtaken-write', 'dead-pass', 'mergeable-passes', 'poolable-targets']);
    await click('overtaken-write', 'Show intended');
    const pictures = ['Actual', 'Likely intended'].map((name) => card('overtaken-write').getByRole('img', { name }));
    const [actual, intended] = await Promise.all(pictures.map((each) => each.evaluate((canvas) => canvas.toDataURL())));
    expect(intended).not.toBe(actual);
    expect(await card('overtaken-write').getByRole('status').textContent()).toMatch(/changes [\d,]+ of 57,600 texels/);
  });

  test('proves one fix, with measured time and memory', async () => {
    await click('dead-pass', 'Prove');
    const outcome = await card('dead-pass').getByRole('status').textContent();
    expect(outcome).toMatch(/identical.*time a frame.*measured.*Memory saved225\.0 KiB measured.*modelled/);
    expect(await card('mergeable-passes').getByRole('status').count()).toBe(0);
    expect(await accessibilityFaults(tab.panel)).toEqual([]);
    await tab.screenshots('findings-example');
  });

  test('mutes a rule for the site, and brings it back', async () => {
    const stored = () => tab.withHost((host, site) => host.mutedRules(site), new URL(tab.page.url()).origin);
    await click('poolable-targets', 'Mute');
    await card('poolable-targets').waitFor({ state: 'detached' });
    await expect.poll(stored).toEqual(['poolable-targets']);
    await tab.button('Rules (1 muted)').click();
    await tab.panel.getByRole('checkbox', { name: 'Targets that could be one (1)' }).check();
    await card('poolable-targets').waitFor();
    await expect.poll(stored).toEqual([]);
    await tab.button('Rules').click();
  });

  test('selects a pass, and opens its call in Sources', async () => {
    await click('dead-pass', 'debug normals');
    await tab.panel.getByRole('heading', { name: 'debug normals' }).waitFor();
    await card('dead-pass')
      .getByRole('button', { name: /^main\.ts:\d+$/ })
      .nth(1)
      .click();
    await tab.devtools.locator('.cm-line', { hasText: 'debug normals' }).waitFor();
    await showPanel(rig.context, tab.page);
  });

  test('shows a fix that changes the output as withdrawn', async () => {
    await show(
      await fileOf(await captureCase(plain, 'fullscreen-msaa', 'the replay shows a difference along the diagonal')),
    );
    await tab.button('Prove all').click();
    await card('fullscreen-msaa').getByText('withdrawn', { exact: true }).waitFor();
    expect(await card('fullscreen-msaa').textContent()).toMatch(
      /Do not apply.*Withdrawn: the fix changes 16 of 256 texels/,
    );
    expect((await rules()).at(-1)).toBe('fullscreen-msaa');
    await tab.screenshots('findings-withdrawn');
  });

  test("proves all the fixes of an engine's frame together", async () => {
    await show(await sceneFile(plain, 'playcanvas'));
    await tab.button('Prove all').click();
    const joint = tab.panel.getByRole('status').filter({ hasText: /\d fixes together/ });
    expect(await joint.textContent()).toMatch(/^2 fixes together identical/);
    await untilIdle(tab.panel);
    await tab.screenshots('findings-engine');
  });

  test("finds a NaN by itself, and quotes the browser's error", async () => {
    await show(await sceneFile(plain, 'example', 'dead&overtaken&nan&invalid'));
    expect(await card('non-finite').textContent()).toMatch(/"lighting" leaves \d+ NaN texels in "lit colour"/);
    expect(await card('usage-conflict').locator('pre').textContent()).toMatch(/synchronization scope/);
    await tab.screenshots('findings-errors');
    await tab.panel.getByRole('searchbox', { name: 'Filter findings' }).fill('lens');
    await expect.poll(rules).toEqual(['usage-conflict']);
  });
});

test('the findings fit a panel that is docked at the side', async () => {
  const [width, height] = DOCKS.narrow;
  const file = await sceneFile(plain, 'example', 'dead&overtaken&nan&invalid');
  const panel = await openPanel(plain, file, { view: 'Findings', width, height });
  await panel.locator('article pre').waitFor();
  expect(await panel.locator('.findings-list').evaluate((list) => list.scrollWidth - list.clientWidth)).toBe(0);
});
