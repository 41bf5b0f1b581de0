import { beforeAll, expect, test } from 'vitest';
import { reconstruct } from '../../../core/graph/reconstruct.ts';
import { useChromium } from './zz-ff.js';
import { captureFrame } from '../../support/frames.js';
import { withReplay } from '../../support/replaying.js';

const rig = useChromium();
const IMAGE_BYTES = 16 * 16 * 4;

let capture;
beforeAll(async () => {
  capture = await captureFrame(rig, 'chain');
});

test('the poison test finds the storage writes that cover their target, which makes it transient', async () => {
  const storing = await captureFrame(rig, 'storage');
  const { fullWrites, verdict } = await withReplay(rig, storing, async ({ replay, graph, ...context }) => {
    const found = await context.findFullWrites(replay, graph);
    const refined = context.reconstruct(context.capture, { fullWrites: found });
    return { fullWrites: found, ...(await context.verify(replay, refined, context.compile(refined))) };
  });
  const graph = reconstruct(storing, { fullWrites });
  const named = fullWrites.map(
    ({ pass, resource }) => `${graph.passes[pass].label}: ${graph.resources[resource].label}`,
  );
  expect(named).toEqual(['fill image: whole', 'fill words: all', 'fill image: whole', 'fill words: all']);
  expect(graph.resources.filter(({ transient }) => transient).map(({ label }) => label)).toEqual(
    expect.arrayContaining(['whole', 'all']),
  );
  expect(graph.resources.find(({ label }) => label === 'corner').transient).toBe(false);
  expect(verdict).toBe('identical');
});

test.each(['timestamp-query', 'wall-clock'])('passes are timed by %s, and the heavy one stands out', async (clock) => {
  const racing = await captureFrame(rig, 'race');
  const times = await withReplay(
    rig,
    racing,
    ({ replay, graph, timePasses }, options) => timePasses(replay, graph, {}, options),
    { clock },
  );
  expect(times).toMatchObject({ clock, repeats: 5 });
  const timed = reconstruct(racing).passes.filter(({ kind }) => kind !== 'upload');
  expect(Object.keys(times.passes).map(Number)).toEqual(timed.map(({ id }) => id));
  const [slowest] = timed.toSorted((a, b) => times.passes[b.id].median - times.passes[a.id].median);
  expect(slowest.label).toBe('append');
});

test('the plan allocates less than the recorded frame', async () => {
  const cost = await withReplay(rig, capture, ({ replay, graph, compile, compareCost }) =>
    compareCost(replay, graph, compile(graph)),
  );
  // The dead pass's target is never made, and two live ones share an object.
  expect(cost.before.allocatedBytes - cost.after.allocatedBytes).toBe(2 * IMAGE_BYTES);
  expect(cost.before.time.median).toBeGreaterThan(0);
  expect(cost.after.time.median).toBeGreaterThan(0);
});

test('an edited capture is held against the original', async () => {
  const [dead, needed] = await withReplay(rig, capture, async ({ replay, graph, baselineOf, tryEdit }) => {
    const baseline = await baselineOf(replay, graph);
    const results = [];
    for (const removed of ['debug view', 'blur']) {
      const edited = structuredClone(replay.capture);
      for (const buffer of edited.frames.flatMap(({ ops }) => ops.flatMap((op) => op.buffers ?? []))) {
        buffer.commands = buffer.commands.filter(({ label }) => label !== removed);
      }
      const { pictures, ...result } = await tryEdit(baseline, edited, { cost: true, pictures: true });
      results.push({ ...result, samePicture: pictures.before.rgba.join() === pictures.after.rgba.join() });
    }
    baseline.close();
    return results;
  });
  expect(dead).toMatchObject({ verdict: 'identical', samePicture: true });
  expect(dead.cost.before.allocatedBytes - dead.cost.after.allocatedBytes).toBe(IMAGE_BYTES);
  expect(needed).toMatchObject({ verdict: 'different', samePicture: false });
});
