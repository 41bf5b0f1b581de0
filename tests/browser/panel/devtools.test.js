import { beforeAll, describe, expect, test } from 'vitest';
import { DOCKS, useDevtools } from '../../support/devtools.js';
import { accessibilityFaults, captureShortly, untilIdle, verdictOf, VIEWS } from '../../support/panel.js';
import { scenePath } from '../../support/scenes.js';

const rig = useDevtools();
const PATIENCE = { timeout: 60_000 };

describe('the example', () => {
  let tab, panel, details;
  const pass = (name) => panel.getByRole('listbox', { name: 'Passes' }).getByRole('option', { name });
  const selected = () => details.getByRole('heading').first().textContent();
  const boxes = async () => Number(await panel.getByRole('application').getAttribute('data-boxes'));
  const section = (title) => details.locator('details', { has: panel.locator('summary', { hasText: title }) });

  beforeAll(async () => {
    tab = await rig.open(scenePath('example', 'dead&overtaken'), { enable: false, keep: true });
    panel = tab.panel;
    details = panel.getByRole('complementary', { name: 'Details' });
    return () => tab.page.close();
  });

  test('is enabled, captured and drawn, with the dead pass culled and the history kept', async () => {
    await panel.getByRole('heading', { name: /^Not enabled on/ }).waitFor();
    expect(await accessibilityFaults(panel)).toEqual([]);
    await tab.button('Enable on this site').click();
    await panel.getByRole('heading', { name: 'Ready to capture' }).waitFor();
    await captureShortly(tab);
    expect(await pass(/culled/).allTextContents()).toEqual(['debug normalsculled']);
    await pass('temporal AA').click();
    expect(await details.getByRole('img', { name: 'Output of temporal AA' }).count()).toBe(1);
  });

  test('verifies as identical, and a new plan drops the verdict', async () => {
    expect(await verdictOf(tab)).toBe('identical');
    await tab.showView('Overview');
    const runs = await panel.getByRole('table', { name: 'Runs' }).locator('td:first-child').allTextContents();
    expect(runs).toEqual(expect.arrayContaining(['recorded', 'repeat', 'plan']));
    await panel.getByText('The checker finds the plan sound').waitFor();
    await panel.getByRole('region', { name: 'Top findings' }).getByText('camera view').first().waitFor();

    await panel.getByLabel('Cull', { exact: true }).uncheck();
    await panel.getByRole('cell', { name: /^Passes 0 culled/ }).waitFor();
    expect(await panel.locator('.standing').textContent()).toBe('');
    await panel.getByLabel('Cull', { exact: true }).check();
  });

  test('shows a pass with its commands, state, bindings, WGSL, call site and reasons', async () => {
    await tab.showView('Graph');
    await pass('debug normals').click();
    expect(await section('Compiler').textContent()).toMatch(/It is culled/);
    await pass('lighting').click();
    expect(await section('Commands').getByRole('option').last().textContent()).toBe('draw(3, 1, 0, 0)');
    expect(await section('Pipeline state').textContent()).toContain('rgba16float');
    await details.getByText('WGSL: fragment').click();
    expect(await details.locator('.wgsl-entry .wgsl-keyword').first().textContent()).toBe('fn');
    await details.getByText('Call site').click();
    expect(await section('Call site').getByRole('button').first().textContent()).toMatch(/\.ts:\d+$/);
    await section('Bindings').getByRole('button', { name: 'shadow map' }).click();
    await expect.poll(selected, PATIENCE).toBe('shadow map');
    await tab.button('Back to the last selection').click();
    await expect.poll(selected, PATIENCE).toBe('lighting');
  });

  test('says why an edge exists, and which passes may overlap', async () => {
    await details.getByText('Can it overlap another pass?').click();
    await details.getByLabel('Other pass').selectOption('particle simulation');
    await details.getByText('so they may overlap').waitFor();
    await details.getByText('Dependencies').click();
    await section('Dependencies')
      .getByRole('row', { name: /shadows shadow map RAW/ })
      .getByText('RAW')
      .click();
    expect(await details.locator('.details-edge').textContent()).toMatch(
      /shadows overwrites shadow map \(depth-attachment\), then lighting reads it \(sampled\)/,
    );
  });

  test('is searched, walked and folded by keyboard alone', async () => {
    const { keyboard } = tab.devtools;
    await panel.getByRole('application').focus();
    await keyboard.press('/');
    await keyboard.type('temporal');
    await keyboard.press('Enter');
    await expect.poll(selected, PATIENCE).toBe('temporal AA');
    await keyboard.press('ControlOrMeta+a');
    await keyboard.press('Backspace');
    for (const _ of ['settings', 'list', 'graph']) await keyboard.press('Tab');
    await keyboard.press('ArrowDown');
    await expect.poll(selected, PATIENCE).toBe('bloom up 0');

    const folded = await boxes();
    await keyboard.press('Enter');
    await expect.poll(boxes, PATIENCE).toBe(folded + 6);
    await keyboard.press('Enter');
    await expect.poll(boxes, PATIENCE).toBe(folded);
    await keyboard.press('Escape');
    await details.waitFor({ state: 'detached' });
    await keyboard.press('1');
    await keyboard.press('ArrowRight');
    await panel.getByRole('tab', { name: 'Graph', selected: true }).waitFor();
  });

  test.each(['dark', 'light'])('has no serious fault of accessibility in any view, in the %s theme', async (theme) => {
    await tab.setTheme(theme);
    const faults = [];
    const check = async (place) => {
      await untilIdle(panel);
      faults.push(...(await accessibilityFaults(panel)).map((fault) => `${place}: ${fault}`));
    };
    await tab.showView('Graph');
    await pass('lighting').click();
    await details.getByText('WGSL: fragment').click();
    await check('a pass');
    await section('Reads and writes').getByRole('button', { name: 'lit colour' }).click();
    await details.getByRole('img').first().waitFor();
    await check('a resource');
    await tab.button('Close the details').click();
    for (const view of VIEWS) {
      await tab.showView(view);
      await check(view);
    }
    expect(faults).toEqual([]);
  });

  test.each(['narrow', 'low'])('keeps every view within a %s dock', async (dock) => {
    await tab.resize(...DOCKS[dock]);
    for (const view of VIEWS) {
      await tab.showView(view);
      const room = await panel.evaluate(() => {
        const { scrollWidth, clientWidth, clientHeight } = document.querySelector('[role=tabpanel]');
        const controls = [...document.querySelectorAll('header :is(button, select, input)')];
        const cut = controls.filter((control) => control.getBoundingClientRect().right > innerWidth + 1);
        return { overflow: scrollWidth - clientWidth, tall: clientHeight >= 200, cut: cut.map((one) => one.outerHTML) };
      });
      expect(room, view).toEqual({ overflow: 0, tall: true, cut: [] });
    }
    await tab.resize(...DOCKS.roomy);
  });
});

test('a three.js scene is captured, and verifies as identical', async () => {
  const tab = await rig.open(scenePath('three'));
  await captureShortly(tab);
  expect(await tab.panel.getByRole('listbox', { name: 'Passes' }).getByRole('option').count()).toBeGreaterThan(10);
  expect(await verdictOf(tab)).toBe('identical');
});
