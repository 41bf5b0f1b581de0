import { expect, test } from 'vitest';
import { useDevtools } from '../../support/devtools.js';
import { SOON, tinyPage } from '../../support/tiny-page.js';

const rig = useDevtools();
const STRICT =
  "Content-Security-Policy:default-src 'none'; script-src 'self'; require-trusted-types-for 'script'; trusted-types 'none'";

/** All that a script could use to tell that something has been here. */
const traces = () => ({
  globals: Reflect.ownKeys(globalThis)
    .map(String)
    .filter((key) => /passgraph/i.test(key)),
  patched: [GPU, GPUAdapter, GPUDevice, GPUQueue, GPUCanvasContext, HTMLCanvasElement, Worker].flatMap(
    ({ prototype }) =>
      Object.entries(Object.getOwnPropertyDescriptors(prototype))
        .filter(([key, { value }]) => typeof value === 'function' && key !== 'constructor')
        .filter(([key, { value }]) => Function.prototype.toString.call(value) !== `function ${key}() { [native code] }`)
        .map(([key]) => key),
  ),
});
const UNTOUCHED = { globals: [], patched: [] };

const contextsOf = async (tab) => (await tab.pageState()).contexts.map(({ kind }) => kind).sort();

async function reloadBy(tab, click) {
  await Promise.all([tab.page.waitForEvent('load'), click()]);
}

test('a site is untouched until it is enabled, and again once it is disabled', async () => {
  const embed = rig.server.crossOriginUrl(tinyPage());
  const tab = await rig.open(tinyPage({ embed }), { enable: false });
  const inFrames = (page, run) => Promise.all(page.frames().map((frame) => frame.evaluate(run)));
  expect(await inFrames(tab.page, traces)).toEqual([UNTOUCHED, UNTOUCHED]);
  await tab.screenshots('not-enabled');

  await reloadBy(tab, () => tab.button('Enable on this site').click());
  expect(await inFrames(tab.page, 'wasHookedFirst')).toEqual([true, true]);
  expect(await tab.page.evaluate(traces)).not.toEqual(UNTOUCHED);
  await expect.poll(() => contextsOf(tab), SOON).toEqual(['iframe', 'page']);
  expect(await inFrames(tab.page, 'heard')).toEqual([[], []]);

  // The embedded origin is hooked only under the enabled site.
  const other = await rig.context.newPage();
  await other.goto(rig.server.crossOriginUrl(tinyPage({ embed: rig.server.url(tinyPage()) })));
  expect(await inFrames(other, traces)).toEqual([UNTOUCHED, UNTOUCHED]);
  await other.close();

  await tab.button('Capture settings').click();
  await tab.button('Disable on this site').click();
  await tab.button('Enable on this site').waitFor();
  await tab.page.reload();
  expect(await inFrames(tab.page, traces)).toEqual([UNTOUCHED, UNTOUCHED]);
});

test('a frame of a new origin is entered at once, and before its scripts from then on', async () => {
  const tab = await rig.open(tinyPage());
  await expect.poll(() => contextsOf(tab), SOON).toEqual(['page']);
  const embed = rig.server.crossOriginUrl(tinyPage());
  await tab.page.evaluate((url) => window.embed(url), embed);
  await expect.poll(() => contextsOf(tab), SOON).toEqual(['iframe', 'page']);
  const isHookedFirst = async () => {
    await tab.page.goto(rig.server.url(tinyPage({ embed })));
    return tab.page.frames()[1].evaluate('wasHookedFirst');
  };
  await expect.poll(isHookedFirst, SOON).toBe(true);
});

test('a site stays enabled after a restart, also under a strict policy with Trusted Types', async () => {
  await rig.open(tinyPage());
  await rig.restart();
  const tab = await rig.open(tinyPage({ draw: 'strict', header: STRICT }), { enable: false });
  expect(await tab.page.evaluate('wasHookedFirst')).toBe(true);
  await tab.capture();
});

test('a call site opens in Sources, at its line', async () => {
  const tab = await rig.open(tinyPage(), { enable: false });
  const url = rig.server.url('/tests/pages/extension/draw.js');
  await tab.withHost((host, location) => host.openSource(location), { url, line: 3, column: 12, functionName: '' });
  await tab.devtools.getByText('Line 3, Column 12').waitFor();
});
