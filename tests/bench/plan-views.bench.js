import { expect, test } from 'vitest';
import { largeCapture } from '../support/captures.js';
import { useChromium } from '../support/chromium.js';
import { openPanel, showView, untilIdle } from '../support/panel.js';

const rig = useChromium();
const FRAMES = 90;

/** Does one thing in each animation frame, and gives the frames a second. */
async function rateOf([action, count]) {
  const chart = document.querySelector('.chart');
  const merge = document.querySelectorAll('.compiler-switch input')[1];
  const start = await new Promise(requestAnimationFrame);
  for (let frame = 0; frame < count; frame++) {
    if (action === 'panning') chart.scrollBy(12, 9);
    if (action === 'switching a phase') merge.click();
    if (action.startsWith('Arrow')) chart.dispatchEvent(new KeyboardEvent('keydown', { key: action }));
    await new Promise(requestAnimationFrame);
  }
  return (1000 * count) / (performance.now() - start);
}

test('the Timeline and Memory views on 1,000 passes and 6,000 draws, against an empty panel', async () => {
  const empty = await (await openPanel(rig, null)).evaluate(rateOf, ['nothing', FRAMES]);
  const page = await openPanel(rig, largeCapture({ frames: 1 }));
  await untilIdle(page);

  const lines = [`empty panel ${empty.toFixed(0)} frames/s`];
  for (const [view, key] of Object.entries({ Timeline: 'ArrowRight', Memory: 'ArrowDown' })) {
    await showView(page, view);
    await page.getByRole('group', { name: view, exact: true }).waitFor();
    const report = async (title, action = title) => {
      const rate = await page.evaluate(rateOf, [action, FRAMES]);
      lines.push(`${view}, ${title}: ${rate.toFixed(0)} frames/s, ${(rate / empty).toFixed(2)}× (target ≥ 0.5×)`);
    };
    await report('selecting', key);
    await report('switching a phase');
    for (const zoom of '++') await page.getByRole('application').press(zoom);
    await report('panning');
    expect(await page.locator('.chart').evaluate(({ scrollLeft }) => scrollLeft)).toBeGreaterThan(0);
  }
  console.log(lines.join('\n'));
  expect(page.errors).toEqual([]);
});
