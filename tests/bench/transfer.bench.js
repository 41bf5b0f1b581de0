import { execFileSync } from 'node:child_process';
import { setTimeout as delay } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { useDevtools } from '../support/devtools.js';
import { SOON, tinyPage } from '../support/tiny-page.js';

const rig = useDevtools();
const [SMALL, LARGE] = [64, 512];
const PEAK_TARGET = 2;
/** How much more a MiB of the large capture may take than one of the small, for the time to count as linear. */
const LINEAR_TARGET = 1.5;

/** In MiB. The GPU process is left out: with a software GPU it holds what would be video memory. */
function residentMemory(processes) {
  const lines = execFileSync('ps', ['-o', 'rss=', '-p', processes.join()], { encoding: 'utf8' });
  return lines
    .trim()
    .split(/\s+/)
    .reduce((sum, kibibytes) => sum + kibibytes / 1024, 0);
}

async function measure(mebibytes) {
  const tab = await rig.open(tinyPage({ draw: 'top', mebibytes }));
  await expect.poll(() => tab.page.evaluate('globalThis.scene?.frame ?? 0'), SOON).toBeGreaterThan(3);
  await expect.poll(async () => (await tab.pageState()).contexts.length, SOON).toBe(1);
  await tab.page.requestGC();
  const { processInfo } = await (await rig.context.browser().newBrowserCDPSession()).send('SystemInfo.getProcessInfo');
  const processes = processInfo.filter(({ type }) => type !== 'GPU').map(({ id }) => id);

  const before = residentMemory(processes);
  let peak = before;
  let result;
  const capturing = tab
    .withHost(async ({ page }) => {
      const start = performance.now();
      globalThis.kept = await page.capture({ watch: 0 }, {});
      return { ms: performance.now() - start, bytes: kept.blobs.reduce((sum, { length }) => sum + length, 0) };
    })
    .then((value) => (result = value));
  while (!result) {
    await Promise.race([capturing, delay(100)]);
    peak = Math.max(peak, residentMemory(processes));
  }
  expect(result.bytes).toBeGreaterThanOrEqual(mebibytes * 2 ** 20);
  await tab.page.close();
  return { ms: result.ms, growth: peak - before };
}

test('512 MiB of contents reach the panel', async () => {
  // The large one goes first, so that no garbage of the other is in its baseline.
  const [large, small] = [await measure(LARGE), await measure(SMALL)];
  const peak = large.growth / LARGE;
  const linearity = large.ms / LARGE / (small.ms / SMALL);
  console.log(
    `transfer of ${LARGE} MiB: the page, the panel and the browser together grow by ${large.growth.toFixed(0)} MiB: ` +
      `${peak.toFixed(2)}x (target: at most ${PEAK_TARGET}x)\n` +
      `transfer time: ${small.ms.toFixed(0)} ms for ${SMALL} MiB, ${large.ms.toFixed(0)} ms for ${LARGE} MiB: ` +
      `${linearity.toFixed(2)}x a MiB (target: linear, at most ${LINEAR_TARGET}x)`,
  );
  expect(peak).toBeLessThanOrEqual(PEAK_TARGET);
  expect(linearity).toBeLessThanOrEqual(LINEAR_TARGET);
});
