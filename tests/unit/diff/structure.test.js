import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compile } from '../../../core/compiler/compile.ts';
import { conclude, diffCaptures } from '../../../core/diff/diff.ts';
import { describeDiff } from '../../../core/diff/report.ts';
import { compareStructure } from '../../../core/diff/structure.ts';
import { reconstruct } from '../../../core/graph/reconstruct.ts';
import { buildCapture, largeCapture } from '../../support/captures.js';

const subject = (capture) => ({ capture, graph: reconstruct(capture) });
const NOTHING = { added: [], removed: [], changed: [] };
const brief = ({ added, removed, changed }) => ({
  added,
  removed,
  changed: changed.map(({ label, what }) => [label, ...what]),
});

/** Scene, a chain of effects between two targets, temporal history that swaps each frame, and a tonemap. */
function renderer({ effects = ['blur', 'blur'], exposure = 1, gain = '1.0', labels = true, phase = 0, ...more } = {}) {
  const { format = 'rgba8unorm', draws = 2, cullMode = 'none', shadowsLate = false, padding = 0 } = more;
  const name = (label) => (labels ? label : '');
  return subject(
    buildCapture((gpu) => {
      // Shifts every id, as a reload does.
      for (let n = 0; n < phase; n++) gpu.buffer('');
      const [shadow, ping, pong, ...history] = ['shadow', 'ping', 'pong', 'even', 'odd'].map((label) =>
        gpu.texture(name(label)),
      );
      const normals = gpu.texture(name('normals'), { format });
      const params = gpu.buffer(name('params'), 512);
      const tonemap = gpu.renderPipeline(`struct Params { exposure: f32, tint: vec3f }
        @group(0) @binding(0) var<uniform> params: Params;
        @group(0) @binding(1) var source: texture_2d<f32>;
        @fragment fn fs() -> @location(0) vec4f {
          return textureLoad(source, vec2(0), 0) * params.exposure * ${gain};
        }`);
      gpu.get(tonemap).primitive.cullMode = cullMode;
      return (frame) => {
        const [old, now] = (frame + phase) % 2 ? history : history.toReversed();
        const offset = ((frame + phase) % 2) * 256;
        const targets = [ping, pong];
        const shadows = gpu.render(name('shadows'), { clear: [shadow] });
        return [
          gpu.writeBuffer(params, new Float32Array([exposure, padding, 0, 0, 1, 1, 1, 0]), offset),
          gpu.show(
            !shadowsLate && shadows,
            gpu.render(name('scene'), { clear: [ping, normals], draws }),
            effects.map((effect, n) =>
              gpu.render(name(effect), { clear: [targets[1 - (n % 2)]], read: [targets[n % 2]] }),
            ),
            shadowsLate && shadows,
            gpu.render(name('history'), { clear: [now], read: [old, targets[effects.length % 2], shadow] }),
            (canvas) =>
              gpu.render(name('Tonemap'), {
                clear: [canvas],
                commands: [gpu.use(tonemap, gpu.group(tonemap, [[params, offset], now])), gpu.draw()],
              }),
          ),
        ];
      };
    }),
  );
}

const diffOf = (after, before = {}) => diffCaptures(renderer(before), renderer({ ...before, phase: 1, ...after }));

test.each([true, false])(
  'other ids, swapped targets, ring offsets and padding are no change (labels: %s)',
  (labels) => {
    expect(diffOf({ padding: 7 }, { labels })).toMatchObject({
      ...NOTHING,
      differs: false,
      verdict: 'identical',
      matchedPasses: 12,
    });
    const side = renderer({ labels });
    expect(brief(diffCaptures(side, side, { frames: [0, 1] }))).toEqual(NOTHING);
  },
);

test.each([
  [{ exposure: 0.5 }, ['Tonemap', '`params.exposure` 1.0 → 0.5']],
  [{ gain: '2.0' }, ['Tonemap', 'fragment shader `fs` changed']],
  [{ cullMode: 'back' }, ['Tonemap', 'primitive.cullMode none → back']],
  [{ draws: 3 }, ['scene', 'draws 2 → 3 (new: draw 3)']],
  [{ shadowsLate: true }, ['shadows', 'moved: it now runs after `blur`, and ran first']],
  [
    { format: 'rgba16float' },
    [
      'scene',
      'color 1 format rgba8unorm → rgba16float',
      'fragment.targets[1].format rgba8unorm → rgba16float (2 draws)',
    ],
  ],
])('%j is one change', (after, expected) => {
  expect(brief(diffOf(after))).toEqual({ ...NOTHING, changed: [expected] });
});

test('a changed shader shows its lines', () => {
  const { lines } = diffOf({ gain: '2.0' }).changed[0].changes[0];
  expect(
    lines.filter(({ mark }) => mark !== ' ').map(({ mark, line, text }) => `${mark}${line} ${text.slice(-4)}`),
  ).toEqual(['-5 1.0;', '+5 2.0;']);
});

test('one inserted or removed pass is one change, wherever it stands among its like', () => {
  const effects = fc.array(fc.constantFrom('blur', 'sharpen'), { maxLength: 5 });
  fc.assert(
    fc.property(effects, fc.nat(5), fc.constantFrom('blur', 'grain'), fc.boolean(), (before, at, inserted, labels) => {
      const [a, b] = [before, before.toSpliced(at, 0, inserted)].map((list, phase) =>
        renderer({ effects: list, labels, phase }),
      );
      const one = [labels ? inserted : expect.any(String)];
      expect(brief(diffCaptures(a, b))).toEqual({ ...NOTHING, added: one });
      expect(brief(diffCaptures(b, a))).toEqual({ ...NOTHING, removed: one });
    }),
    { seed: 1, numRuns: 20 },
  );
});

