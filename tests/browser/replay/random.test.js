import { expect, test } from 'vitest';
import { checkPlan } from '../../../core/checker/check.ts';
import { compile } from '../../../core/compiler/compile.ts';
import { reconstruct } from '../../../core/graph/reconstruct.ts';
import { createDice } from '../../pages/replay/dice.js';
import { useChromium } from '../../support/chromium.js';
import { captureFrame } from '../../support/frames.js';
import { withReplay } from '../../support/replaying.js';

const rig = useChromium();

/** `SEEDS=100-199` tries others. */
const [FIRST_SEED, LAST_SEED = FIRST_SEED] = (process.env.SEEDS ?? '0-19').split('-').map(Number);
const SEEDS = Array.from({ length: LAST_SEED - FIRST_SEED + 1 }, (_, index) => FIRST_SEED + index);

/** Passes this small never earn a second queue, so they are given times that do. */
function randomOptions({ passes }, target, { next, chance, pick }) {
  return {
    target,
    times: Object.fromEntries(passes.map(({ id }) => [id, 0.2 + 3 * next()])),
    passFlags: Object.fromEntries(
      passes.filter(({ kind }) => kind === 'compute' && chance(0.4)).map(({ id }) => [id, { queue: 'async' }]),
    ),
    placement: pick(['best-fit', 'buckets']),
    cull: chance(0.8),
    lendImported: chance(0.5),
    aliasFences: chance(0.5),
    doubleBuffer: chance(0.5),
  };
}

const CHANGES = ['merges', 'attachmentChanges', 'fences', 'sharedObjects', 'clears'];
const exercised = Object.fromEntries([...CHANGES, 'fullWrites', 'culled'].map((key) => [key, 0]));

test.each(SEEDS)('random frame %i and its plans are identical on all targets', async (seed) => {
  const capture = await captureFrame(rig, 'random', seed);
  expect(capture.errors).toEqual([]);
  const dice = createDice(seed);
  const optionSets = ['webgpu', 'desktop', 'tiler'].map((target) => randomOptions(reconstruct(capture), target, dice));
  const { fullWrites, summaries } = await withReplay(
    rig,
    capture,
    async ({ replay, ...context }, sets) => {
      const found = await context.findFullWrites(replay, context.graph);
      const graph = context.reconstruct(replay.capture, { fullWrites: found });
      const results = [];
      for (const options of sets) results.push(await context.verify(replay, graph, context.compile(graph, options)));
      return { fullWrites: found, summaries: results.map(({ summary }) => summary) };
    },
    optionSets,
  );
  expect(summaries).toEqual(optionSets.map(() => expect.stringMatching(/^Identical/)));

  const graph = reconstruct(capture, { fullWrites });
  exercised.fullWrites += fullWrites.length;
  for (const plan of optionSets.map((options) => compile(graph, options))) {
    expect(checkPlan(graph, plan)).toEqual([]);
    for (const key of CHANGES) exercised[key] += plan[key].length;
    exercised.culled += graph.passes.length - plan.order.length;
  }
});

test('those plans changed the frames in every way', () => {
  expect(Object.keys(exercised).filter((key) => exercised[key] === 0)).toEqual([]);
});
