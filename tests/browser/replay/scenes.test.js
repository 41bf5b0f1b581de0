import { expect, test } from 'vitest';
import { reconstruct } from '../../../core/graph/reconstruct.ts';
import { useChromium } from '../../support/chromium.js';
import { verifyEach } from '../../support/replaying.js';
import { sceneCapture, SCENES } from '../../support/scenes.js';

const rig = useChromium();
const CANVAS_BYTES = 320 * 180 * 4;

/** At this size no pass is worth a fence, so the last plan is told to move every dispatch. */
function optionSetsFor({ passes }) {
  const dispatches = passes.filter(({ kind }) => kind === 'compute');
  const passFlags = Object.fromEntries(dispatches.map(({ id }) => [id, { queue: 'async' }]));
  return [{ target: 'webgpu' }, { target: 'desktop' }, { target: 'tiler' }, { async: 'manual', passFlags }];
}

test.each(Object.keys(SCENES))(
  "%s replays to the page's own bytes, and so do its plans on all targets",
  async (name) => {
    const capture = await sceneCapture(rig, name);
    const optionSets = optionSetsFor(reconstruct(capture));
    const verifications = await verifyEach(rig, capture, optionSets);
    expect(verifications.map(({ summary }) => summary)).toEqual(
      optionSets.map(() => expect.stringMatching(/^Identical/)),
    );
    for (const { comparedBytes } of verifications.flatMap(({ runs }) => runs)) {
      expect(comparedBytes).toBeGreaterThanOrEqual(capture.frames.length * CANVAS_BYTES);
    }
    if (name === 'example') expect(verifications.at(-1).runs.map((run) => run.name)).toContain('compute first');
  },
);

test("the example's planted dead pass can be culled, and its shadows cannot", async () => {
  const capture = await sceneCapture(rig, 'example', 'dead&overtaken');
  const forceCull = reconstruct(capture).passes.flatMap(({ id, label }) => (label === 'shadows' ? [id] : []));
  const [culled, forced] = await verifyEach(rig, capture, [{}, { forceCull }]);
  expect(culled.verdict).toBe('identical');
  expect(forced.verdict).toBe('different');
  expect(forced.summary).toMatch(/"canvas" \(canvas, frame 0\) differs .* at the pass "shadows".*cull/);
});
