import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { useDevtools } from '../../support/devtools.js';
import { SOON, tinyPage } from '../../support/tiny-page.js';

// A browser unlike the one at hand: it must be asked to load the extension, and its ports carry only JSON.
const rig = useDevtools({
  branded: true,
  async prepare(folder) {
    const path = join(folder, 'manifest.json');
    const manifest = JSON.parse(await readFile(path, 'utf8'));
    await writeFile(path, JSON.stringify({ ...manifest, message_serialization: undefined }));
  },
});

test('contents of several chunks arrive whole where ports carry only JSON', async () => {
  const tab = await rig.open(tinyPage({ draw: 'top', mebibytes: 3 }));
  await expect.poll(async () => (await tab.pageState()).contexts[0]?.activity.submits, SOON).toBeGreaterThan(0);
  const firstWrongWord = await tab.withHost(async ({ page }) => {
    const { blobs } = await page.capture({ watch: 0, timeoutMs: Infinity }, {});
    const words = new Uint32Array(blobs.find(({ length }) => length === 3 * 2 ** 20).buffer);
    return words.findIndex((word, index) => word !== Math.imul(index, 0x9e3779b1) >>> 0);
  });
  expect(firstWrongWord).toBe(-1);
});
