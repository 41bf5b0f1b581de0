import { describe, expect, test } from 'vitest';
import { opsOf, passLabels, wordsIn, wordsOf } from '../../support/capture-reading.js';
import { captureOpenPage, capturePage, openHooked, pullCapture } from '../../support/capturing.js';
import { useChromium } from '../../support/chromium.js';

const rig = useChromium();
const loop = (name) => `/tests/pages/record/loops.html?${name}`;
const RUNNING = 'globalThis.drawn > 2';
const BRIEF = { quietMs: 400 };

const numberIn = (label) => Number(label.split(' ').at(-1));
const shadesShown = (capture) => opsOf(capture.frames, 'present').map(({ data }) => capture.blobs[data][0]);
const boundaries = ({ frames }) => frames.map(({ boundary }) => boundary);

describe('frame boundaries', () => {
  test('a running page gives a window with contents and a watch without', async () => {
    const capture = await capturePage(rig, loop('steady'), { ready: RUNNING, watch: 3 });
    const n = numberIn(passLabels(capture.frames)[0][1]);
    expect(passLabels([...capture.frames, ...capture.watch])).toEqual(
      [0, 1, 2, 3, 4].map((k) => ['count', `show ${n + k}`]),
    );
    expect(boundaries(capture)).toEqual(['animation-frame', 'animation-frame']);
    expect(capture.meta).toMatchObject({ title: 'Loops', context: 'page', firstFrame: n });
    expect(shadesShown(capture)).toEqual([n, n + 1]);
    expect(wordsIn(capture, 'initial', 'counts')).toEqual(Array(4).fill(n));
    expect(wordsIn(capture, 'final', 'counts')).toEqual(Array(4).fill(n + 2));
    expect(opsOf(capture.watch, 'present').map(({ data }) => data)).toEqual([undefined, undefined, undefined]);
    expect([capture.gaps, capture.errors]).toEqual([[], []]);
  });

  test('skipped frames pass before the window', async () => {
    const capture = await capturePage(rig, loop('steady'), { skip: 20, frames: 1, watch: 0 });
    expect(passLabels(capture.frames)).toEqual([['count', 'show 20']]);
    expect(wordsIn(capture, 'initial', 'counts')).toEqual([20, 20, 20, 20]);
    expect(capture.meta.firstFrame).toBe(20);
  });

  test.each([
    ['from page load', {}],
    ['joined midway', { ready: RUNNING }],
  ])('submits after an await stay in their frame, %s', async (_, options) => {
    const capture = await capturePage(rig, loop('awaiting'), { ...options, watch: 0 });
    const n = numberIn(passLabels(capture.frames)[0][0]);
    const steps = ['first', 'after a microtask', 'after a task', 'after a readback'];
    expect(passLabels(capture.frames)).toEqual([n, n + 1].map((k) => steps.map((step) => `${step} ${k}`)));
  });

  test('a frame that is joined before its readback is left out whole', async () => {
    const page = await openHooked(rig, loop('awaiting'));
    const joining =
      'new Promise((resolve) => (globalThis.midway = () => ((midway = null), resolve(passgraph.capture({ watch: 0 })))))';
    const capture = await pullCapture(rig, page, joining);
    expect(passLabels(capture.frames).map((labels) => labels.length)).toEqual([4, 4]);
  });

  test('animation frames need no canvas', async () => {
    const capture = await capturePage(rig, loop('offscreen'), { ready: RUNNING, watch: 0 });
    const n = numberIn(passLabels(capture.frames)[0][0]);
    expect(passLabels(capture.frames)).toEqual([n, n + 1].map((k) => [`a ${k}`, `b ${k}`]));
    expect(boundaries(capture)).toEqual(['animation-frame', 'animation-frame']);
  });

  test('a page that draws from a timer has a frame for each drawing', async () => {
    const capture = await capturePage(rig, loop('timer'), { watch: 0 });
    expect(passLabels(capture.frames)).toEqual([['show 0'], ['show 1']]);
    expect(shadesShown(capture)).toEqual([0, 1]);
  });

  test('a readback ends the frame of a compute-only page', async () => {
    const capture = await capturePage(rig, loop('compute'), { skip: 1, watch: 0 });
    expect(passLabels(capture.frames)).toEqual([['count 1'], ['count 2']]);
    expect(boundaries(capture)).toEqual(['readback', 'readback']);
    expect(opsOf(capture.frames, 'readback').map((op) => wordsOf(capture, op)[0])).toEqual([3, 4]);
  });

  test('a wait for the queue ends a frame', async () => {
    const capture = await capturePage(rig, loop('waiting'), { watch: 0 });
    expect(passLabels(capture.frames)).toEqual([['count 0'], ['count 1']]);
    expect(capture.frames.map(({ boundary, ops }) => [boundary, ops.at(-1).op])).toEqual(
      Array(2).fill(['idle', 'wait']),
    );
  });

  test('the window starts anew when it meets passes that were encoded before the capture', async () => {
    const capture = await capturePage(rig, loop('encodingAhead'), { ready: RUNNING, watch: 0 });
    expect(passLabels(capture.frames).map((labels) => labels.length)).toEqual([1, 1]);
    expect(capture.gaps).toEqual([]);
  });

  test('a worker captures its own frames on an OffscreenCanvas', async () => {
    const page = await openHooked(rig, loop('worker'));
    await page.waitForFunction('globalThis.fromWorker !== undefined');
    const capture = await pullCapture(rig, page, 'fromWorker');
    const n = numberIn(passLabels(capture.frames)[0][1]);
    expect(capture.meta.context).toBe('worker');
    expect(passLabels(capture.frames)).toEqual([n, n + 1].map((k) => ['count', `show ${k}`]));
    expect(shadesShown(capture)).toEqual([n, n + 1]);
  });
});