test('an input that comes from another pass is a changed edge', () => {
  const side = (source) =>
    subject(
      buildCapture((gpu) => {
        const targets = [gpu.texture('left'), gpu.texture('right')];
        return () =>
          gpu.show(
            targets.map((target, n) => gpu.render(`fill ${n}`, { clear: [target] })),
            (canvas) => gpu.render('show', { clear: [canvas], read: [targets[source]] }),
          );
      }),
    );
  expect(brief(diffCaptures(side(0), side(1))).changed).toEqual([
    ['show', '`right` now comes from `fill 1`, and came from `fill 0`'],
  ]);
});

test('a changed draw is found among 1,000 unlabelled passes', () => {
  const [a, b] = [1, 0.25].map((tint) => subject(largeCapture({ labels: false, draws: 2000, tint })));
  expect(diffCaptures(a, b)).toMatchObject({
    ...NOTHING,
    changed: [{ b: 1, what: ['`object.tint` (1.0, 1.0, 1.0, 1.0) → (0.25, 0.25, 0.25, 0.25) (draw 1)'] }],
  });
});

/** Concludes as if a replay had found other contents in all that the named passes of `b` write. */
function withOutputs(after, statuses) {
  const structure = compareStructure(renderer(), renderer(after));
  const mismatches = new Map();
  const mark = (paired, writer) =>
    statuses[writer?.label] && mismatches.set(paired, { status: statuses[writer.label] });
  for (const { pairs, shown } of structure.frames) {
    for (const { b, outputs } of pairs) for (const output of outputs) mark(output, b);
    for (const paired of [...shown, ...pairs.flatMap(({ inputs }) => inputs)]) mark(paired, paired.writers.b);
  }
  return conclude(structure, undefined, { mismatches, tolerance: 0, notes: [], times: null });
}

test('what follows from a divergence is folded under it, over all frames', () => {
  const statuses = { scene: 'different', blur: 'different', history: 'different', Tonemap: 'different' };
  const { divergences, summary } = withOutputs({ draws: 3, exposure: 2 }, statuses);
  expect(divergences).toMatchObject([
    {
      label: 'scene',
      resource: 'ping',
      frames: [0, 1],
      consequences: [{ label: 'blur' }, { label: 'blur' }, { label: 'history' }],
    },
    { label: 'Tonemap', causes: ['`params.exposure` 1.0 → 2.0', expect.stringMatching(/from `history` differs/)] },
  ]);
  expect(summary).toBe('draws 2 → 3 (new: draw 3) in scene');
});

test('a value that moves no output beyond the tolerance does not count, and state always does', () => {
  expect(withOutputs({ exposure: 2 }, { Tonemap: 'tolerated' })).toMatchObject({
    differs: false,
    harmless: [{ label: 'Tonemap' }],
  });
  expect(withOutputs({ cullMode: 'back' }, {})).toMatchObject({ differs: true, firstDivergence: null });
});

test('a race is unstable and no difference, and so is what follows from it', () => {
  const diff = withOutputs({}, { history: 'unstable', Tonemap: 'different' });
  expect(diff).toMatchObject({
    verdict: 'unstable',
    differs: false,
    unstable: [{ label: 'history' }, { label: 'Tonemap' }],
  });
});

test('a gap or a failed replay is never identical', () => {
  const side = renderer();
  const gapped = { ...side, capture: { ...side.capture, gaps: [{ kind: 'contents', reason: 'It was mapped.' }] } };
  expect(diffCaptures(side, gapped).verdict).toBe('incomplete');
  const evidence = { mismatches: null, tolerance: 0, notes: ['The device was lost.'], times: null };
  expect(conclude(compareStructure(side, side), undefined, evidence).verdict).toBe('incomplete');
});

test('a frame that is not there is refused', () => {
  expect(() => diffCaptures(renderer(), renderer(), { frames: [0, 2] })).toThrow(
    /no frame 2: the capture has 2 frames/,
  );
});

test("the report gives the plans' figures, and keeps labels as text", () => {
  const [a, b] = [renderer(), renderer({ effects: ['blur', 'blur', '\u001b[2Jgrain'] })];
  const report = describeDiff(diffCaptures(a, b, { plans: { a: compile(a.graph), b: compile(b.graph) } })).join('\n');
  expect(report).toContain('Added: 1 pass\n  \\u001b[2Jgrain');
  expect(report).toMatch(/passes: 12 → 14 \(measured\)[^]*barriers: \d+ → \d+ \(modelled\)/);
});

test('a pipeline constant is compared whatever its name', () => {
  const [a, b] = [1, 2].map((id) =>
    subject(
      buildCapture((gpu) => {
        const pipeline = gpu.computePipeline('override id: u32; @compute @workgroup_size(1) fn main() { _ = id; }');
        gpu.get(pipeline).compute.constants = { id };
        return () => gpu.submit(gpu.compute('step', { commands: [gpu.use(pipeline), gpu.dispatch()] }));
      }),
    ),
  );
  expect(brief(diffCaptures(a, b)).changed).toEqual([['step', 'compute.constants.id 1 → 2']]);
});
