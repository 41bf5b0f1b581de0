import { readFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { formatBytes, formatMs } from '../../core/text.ts';
import { hookScript } from '../support/capturing.js';
import { useChromium } from '../support/chromium.js';

const rig = useChromium();

/** An isolated page has a finer clock. */
const PAGE = '/?header=Cross-Origin-Opener-Policy:same-origin&header=Cross-Origin-Embedder-Policy:require-corp';

async function open(script) {
  const page = await rig.open(PAGE, { initScripts: script ? [script] : [] });
  await page.evaluate(
    `import('/tests/pages/record/overhead.js').then((module) => void (globalThis.overhead = module))`,
  );
  return page;
}

/** Runs the contenders in turn, so that a change in the machine's load meets them all. Gives their medians. */
async function race(contenders, { warmUp, rounds }) {
  const samples = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
  for (let round = -warmUp; round < rounds; round++) {
    for (const [name, [page, frame]] of Object.entries(contenders)) {
      const sample = await page.evaluate(`overhead.${frame}()`);
      if (round >= 0) samples[name].push(sample);
    }
  }
  const medians = (list) =>
    Object.fromEntries(
      Object.keys(list[0]).map((key) => [key, list.map((each) => each[key]).sort((a, b) => a - b)[list.length >> 1]]),
    );
  return Object.fromEntries(Object.entries(samples).map(([name, list]) => [name, medians(list)]));
}

test('overhead on 6,000 draws in 60 submits', async () => {
  const peerPath = process.env.PASSGRAPH_PEER;
  const bare = await open();
  const ours = await open(await hookScript());
  const peer = peerPath && (await open(await readFile(peerPath, 'utf8')));
  const against = (ourFrame, peerFrame) => ({
    bare: [bare, 'plainFrame'],
    ours: [ours, ourFrame],
    ...(peer && { peer: [peer, peerFrame] }),
  });
  const idle = await race(against('plainFrame', 'plainFrame'), { warmUp: 20, rounds: 61 });
  const captured = await race(against('capturedFrame', 'peerCapturedFrame'), { warmUp: 2, rounds: 15 });
  expect(captured.ours.draws).toBe(6000);

  const row = (results, key, target) => {
    const cell = (name) =>
      results[name] && `${(results[name][key] / results.bare.encodeMs).toFixed(2)}× (${formatMs(results[name][key])})`;
    return {
      bare: cell('bare'),
      Passgraph: cell('ours'),
      target,
      'WebGPU Inspector': cell('peer') ?? 'set PASSGRAPH_PEER',
    };
  };
  console.log(
    "Measured medians, as multiples of the bare page's encode time. Bare, the last row runs until the GPU is done.",
  );
  console.table({
    'enabled, not capturing': row(idle, 'encodeMs', '≤ 1.10×'),
    'a captured frame': row(captured, 'encodeMs', '≤ 5×'),
    'to a finished capture': row(
      captured,
      'totalMs',
      peer ? `≤ ${formatMs(captured.peer.totalMs / 4)}` : "≤ ¼ of the peer's",
    ),
  });
});

test('the heap over 10,000 frames that each create objects', async () => {
  const page = await open(await hookScript());
  const devtools = await page.context().newCDPSession(page);
  const heapAfter = async (frames) => {
    await page.evaluate(`overhead.churn(${frames})`);
    // Wrappers of GPU objects go in one collection, and what we held for them in the next.
    for (let pass = 0; pass < 3; pass++) await devtools.send('HeapProfiler.collectGarbage');
    return (await devtools.send('Runtime.getHeapUsage')).usedSize;
  };
  const sizes = [await heapAfter(2500)];
  for (let quarter = 0; quarter < 4; quarter++) sizes.push(await heapAfter(2500));
  const perFrame = (sizes.at(-1) - sizes[0]) / 10_000;
  console.log(`Measured heap every 2,500 frames: ${sizes.map(formatBytes).join(', ')}`);
  console.log(`Growth: ${perFrame.toFixed(1)} bytes a frame (target: flat; one leaked object a frame is over 200)`);
  expect(perFrame).toBeLessThan(100);
});