describe('pages that stop', () => {
  test('a page that draws once is captured although frames were to be skipped', async () => {
    const capture = await capturePage(rig, loop('once'), { ...BRIEF, skip: 10 });
    expect([passLabels(capture.frames), shadesShown(capture), capture.watch]).toEqual([[['only']], [200], []]);
  });

  test('a page that stops while frames are skipped gives all that it did', async () => {
    const capture = await capturePage(rig, loop('threeFrames'), { ...BRIEF, skip: 3 });
    expect(shadesShown(capture)).toEqual([0, 1, 2]);
  });

  test('a page that stops in the window gives a shorter window', async () => {
    const capture = await capturePage(rig, loop('threeFrames'), { ...BRIEF, skip: 2 });
    expect(passLabels(capture.frames)).toEqual([['show 2']]);
  });

  test('a page that destroys its device when it is done is captured whole, and sees the loss', async () => {
    const armed = `globalThis.armed = passgraph.capture(${JSON.stringify(BRIEF)})`;
    const page = await openHooked(rig, loop('computeAndDestroy'), { initScripts: [armed] });
    const capture = await pullCapture(rig, page, 'armed');
    expect(capture.gaps).toEqual([]);
    expect(wordsIn(capture, 'final', 'counts')).toEqual([2, 3, 4, 5]);
    await page.waitForFunction('globalThis.loss');
    expect(await page.evaluate('[result, loss]')).toEqual([[2, 3, 4, 5], 'destroyed']);
  });

  test('an armed capture waits for a page that draws on demand', async () => {
    const page = await openHooked(rig, loop('onDemand'));
    await page.waitForFunction('globalThis.redraw');
    await page.evaluate('void (globalThis.armed = passgraph.capture({ timeoutMs: Infinity, quietMs: 400 }))');
    await page.evaluate('redraw()');
    expect(passLabels((await pullCapture(rig, page, 'armed')).frames)).toEqual([['on demand']]);
  });
});

describe('captures that fail', () => {
  const failureOn = (page, options) =>
    page.evaluate((given) => passgraph.capture(given).catch((error) => `${error.name}: ${error.message}`), options);

  test.each([
    ['/', 'true', /^InputError: The page does not use WebGPU/],
    [loop('webgl'), 'globalThis.gl', /^InputError: The page uses WebGL/],
    [loop('idleDevice'), 'globalThis.device', /^InputError: The page has a WebGPU device but never submitted/],
    [loop('threeFrames'), 'globalThis.drawn === 3', /^InputError: .* but did earlier\. Capture it from page load/],
  ])('%s says why it has no work', async (path, ready, message) => {
    const page = await openHooked(rig, path);
    await page.waitForFunction(ready);
    expect(await failureOn(page, { timeoutMs: 100 })).toMatch(message);
  });

  test('a browser without WebGPU and bad options are refused at once', async () => {
    const page = await openHooked(rig, '/', { initScripts: ['delete Navigator.prototype.gpu'] });
    expect(await failureOn(page, {})).toMatch(/WebGPU is not available/);
    expect(await failureOn(page, { frames: 0 })).toMatch(/"frames" must be a whole number from 1 up, not 0/);
    expect(await failureOn(page, { timeoutMs: 'soon' })).toMatch(/"timeoutMs" must be a number/);
  });

  test('a capture shows progress, can be cancelled, and leaves the page ready for the next', async () => {
    const page = await openHooked(rig, loop('steady'));
    await page.waitForFunction(RUNNING);
    const seen = await page.evaluate(async () => {
      const isNative = () => String(GPURenderPassEncoder.prototype.draw).includes('[native code]');
      const abort = new AbortController();
      const steps = [];
      const onProgress = ({ stage, done, total }) => {
        steps.push(`${stage} ${done}/${total}`);
        if (done === 2) abort.abort(new Error('enough'));
      };
      const before = isNative();
      const first = passgraph.capture({ frames: 500 }, { signal: abort.signal, onProgress });
      const during = isNative();
      const second = await passgraph.capture().catch(({ message }) => message);
      const reason = await first.catch(({ message }) => message);
      return { steps, second, reason, native: [before, during, isNative()] };
    });
    expect(seen).toEqual({
      steps: ['Waiting for GPU work 0/0', 'Recording frames 0/500', 'Recording frames 1/500', 'Recording frames 2/500'],
      second: 'A capture of this page is already under way.',
      reason: 'enough',
      native: [true, false, true],
    });
    const next = await captureOpenPage(rig, page, { watch: 0 });
    expect([next.frames.length, next.gaps]).toEqual([2, []]);
  });

  test('a lost device ends the capture with its cause', async () => {
    const page = await openHooked(rig, loop('steady'));
    await page.waitForFunction(RUNNING);
    await page.evaluate(() => {
      const onProgress = ({ done }) => (globalThis.recorded = done);
      globalThis.failure = passgraph.capture({ frames: 1e6 }, { onProgress }).catch(({ message }) => message);
    });
    await page.waitForFunction('globalThis.recorded > 0');
    await (await rig.browser.newBrowserCDPSession()).send('Browser.crashGpuProcess');
    expect(await page.evaluate('failure')).toMatch(/^The page lost its GPU device during the capture: /);
  });
});
