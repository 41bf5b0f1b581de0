import { beforeAll, describe, expect, test } from 'vitest';
import { useDevtools } from '../../support/devtools.js';
import { passLabels, SOON, tinyPage } from '../../support/tiny-page.js';

// Over http, a name other than localhost is no secure context, and so has no WebGPU.
const rig = useDevtools({ args: ['--host-resolver-rules=MAP insecure.test 127.0.0.1'] });

let tab;

beforeAll(async () => {
  tab = await rig.open(tinyPage(), { keep: true, hookWorkers: true });
});

const untilSubmitting = (count) =>
  expect
    .poll(async () => (await tab.pageState()).contexts.filter(({ activity }) => activity.submits > 0).length, SOON)
    .toBe(count);

async function visit(query, submitting = 1) {
  await tab.page.goto(rig.server.url(tinyPage(query)));
  await expect.poll(async () => (await tab.pageState()).contexts[0]?.url, SOON).toBe(tab.page.url());
  await untilSubmitting(submitting);
}

async function captureByButton() {
  await tab.capture();
  const [{ id }] = await tab.entries();
  return tab.withHost(async ({ library }, entry) => ({ ...(await library.load(entry)), blobs: [] }), id);
}

const captureByHost = (request) =>
  tab.withHost(({ page }, given) => page.capture(given, {}).then(({ meta }) => meta), request);

async function setSetting(label, value) {
  await tab.button('Capture settings').click();
  const field = tab.panel.getByLabel(label);
  await (typeof value === 'boolean' ? field.setChecked(value) : field.fill(String(value)).then(() => field.blur()));
  await tab.button('Capture settings').click();
}

async function expectPageRunsOn() {
  const frame = await tab.page.evaluate('scene.frame');
  await expect.poll(() => tab.page.evaluate('scene.frame'), SOON).toBeGreaterThan(frame + 2);
}

describe('a page with nothing to capture gets its message', () => {
  test.each([
    [{}, 'The page has not used WebGPU yet', /does not use WebGPU/],
    [{ webgl: '' }, 'This page uses WebGL', /uses WebGL/],
    [{ idle: '' }, 'has submitted nothing', /never submitted/],
  ])('%o', async (query, heading, failure) => {
    await visit(query, 0);
    await tab.panel.getByRole('heading', { name: heading }).waitFor();
    await expect(captureByHost({ timeoutMs: 300 })).rejects.toThrow(failure);
  });

  test('with no WebGPU', async () => {
    await tab.page.goto(rig.server.url(tinyPage()).replace('127.0.0.1', 'insecure.test'));
    await tab.button('Enable on this site').click();
    await tab.panel.getByRole('heading', { name: 'WebGPU is not available' }).waitFor();
    await expect(tab.capture()).rejects.toThrow('WebGPU is not available in this page');
    await tab.button('Dismiss').click();
  });

  test("on a page of the browser's own", async () => {
    await tab.page.goto('chrome://version');
    await tab.panel.getByText('Extensions cannot enter this page').waitFor();
  });
});

test('a second capture and one after a reload work', async () => {
  await visit({ draw: 'top' });
  const [first, second] = [await captureByButton(), await captureByButton()];
  expect(second.meta.firstFrame).toBeGreaterThan(first.meta.firstFrame);
  await Promise.all([tab.page.waitForEvent('load'), tab.button('Reload the page').click()]);
  await untilSubmitting(1);
  expect(passLabels(await captureByButton())).toEqual(['top']);
});

test('the picker reaches the page, a cross-origin iframe and a worker in that iframe', async () => {
  const embed = rig.server.crossOriginUrl(tinyPage({ draw: 'in the iframe', worker: 'in the worker' }));
  await visit({}, 0);
  await tab.page.evaluate((url) => window.embed(url), embed);
  await expect.poll(async () => (await tab.pageState()).contexts.length, SOON).toBeGreaterThan(1);
  await visit({ draw: 'in the page', embed }, 3);
  const picker = tab.panel.getByLabel('Context to capture', { exact: true });
  for (const kind of ['worker', 'iframe', 'page']) {
    await picker.selectOption({ label: await picker.locator('option', { hasText: `${kind}:` }).textContent() });
    const capture = await captureByButton();
    expect([capture.meta.context, ...passLabels(capture)]).toEqual([kind, `in the ${kind}`]);
  }
});

