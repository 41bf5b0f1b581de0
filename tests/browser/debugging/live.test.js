import { beforeAll, describe, expect, test } from 'vitest';
import { openHooked, pullCapture } from '../../support/capturing.js';
import { useChromium, withModule } from '../../support/chromium.js';
import { sceneCapture, scenePath, SCENES, untilWarm } from '../../support/scenes.js';

const rig = useChromium();
const OFF = { splitPasses: false, flushBeforeWrites: false };
const SPLIT = { ...OFF, splitPasses: true };
const FLUSH = { ...OFF, flushBeforeWrites: true };
const BOTH = { splitPasses: true, flushBeforeWrites: true };

describe('small frames', () => {
  let page;
  beforeAll(async () => {
    page = await openHooked(rig, '/', { keep: true });
  });

  /** Runs a frame of live.js, inside a capture if asked. */
  const run = (switches, name, options = {}) =>
    withModule(
      page,
      '/tests/pages/debugging/live.js?bundle',
      async (frames, { switches, name, options }) => {
        const pinned = [];
        const stop = passgraph.onLiveError((error) => pinned.push(error));
        passgraph.setSwitches(switches);
        const capturing = options.capturing && passgraph.capture({ frames: 8, quietMs: 100_000 });
        const seen = await frames[name](options);
        passgraph.finish();
        const errors = capturing && (await capturing).errors.length;
        stop();
        return { ...seen, pinned, ...(capturing && { captured: errors > 0 }) };
      },
      { switches, name, options },
    );

  test.each([false, true])('an invalid pass is pinned and drops no other (capturing: %s)', async (capturing) => {
    const before = await run(OFF, 'faulty', { capturing });
    expect(before).toMatchObject({ count: 0, scoped: expect.stringContaining('No pipeline set'), pinned: [] });

    const after = await run(SPLIT, 'faulty', { capturing });
    expect(after).toMatchObject({ count: 2, scoped: expect.stringContaining('No pipeline set'), uncaptured: [] });
    expect(after.captured).toBe(capturing || undefined);
    expect(after.pinned).toMatchObject([{ label: 'broken', message: after.scoped }]);
    expect(after.pinned[0].site.slice(0, 2).map((frame) => frame.functionName)).toEqual([
      'renderTo',
      'encodeAnInvalidPass',
    ]);
  });

  test('an error of the submit is pinned too, and reaches a page that has no scope', async () => {
    const found = await run(SPLIT, 'faulty', { stale: true, scoped: false });
    const destroyed = expect.stringMatching(/Destroyed texture.*victim/);
    expect(found).toMatchObject({
      count: 2,
      uncaptured: [destroyed],
      pinned: [{ label: 'stale', message: destroyed }],
    });
  });

  test('flushing shows a write that overtakes a draw of an open pass', async () => {
    const same = { discarded: ['zero', 'zero'], error: null, pinned: [] };
    for (const switches of [OFF, SPLIT]) {
      expect(await run(switches, 'overtaken')).toEqual({ ...same, drawn: ['green', 'green'] });
    }
    for (const switches of [FLUSH, BOTH]) {
      expect(await run(switches, 'overtaken')).toEqual({ ...same, drawn: ['red', 'green'] });
    }
    expect(await run(BOTH, 'overtaken', { capturing: true })).toMatchObject({
      drawn: ['red', 'green'],
      captured: false,
    });
  });

  test('a write to something else does not flush, so an upload that is submitted first stays first', async () => {
    expect(await run(BOTH, 'uploadedLast')).toMatchObject({ count: 8 });
  });

  test('a pass on a transient attachment stays whole and valid', async () => {
    expect(await run(BOTH, 'overtaken', { transient: true })).toMatchObject({ drawn: ['green', 'green'], error: null });
  });

  test('each misuse of an encoder fails as it does with the switches off', async () => {
    const { pinned: _, ...expected } = await run(OFF, 'misuses');
    expect(new Set(Object.values(expected))).toEqual(new Set(['valid', 'invalid', 'TypeError']));
    for (const switches of [SPLIT, FLUSH, BOTH]) expect(await run(switches, 'misuses')).toMatchObject(expected);
  });

  test('switching off loses no encoded work, and leaves native objects', async () => {
    const found = await withModule(
      page,
      '/tests/pages/debugging/live.js?bundle',
      ({ switchedOffMidway }, [on, off]) => (
        passgraph.setSwitches(on),
        switchedOffMidway(() => passgraph.setSwitches(off))
      ),
      [BOTH, OFF],
    );
    expect(found).toEqual({ count: 2, native: true });
  });
});

const opsOf = (capture, op) => capture.frames.flatMap(({ ops }) => ops.filter((each) => each.op === op));
const picturesOf = (capture) => opsOf(capture, 'present').map(({ data }) => Buffer.from(capture.blobs[data]));
const passCounts = (capture) =>
  opsOf(capture, 'submit').map(
    ({ buffers }) => buffers.flatMap(({ commands }) => commands).filter((one) => 'seq' in one).length,
  );

/** The frames that `sceneCapture` sees, with the switches on from the start. */
async function captureSwitched(name, switches, query = '') {
  const initScripts = [`passgraph.setSwitches(${JSON.stringify(switches)})`];
  const page = await openHooked(rig, scenePath(name, `paused&${query}`), { initScripts });
  await untilWarm(page);
  const capture = 'passgraph.capture({ frames: 2, watch: 0, timeoutMs: 1e5, quietMs: 1e5 })';
  return pullCapture(rig, page, `scene.draw(2).then(() => (scene.run(), ${capture})).finally(scene.stop)`);
}

test.each(Object.keys(SCENES))('%s draws the same pixels with one submit a pass', async (name) => {
  const [plain, split] = [await sceneCapture(rig, name), await captureSwitched(name, SPLIT)];
  expect(Math.max(...passCounts(split))).toBe(1);
  expect(split.errors).toEqual([]);
  expect(picturesOf(split).map((picture, frame) => picture.equals(picturesOf(plain)[frame]))).toEqual([true, true]);
});

test('flushing changes the picture of the example only where it has an overtaken write', async () => {
  const [sound] = picturesOf(await sceneCapture(rig, 'example'));
  const [faulty] = picturesOf(await sceneCapture(rig, 'example', 'overtaken'));
  const [flushed] = picturesOf(await captureSwitched('example', FLUSH, 'overtaken'));
  expect([faulty.equals(sound), flushed.equals(sound)]).toEqual([false, true]);
});
