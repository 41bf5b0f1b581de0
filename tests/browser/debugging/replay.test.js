import { beforeAll, describe, expect, test } from 'vitest';
import { captureScript } from '../../support/capturing.js';
import { useChromium } from '../../support/chromium.js';
import { withReplay } from '../../support/replaying.js';
import { sceneCapture } from '../../support/scenes.js';

const rig = useChromium();
const replaying = (capture, run) =>
  withReplay(rig, capture, run, null, { module: '/tests/pages/debugging/replayed.js?bundle' });

/** Captures one of frames.js. For the tests of the function that it gives, it is captured once. */
function useFrame(name, features = []) {
  let capture;
  beforeAll(async () => {
    const script = `async ({ device }) => (await import('/tests/pages/debugging/frames.js?bundle')).${name}(device)`;
    capture = await captureScript(rig, script, { frames: 1, features });
  });
  return (run) => replaying(capture, run);
}

describe('the stepper', () => {
  const inSteps = useFrame('steps');

  test('goes forward and back, dispatch by dispatch and draw by draw', async () => {
    const seen = await inSteps(async ({ Stepper, replay, graph, idOf }) => {
      const stepper = new Stepper(replay, graph, null);
      const firstByte = async (label, position) => {
        await stepper.seek(position);
        const contents = await stepper.inspect({ resource: idOf(graph.resources, label) });
        return (contents.image ?? contents).bytes[0];
      };
      const dispatch = graph.passes.findIndex(({ kind }) => kind === 'compute');
      const add = idOf(graph.passes, 'add');
      const found = { counts: [], sums: [], draws: stepper.steps[add].draws };
      for (const step of [dispatch + 1, dispatch, -1, dispatch + 1])
        found.counts.push(await firstByte('counts', { step }));
      for (const draws of [2, 0, 3, 1, undefined]) found.sums.push(await firstByte('sum', { step: add, draws }));
      return found;
    });
    expect(seen).toEqual({ counts: [2, 1, 0, 2], sums: [6, 2, 8, 4, 8], draws: 3 });
  });

  test('cuts a merged pass at a draw of either part', async () => {
    const sums = await inSteps(async ({ Stepper, replay, graph, compile, idOf }) => {
      const stepper = new Stepper(replay, graph, compile(graph));
      const step = idOf(stepper.steps, 'first + add');
      const found = [];
      for (const draws of [0, 1, 2, 4]) {
        await stepper.seek({ step, draws });
        found.push((await stepper.inspect({ resource: idOf(graph.resources, 'sum') })).image.bytes[0]);
      }
      return found;
    });
    expect(sums).toEqual([0, 2, 4, 8]);
  });

  test('stops at the first difference, which a sound plan does not have', async () => {
    const { sound, off, culled } = await inSteps(async ({ debug, replay, graph, compile, idOf }) => {
      const first = idOf(graph.passes, 'first');
      const stopAt = ['difference'];
      return {
        sound: await debug(replay, graph, compile(graph), { stopAt }),
        off: await debug(replay, graph, null, { skip: [first], stopAt }),
        culled: await debug(replay, graph, compile(graph, { forceCull: [first] }), { stopAt }),
      };
    });
    expect(sound).toMatchObject({ firstError: null, firstNonFinite: null, firstDifference: null });
    expect(sound.steps.map(({ label }) => label)).not.toContain('dead');
    expect(off.firstDifference).toMatchObject({ label: 'first', resource: 'sum' });
    expect(off.steps.at(-1)).toMatchObject({ label: 'first', state: 'off' });
    expect(culled.firstDifference).toMatchObject({ label: 'add', resource: 'sum' });
  });

  test('goes on after a cancel, and names a step that is not there', async () => {
    const seen = await inSteps(async ({ Stepper, replay, graph, idOf }) => {
      const stepper = new Stepper(replay, graph, null);
      const cancel = new AbortController();
      const onProgress = ({ done }) => done === 1 && cancel.abort();
      const cancelled = await stepper.run([], { signal: cancel.signal, onProgress }).catch((error) => error.name);
      await stepper.run([]);
      const { image } = await stepper.inspect({ resource: idOf(graph.resources, 'sum') });
      return [cancelled, image.bytes[0], await stepper.seek({ step: 99 }).catch((error) => error.message)];
    });
    expect(seen).toEqual(['AbortError', 8, expect.stringContaining('no step 99')]);
  });
});