test.each([
  ['page', () => ({ draw: 'once', frames: 1 })],
  ['iframe', () => ({ embed: rig.server.crossOriginUrl(tinyPage({ draw: 'once', frames: 1 })) })],
  ['worker', () => ({ embed: rig.server.crossOriginUrl(tinyPage({ worker: 'looping' })) })],
])('a capture from page load has the first frame of a %s', async (context, query) => {
  await visit(query());
  expect(await captureByHost({ fromStart: true, frames: 1, watch: 0 })).toMatchObject({ context, firstFrame: 0 });
});

test('an armed capture waits for the page to draw', async () => {
  await visit({}, 0);
  await setSetting('Arm and wait', true);
  const capture = captureByButton();
  await tab.panel
    .getByText(/waiting/i)
    .first()
    .waitFor();
  await tab.page.evaluate(() => startDrawing('on demand'));
  expect(passLabels(await capture)).toEqual(['on demand']);
  await setSetting('Arm and wait', false);
});

test('live switches reach the page', async () => {
  await visit({ draw: 'top' });
  const [{ id }] = (await tab.pageState()).contexts;
  await tab.withHost(({ page }, context) => page.setSwitches(context, { splitPasses: true }), id);
  await expect.poll(async () => (await tab.pageState()).contexts[0].switches.splitPasses, SOON).toBe(true);
});

describe('a capture that is interrupted', () => {
  /** Starts a capture that is far too long to finish, and waits until the page records it. */
  async function startLongCapture() {
    await visit({ draw: 'top' });
    await setSetting('Frames to skip first', 100_000);
    await tab.button('Capture').click();
    await tab.panel.locator('progress[aria-label=Capture][max="100000"]').waitFor();
  }

  async function expectMessage(text) {
    await expect
      .poll(() => tab.panel.getByRole('alert').allTextContents(), SOON)
      .toEqual([expect.stringMatching(text)]);
    await tab.button('Dismiss').click();
  }

  async function expectCapturable() {
    await untilSubmitting(1);
    await expectPageRunsOn();
    expect(await captureByHost({ watch: 0 })).toMatchObject({ context: 'page' });
  }

  test('by Cancel leaves no message and no entry', async () => {
    const before = await tab.entries();
    await startLongCapture();
    await tab.button('Cancel: Capture').click();
    await expectCapturable();
    expect(await tab.panel.getByRole('alert').count()).toBe(0);
    expect(await tab.entries()).toHaveLength(before.length);
  });

  test('by navigation says so', async () => {
    await startLongCapture();
    await visit({ draw: 'next' });
    await expectMessage(/page (navigated|was left)/);
    await expectCapturable();
  });

  test('by a restart of the service worker says so', async () => {
    await startLongCapture();
    const session = await rig.context.newCDPSession(tab.page);
    await session.send('ServiceWorker.enable');
    await session.send('ServiceWorker.stopAllWorkers');
    await expectMessage(/restarted the extension's background/);
    await expectCapturable();
  });

  test('by the loss of the device says so', async () => {
    await startLongCapture();
    await (await rig.context.browser().newBrowserCDPSession()).send('Browser.crashGpuProcess');
    await expectMessage(/lost its GPU device/);
    await expectPageRunsOn();
  });

  test('by closing devtools is dropped, as are the live switches', async () => {
    await startLongCapture();
    const [{ id }] = (await tab.pageState()).contexts;
    await tab.withHost(({ page }, context) => page.setSwitches(context, { splitPasses: true }), id);
    await tab.devtools.close();
    const agent = "globalThis[Symbol.for('passgraph.agent')]";
    const attempt = () =>
      tab.page.evaluate(`${agent}.capture({ watch: 0 }).then(({ frames }) => frames.length, String)`);
    await expect.poll(attempt, SOON).toBe(2);
    expect(await tab.page.evaluate(`${agent}.contexts()`)).toMatchObject([{ switches: { splitPasses: false } }]);
    await expectPageRunsOn();
  });
});
