import { describe, expect, test } from 'vitest';
import { largeCapture } from '../support/captures.js';
import { useChromium, withModule } from '../support/chromium.js';
import { fileOf } from '../support/files.js';
import { openPanel, untilIdle } from '../support/panel.js';
import { against, median } from '../support/timing.js';

const ROUNDS = 3;
const SAMPLE_MS = 2500;

const offerCapture = async (rig) => rig.server.offer(await fileOf(largeCapture({ frames: 1 })));

/** From the moment that the file is chosen to the frame after the one in which the graph is painted. */
function timeFirstGraph(page, url) {
  return page.evaluate(async (from) => {
    const file = new File([await (await fetch(from)).blob()], 'large.pgcap');
    // A user takes longer to choose a file than the worker takes to start.
    await panel.worker.flows.check().catch(() => {});
    const start = performance.now();
    void panel.importFile(file);
    while (!document.querySelector('canvas[data-boxes="1000"]')) await new Promise(requestAnimationFrame);
    await new Promise(requestAnimationFrame);
    return performance.now() - start;
  }, url);
}

/** Frames a second while an action is taken in every frame, and how many plans were shown meanwhile. */
function frameRate(page, action) {
  return page.evaluate(
    async ([name, duration]) => {
      const canvas = document.querySelector('[role=application]');
      const switches = document.querySelectorAll('[aria-label=Compiler] input[type=checkbox]');
      const send = (event) => canvas.dispatchEvent(event);
      const act = {
        nothing() {},
        fill(frame) {
          const context = document.getElementById('bare').getContext('2d', { alpha: false, willReadFrequently: true });
          context.fillStyle = frame % 2 ? 'white' : 'silver';
          context.fillRect(0, 0, innerWidth, innerHeight);
        },
        pan: (frame) => send(new WheelEvent('wheel', { deltaY: frame % 120 < 60 ? 23 : -19, cancelable: true })),
        select: () => send(new KeyboardEvent('keydown', { key: 'ArrowDown', cancelable: true })),
        switch: (frame) => switches[frame % switches.length].click(),
      }[name];
      let [frames, plans] = [0, -1];
      const stop = panel.plan.subscribe(() => plans++);
      const start = await new Promise(requestAnimationFrame);
      let now = start;
      for (; now - start < duration || frames < 30 || (name === 'switch' && plans < 4); frames++) {
        act(frames);
        now = await new Promise(requestAnimationFrame);
      }
      stop();
      return { rate: (1000 * frames) / (now - start), plans };
    },
    [action, SAMPLE_MS],
  );
}

async function reportFirstGraph(rig) {
  const url = await offerCapture(rig);
  const [bare, shown] = [[], []];
  // Each round has new pages, so that both sides pay for cold code, as a user's first capture does.
  for (let round = 0; round < ROUNDS; round++) {
    const plain = await rig.open('/', { keep: true });
    bare.push(
      await withModule(plain, '/tests/pages/panel/baseline.js?bundle', (it, from) => it.readAndCompile(from), url),
    );
    await plain.close();
    const page = await openPanel(rig, null, { keep: true });
    shown.push(await timeFirstGraph(page, url));
    await untilIdle(page);
    await page.close();
  }
  const ratio = median(shown) / median(bare);
  console.log(
    `first graph ${median(shown).toFixed(0)} ms, reading and compiling ${median(bare).toFixed(0)} ms: ` +
      against(ratio, 3),
  );
}

async function reportFrameRates(rig) {
  const page = await openPanel(rig, null);
  const empty = (await frameRate(page, 'nothing')).rate;
  const bare = await page.evaluateHandle(() =>
    document.body.appendChild(
      Object.assign(document.createElement('canvas'), {
        id: 'bare',
        width: 980,
        height: 640,
        style: 'position: fixed',
      }),
    ),
  );
  const filling = (await frameRate(page, 'fill')).rate;
  await bare.evaluate((canvas) => canvas.remove());
  await timeFirstGraph(page, await offerCapture(rig));
  await untilIdle(page);

  const lines = [
    `empty panel ${empty.toFixed(0)} frames/s; filling a bare canvas of the graph's size ${filling.toFixed(0)} frames/s`,
  ];
  const report = async (title, action) => {
    const { rate, plans } = await frameRate(page, action);
    const note = plans > 0 ? `, ${plans} plans shown` : '';
    lines.push(`${title} ${rate.toFixed(0)} frames/s${note}: ${(rate / empty).toFixed(2)}× (target ≥ 0.5×)`);
  };
  await report('panning', 'pan');
  await report('selecting', 'select');
  expect(await page.evaluate(() => panel.selectedPass.value)).toBeGreaterThan(10);
  await report('switching a phase', 'switch');
  await page.getByRole('button', { name: /^Fit/ }).click();
  await report('panning with all in view', 'pan');
  console.log(lines.join('\n'));
  expect(page.errors).toEqual([]);
  expect(await page.evaluate(() => [panel.thumbnails.value.size, panel.messages.value])).toEqual([1000, []]);
}

describe('1,000 passes and 6,000 draws in 60 submits', () => {
  const rig = useChromium();
  test('the first graph', () => reportFirstGraph(rig));
  test('frame rates', () => reportFrameRates(rig));
});