describe('a rejected submit', () => {
  const inRejections = useFrame('rejections');

  test('is pinned to its pass, whatever state made it invalid', async () => {
    const errors = await inRejections(async ({ Stepper, replay, graph }) => {
      const stepper = new Stepper(replay, graph, null);
      await stepper.run([]);
      return stepper.outcomes.filter((_, step) => stepper.steps[step].state === 'rejected').map(({ error }) => error);
    });
    const [destroyed, mapped, usage, whole] = [
      /Destroyed texture.*gone/,
      /mapped.*while mapped/,
      /CopyDst/,
      /valid alone.*PushDebugGroup/is,
    ].map((pattern) => expect.stringMatching(pattern));
    expect(errors).toEqual([null, destroyed, null, mapped, null, usage, whole]);
  });
});

describe('looking at textures', () => {
  const inKinds = useFrame('kinds', ['texture-compression-bc']);

  test('reads a version by mip, slice, layer and sample, compressed or discarded', async () => {
    const values = await inKinds(async ({ readVersion, texelAt, replay, graph, idOf }) => {
      const red = (label, address) =>
        readVersion(replay, graph, {
          resource: idOf(graph.resources, label),
          afterPass: graph.passes.length - 1,
          ...address,
        }).then(
          ({ image }) => texelAt(image, 0, 0)[0],
          (error) => error.message,
        );
      const afterPass = idOf(graph.passes, 'masked');
      return {
        bc: Math.round((await red('bc')) * 31),
        slices: [await red('volume', { mip: 1 }), await red('volume', { mip: 1, layer: 1 })],
        layers: [
          await red('hdr'),
          await red('hdr', { layer: 1 }),
          await red('hdr', { layer: 1, afterPass: undefined }),
        ],
        samples: [await red('samples', { afterPass, sample: 1 }), await red('samples', { afterPass, sample: 2 })],
        discarded: await red('samples', { sample: 2 }),
        outside: await red('volume', { mip: 1, layer: 2 }),
      };
    });
    const outside = '"volume" has no slice 2: its last is 1.';
    expect(values).toEqual({ bc: 16, slices: [0, 0.2], layers: [0, 4, 0], samples: [0, 1], discarded: 0, outside });
  });

  test('tells the pass that makes a NaN from one that passes it on', async () => {
    const { found, hdr } = await inKinds(async ({ scanNonFinite, replay, graph, idOf }) => ({
      found: (await scanNonFinite(replay, graph)).map((one) => ({ ...one, pass: graph.passes[one.pass].label })),
      hdr: idOf(graph.resources, 'hdr'),
    }));
    expect(found).toMatchObject([
      { pass: 'make', resource: hdr, layer: 1, x: 203, y: 5, nan: 1, infinite: 0, inherited: [] },
      { pass: 'spread', layer: 0, x: 203, y: 5, nan: 1, inherited: [hdr] },
    ]);
  });

  test('a thumbnail spreads a narrow band of depth, and keeps a lone NaN', async () => {
    const { slope, make } = await inKinds(async ({ thumbnails, replay, graph }) => {
      const pictures = [...(await thumbnails(replay, graph))];
      return Object.fromEntries(
        pictures.map(([pass, one]) => [graph.passes[pass].label, { ...one, rgba: [...one.rgba] }]),
      );
    });
    expect([slope.rgba[0], slope.rgba[7 * 4]]).toEqual([0, 255]);
    expect(make).toMatchObject({ width: 100, height: 3 });
    const marked = make.rgba.flatMap((value, index) => (index % 4 === 1 && value === 0 ? (index - 1) / 4 : []));
    expect(marked).toEqual([167]);
  });
});

test('the plan of the example steps through with no fault and no difference', async () => {
  const result = await replaying(await sceneCapture(rig, 'example'), ({ debug, replay, graph, compile }) =>
    debug(replay, graph, compile(graph)),
  );
  expect(result).toMatchObject({ firstError: null, firstNonFinite: null, firstDifference: null });
  expect(result.steps.filter(({ label }) => label === 'lighting')).toHaveLength(2);
});
