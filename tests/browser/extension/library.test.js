import { readFile } from 'node:fs/promises';
import { beforeAll, expect, test } from 'vitest';
import { readCapture } from '../../../core/pgcap/read.ts';
import { withModule } from '../../support/chromium.js';
import { DOCKS, useDevtools } from '../../support/devtools.js';
import { fileOf } from '../../support/files.js';
import { accessibilityFaults } from '../../support/panel.js';
import { captureHolding, noise } from '../../support/stored.js';
import { SOON } from '../../support/tiny-page.js';

const rig = useDevtools();
const MARKUP = '<img src=x onerror="document.title=1">';
const first = captureHolding([noise(4096, 1), noise(2048, 2)]);
const second = captureHolding([noise(4096, 1), noise(2048, 3)], { createdAt: '2026-02-01T00:00:00.000Z' });

let tab;

beforeAll(async () => {
  tab = await rig.open('/', { keep: true, enable: false });
  await tab.importFile(await fileOf(first), 'first.pgcap');
  await tab.importFile(await fileOf(second), 'second.pgcap');
  await tab.showView('Library');
});

const row = (name, panel = tab.panel) => panel.getByRole('listitem', { name, exact: true });
const press = (name, button) => row(name).getByRole('button', { name: button, exact: true }).click();
const expectNames = (names, panel = tab.panel) =>
  expect
    .poll(() => panel.getByLabel('Name', { exact: true }).evaluateAll((all) => all.map(({ value }) => value)), SOON)
    .toEqual(names);

async function type(name, field, text, key = 'Enter') {
  const input = row(name).getByLabel(field, { exact: true });
  await input.fill(text);
  await input.press(key);
}

test('names and notes can be edited, stay text, and are searched', async () => {
  await type('second', 'Name', '  ');
  await type('second', 'Name', 'not this', 'Escape');
  await expectNames(['second', 'first']);
  await type('second', 'Name', MARKUP);
  await tab.panel.getByRole('group', { name: 'Actions' }).getByText(MARKUP).waitFor();
  await type(MARKUP, 'Name', 'second');
  await type('first', 'Notes', 'Before the bloom change');

  const search = tab.panel.getByLabel('Search the library');
  await search.fill('BLOOM example.test');
  await expectNames(['first']);
  await search.fill('shadow');
  await tab.button('Clear the search').click();
  await expectNames(['second', 'first']);
});

test('a site has one baseline', async () => {
  for (const name of ['second', 'first']) {
    await press(name, 'Baseline of its site');
    await row(name).getByText('baseline', { exact: true }).waitFor();
  }
  expect(await tab.panel.getByRole('button', { name: 'Baseline of its site', pressed: true }).count()).toBe(1);
});

test('the view fits a narrow dock, and axe finds no serious fault in either theme', async () => {
  await tab.resize(...DOCKS.narrow);
  for (const theme of ['dark', 'light']) {
    await tab.setTheme(theme);
    await tab.screenshot(`library-narrow-${theme}`);
    expect(await accessibilityFaults(tab.panel)).toEqual([]);
  }
  expect(await tab.panel.locator('.library').evaluate((list) => list.scrollWidth - list.clientWidth)).toBe(0);
  await tab.resize(...DOCKS.roomy);
});

test('an entry is exported after a warning', async () => {
  await press('first', 'Export as a file');
  await row('first')
    .getByText(/holds the page’s shaders/)
    .waitFor();
  const [download] = await Promise.all([tab.devtools.waitForEvent('download'), press('first', 'Save the .pgcap file')]);
  expect(download.suggestedFilename()).toBe('first.pgcap');
  expect(await readCapture(await readFile(await download.path()))).toEqual(first);
});

test('an entry opens in a tab of its own, which follows a delete in the panel', async () => {
  const isViewer = (page) => page.url().includes('/viewer.html#');
  await press('first', 'Open in a tab');
  await expect.poll(() => rig.context.pages().some(isViewer), SOON).toBe(true);
  const viewer = rig.context.pages().find(isViewer);
  await viewer.getByRole('group', { name: 'Actions' }).getByText('first').waitFor();
  await viewer.getByRole('tab', { name: 'Library' }).click();
  await expectNames(['second', 'first'], viewer);

  await tab.page.bringToFront();
  await press('second', 'Delete');
  await press('second', 'Delete it');
  await expectNames(['first']);
  await expectNames(['first'], viewer);
  await viewer.close();
});

// The extension's own quota is the disk, so this runs the same library in a page whose quota can be set.
test('a full quota says so and deletes nothing', async () => {
  const page = await rig.context.newPage();
  await page.goto(rig.server.url('/'));
  const session = await rig.context.newCDPSession(page);
  await session.send('Storage.overrideQuotaForOrigin', { origin: new URL(page.url()).origin, quotaSize: 4 * 2 ** 20 });
  const outcome = await withModule(page, '/tests/pages/extension/quota.js?bundle', (module) => module.overfill());
  expect(outcome).toEqual({
    message: expect.stringMatching(/library is full.*Nothing was deleted/),
    names: ['after', 'before'],
    isWhole: true,
  });
  await page.close();
});

test('killing the browser during a save leaves earlier captures whole and no partial one', async () => {
  const stores = () =>
    tab.panel.evaluate(async () => {
      const result = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
      const database = await result(indexedDB.open('passgraph-library'));
      const read = (name, method) => result(database.transaction(name).objectStore(name)[method]());
      const keys = [...database.objectStoreNames].map((name) => read(name, 'getAllKeys'));
      return Promise.all([...keys, read('uses', 'getAll')]);
    });
  const before = await stores();
  const [{ id }] = await tab.entries();
  const session = await rig.context.browser().newBrowserCDPSession();
  const { processInfo } = await session.send('SystemInfo.getProcessInfo');

  const halfway = tab.devtools.waitForEvent('console', (message) => message.text() === 'halfway');
  const saving = tab.withHost(async ({ library }, entry) => {
    const capture = await library.load(entry);
    const fresh = Array.from({ length: 32 }, (_, index) => new Uint8Array(2 ** 20).fill(index + 1));
    const onProgress = ({ stage, done }) => {
      if (stage !== 'Saving to the library' || done < 20) return;
      console.log('halfway');
      // Holds the transaction open until the kill.
      for (;;);
    };
    await library.save({ ...capture, blobs: [...capture.blobs, ...fresh] }, 'partial', { onProgress });
  }, id);
  await halfway;
  for (const { id: pid } of processInfo) {
    try {
      process.kill(pid, 'SIGKILL');
    } catch {
      // It went down with the browser.
    }
  }
  await expect(saving).rejects.toThrow();

  await rig.restart();
  tab = await rig.open('/', { enable: false });
  expect(await stores()).toEqual(before);
  expect(await tab.entries()).toMatchObject([{ name: 'first', notes: 'Before the bloom change', baseline: true }]);
  expect(await tab.withHost(({ library }, entry) => library.load(entry), id)).toEqual(first);
});
