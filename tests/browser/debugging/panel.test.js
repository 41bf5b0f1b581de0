import { beforeAll, expect, test } from 'vitest';
import { useDevtools } from '../../support/devtools.js';
import { accessibilityFaults } from '../../support/panel.js';
import { scenePath, untilWarm } from '../../support/scenes.js';

const rig = useDevtools();
const PATIENT = { timeout: 60_000 };
let tab, panel, step, details;

const shows = (locator) => expect.poll(() => locator.innerText(), PATIENT);
const settled = () => panel.locator('[aria-busy="true"], [role="progressbar"]').first().waitFor({ state: 'detached' });
const goTo = (label) => panel.getByRole('option').filter({ hasText: label }).first().click();

async function look(name) {
  await settled();
  expect(await accessibilityFaults(panel)).toEqual([]);
  await tab.screenshots(name);
}

beforeAll(async () => {
  tab = await rig.open(scenePath('example', 'nan&invalid'), { keep: true });
  ({ panel } = tab);
  await untilWarm(tab.page);
  await tab.capture();
  await tab.page.evaluate('scene.stop()');
  await tab.showView('Debug');
  step = panel.getByRole('region', { name: 'Current step' });
  details = panel.getByRole('complementary', { name: 'Details' });
});

test('a run stops at the planted NaN, which the viewer finds', async () => {
  await tab.button('Run').click();
  await shows(step.getByRole('status').first()).toMatch(
    /lit colour has [\d,]+ NaN texels?.*No texture that this pass reads/s,
  );
  await shows(step.getByRole('heading')).toBe('lighting');
  await tab.button('Go to the first').click();
  await shows(step.getByLabel('Value under the cursor')).toContain('NaN');
  await look('debug-nan');
});

test('with no draw shown the NaN is gone, and a step back leaves the pass', async () => {
  await tab.button('One draw fewer').click();
  await tab.button('Go to the first').waitFor({ state: 'detached' });
  await tab.button('Step back').click();
  await shows(step.getByRole('heading')).not.toBe('lighting');
});

test('a run that stops only at errors pins the invalid pass, and clears its neighbour', async () => {
  await panel.getByRole('button', { name: /^Stop at/ }).click();
  await panel.getByLabel(/A NaN or an infinity/).uncheck();
  await panel.page().keyboard.press('Escape');
  await tab.button('Run').click();
  await shows(step.getByRole('alert')).toMatch(/usage/i);
  await shows(step.getByRole('heading')).toBe('lens flare');
  await look('debug-invalid');
  await tab.button('Step forward').click();
  await shows(step).toMatch(/^UI.*This pass is valid/s);
});

test('a pass turned off differs from the recorded order, in the plan too', async () => {
  await panel.getByLabel('Order', { exact: true }).selectOption('Compiled plan');
  await settled();
  await tab.button('Back to the start').click();
  await goTo('G-buffer');
  await shows(step.getByRole('heading')).toBe('G-buffer');
  await step.getByLabel('Turn off').check();
  await shows(step).toContain('from the recorded order');
  await step.getByLabel('Turn off').uncheck();
  await shows(step).not.toContain('from the recorded order');
});

test('a buffer is decoded through its WGSL type', async () => {
  await goTo('particle simulation');
  await shows(step.getByRole('heading')).toBe('particle simulation');
  await shows(step.getByRole('listitem').first()).toMatch(/^0\s+\w+\[0\]\.\w+\s+\(-?\d/);
  await look('debug-buffer');
});

test('the details of a resource go through its versions', async () => {
  await goTo('lighting');
  await step.getByRole('status').getByRole('button', { name: 'lit colour' }).click();
  await shows(details).toMatch(/Mark [\d,]+ NaN/);
  await look('resource-texture');
  const summary = details.getByText(/rgba16float, values from/);
  const inFirstFrame = await summary.innerText();
  await tab.button('Next version').click();
  await shows(details).toContain('version 3 of 3');
  await shows(summary).not.toBe(inFirstFrame);
  await tab.button('Close the details').click();
});

test('the live switch pins the invalid pass to its call site', async () => {
  await tab.button('Live page').click();
  await panel.getByLabel('One submit a pass').click();
  await expect.poll(async () => (await tab.pageState()).contexts[0].switches.splitPasses, PATIENT).toBe(true);
  await tab.page.evaluate('scene.draw(1)');
  await shows(panel.getByRole('alert').filter({ has: panel.getByRole('heading') })).toMatch(
    /^lens flare\s+\w+\.ts:\d+/,
  );
  await look('debug-live');
});
