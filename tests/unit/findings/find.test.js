import { describe, expect, test } from 'vitest';
import { compile } from '../../../core/compiler/compile.ts';
import { applyEdits } from '../../../core/findings/edits/apply.ts';
import { findAll } from '../../../core/findings/find.ts';
import { describeSaving, withProofs } from '../../../core/findings/proof.ts';
import { reconstruct } from '../../../core/graph/reconstruct.ts';
import { parseCapture } from '../../../core/pgcap/schema.ts';
import { buildCapture } from '../../support/captures.js';
import { graphOf, idsOf, randomGraph, render } from '../../support/graphs.js';
import { graphFromJson, graphToJson } from '../../../core/graph/json.ts';

const FRAGMENT = '@fragment fn fs() -> @location(0) vec4f { return vec4f(1); }';

const rulesOf = (findings) => findings.map(({ rule }) => rule);
const find = (capture, rest) => findAll({ capture, graph: reconstruct(capture), ...rest });
const stackAt = (...lines) =>
  lines.map((line) => ({ url: 'https://example.test/app.js', line, column: 1, functionName: '' }));

/** A frame with one dead pass for each of `sites(frame)`. The nth draws to a texture n times as large. */
function withDeadPasses(sites, options) {
  return buildCapture((gpu) => {
    const targets = sites(0).map((_, n) => gpu.texture(`unseen ${n}`, { size: [4 * (n + 1), 4] }));
    return (frame) =>
      gpu.show(
        ...sites(frame).map((site, n) => gpu.render(`dead ${'ab'[n]}`, { clear: [targets[n]], site })),
        (canvas) => gpu.render('show', { clear: [canvas] }),
      );
  }, options);
}

describe('folding and ranking', () => {
  const sites = [stackAt(1, 10), stackAt(2, 20), stackAt(1, 10, 99), stackAt(2, 20, 99), stackAt(1, 30)];

  test('repeats across frames and from one line are one finding, with the saving of one frame', () => {
    const [finding, ...others] = find(withDeadPasses(() => [0, 4], { sites }));
    expect(others).toEqual([]);
    expect(finding.passes).toHaveLength(4);
    expect(finding.message).toMatch(/^"dead a" writes.* The same goes for "dead b"\.$/);
    expect(finding).toMatchObject({ frames: 4, sites: [0], saving: { memoryBytes: 192, trafficBytes: 192 } });
    expect(describeSaving(finding.saving)).toBe('192 B of memory, 192 B of traffic a frame');
  });

  test('two sites stay apart, the larger saving first, though the first frame was started from elsewhere', () => {
    const findings = find(withDeadPasses((frame) => (frame === 0 ? [2, 3] : [0, 1]), { sites }));
    expect(findings.map(({ passes }) => passes)).toEqual([
      [1, 4],
      [0, 3],
    ]);
  });

  test('a withdrawn finding goes last', () => {
    const [large, small] = find(withDeadPasses(() => [0, 1], { sites }));
    const proven = withProofs([large, small], { [large.id]: { verdict: 'different' } });
    expect(proven.map(({ id, proof }) => [id, proof])).toEqual([
      [small.id, undefined],
      [large.id, 'different'],
    ]);
  });

  test('a muted rule is left out', () => {
    expect(
      find(
        withDeadPasses(() => [0], { sites }),
        { muted: ['dead-pass'] },
      ),
    ).toEqual([]);
  });
});

describe('what counts as evidence', () => {
  const one = () => [undefined];

  test('an unknown command may have read anything', () => {
    const gaps = [{ kind: 'unknown-method', reason: 'GPUQueue.foo is not known.' }];
    expect(find(withDeadPasses(one, { gaps }))).toEqual([]);
  });

  test('with no watch, only the write that the window sees replaced is dead', () => {
    expect(find(withDeadPasses(one, { watch: 0 }))).toMatchObject([{ passes: [0], frames: 2 }]);
    expect(find(withDeadPasses(one, { watch: 0, frames: 1 }))).toEqual([]);
  });

  test("the user's flags count, and the compiler's switches do not", () => {
    const capture = withDeadPasses(one);
    const graph = reconstruct(capture);
    const under = (options) => rulesOf(findAll({ capture, graph, plan: compile(graph, options) }));
    expect(under({ cull: false, merge: false, target: 'tiler' })).toEqual(['dead-pass']);
    expect(under({ resourceFlags: { [idsOf(graph)['unseen 0']]: { extracted: true } } })).toEqual([]);
    expect(under({ forceCull: [idsOf(graph).show] })).toEqual(['dead-pass']);
  });

  test('storage textures are pooled only once their writes are proven to cover them', () => {
    const capture = buildCapture((gpu) => {
      const [a, b, c] = ['a', 'b', 'c'].map((label) => gpu.texture(label));
      return () =>
        gpu.show(
          gpu.compute('scene', { write: [a] }),
          gpu.compute('across', { read: [a], write: [b] }),
          gpu.compute('down', { read: [b], write: [c] }),
          (canvas) => gpu.render('show', { clear: [canvas], read: [c] }),
        );
    });
    const fullWrites = reconstruct(capture).passes.flatMap(({ id, accesses }) =>
      accesses.filter(({ mode }) => mode === 'write').map(({ resource }) => ({ pass: id, resource })),
    );
    expect(find(capture)).toEqual([]);
    expect(rulesOf(findAll({ capture, graph: reconstruct(capture, { fullWrites }) }))).toEqual(['poolable-targets']);
  });

  test.each([
    ['less', true],
    ['greater-equal', true],
    ['equal', false],
    ['always', false],
  ])('depth that is written under %s and never cleared builds up: %s', (depthCompare, buildsUp) => {
    const capture = buildCapture((gpu) => {
      const depth = gpu.texture('depth', { format: 'depth32float' });
      const pipeline = gpu.renderPipeline(FRAGMENT, { depth: { format: 'depth32float', depthCompare } });
      return () =>
        gpu.show((canvas) =>
          gpu.render('scene', { clear: [canvas], load: [depth], commands: [gpu.use(pipeline), gpu.draw()] }),
        );
    });
    expect(rulesOf(find(capture)).includes('missing-clear')).toBe(buildsUp);
  });

  test('a graph written by hand gets findings, with no edits', () => {
    const graph = graphOf([render('debug', { clear: ['unseen'] }), render('scene', { clear: ['canvas', 'depth'] })]);
    const findings = findAll({ capture: null, graph });
    expect(rulesOf(findings)).toEqual(['dead-pass', 'needless-store']);
    expect(findings.filter(({ fix }) => fix)).toEqual([]);
  });

  test('on random graphs, no pass that the compiler keeps is called dead', () => {
    let dead = 0;
    for (let seed = 0; seed < 15; seed++) {
      const graph = randomGraph(seed);
      const { queueOf } = compile(graph);
      const passes = findAll({ capture: null, graph }).flatMap((each) =>
        each.rule === 'dead-pass' ? each.passes : [],
      );
      expect(passes.filter((pass) => queueOf[pass] !== null)).toEqual([]);
      dead += passes.length;
    }
    expect(dead).toBeGreaterThan(0);
  });
});

test('a capture with every fix applied is valid and has no finding left, and the original is untouched', () => {
  const capture = buildCapture(
    (gpu) => {
      const [a, b, c, unseen] = ['a', 'b', 'c', 'unseen'].map((label) => gpu.texture(label));
      return () =>
        gpu.show(
          gpu.render('debug', { clear: [unseen] }),
          gpu.render('scene', { load: [a] }),
          gpu.render('across', { clear: [b], read: [a] }),
          gpu.render('down', { clear: [c], read: [b] }),
          (canvas) => gpu.render('tonemap', { clear: [canvas], read: [c] }),
          (canvas) => gpu.render('UI', { load: [canvas], draws: 0 }),
        );
    },
    { watch: 0 },
  );
  const before = structuredClone(capture);
  const fixed = (given) =>
    applyEdits(
      given,
      reconstruct(given),
      find(given).flatMap(({ fix }) => fix ?? []),
    );
  expect(rulesOf(find(capture)).sort()).toEqual(['dead-pass', 'mergeable-passes', 'needless-load']);
  const edited = parseCapture(fixed(capture));
  expect(capture).toEqual(before);
  expect(find(edited)).toEqual([]);
  const labels = reconstruct(edited).passes.flatMap(({ frame, label }) => (frame === 0 ? label : []));
  expect(labels).toEqual(['scene', 'across', 'down', 'UI']);
});

test('textures that are bound in different dimensions are not pooled', () => {
  const pools = (textureBindingViewDimension) => {
    const capture = buildCapture((gpu) => {
      const [a, b] = ['a', 'b'].map((label) => gpu.texture(label));
      const c = gpu.texture('c', { textureBindingViewDimension });
      return () =>
        gpu.show(
          gpu.render('scene', { clear: [a] }),
          gpu.render('across', { clear: [b], read: [a] }),
          gpu.render('down', { clear: [c], read: [b] }),
          (canvas) => gpu.render('show', { clear: [canvas], read: [c] }),
        );
    });
    const exported = graphFromJson(graphToJson(reconstruct(capture)));
    return [rulesOf(find(capture)).includes('poolable-targets'), compile(exported).sharedObjects.length > 0];
  };
  expect(pools('2d')).toEqual([true, true]);
  expect(pools('2d-array')).toEqual([false, false]);
});

test('an edit takes no pipeline constant for an object, whatever its name', () => {
  const capture = buildCapture((gpu) => {
    const [kept, spared] = ['kept', 'spared'].map((label) => gpu.texture(label));
    const pipeline = gpu.renderPipeline(`override source: u32; ${FRAGMENT}`);
    gpu.get(pipeline).fragment.constants = { source: spared };
    return () =>
      gpu.submit([kept, spared].map((target) => gpu.render('', { clear: [target], commands: gpu.use(pipeline) })));
  });
  const { objects } = applyEdits(capture, reconstruct(capture), [{ kind: 'reuse', object: 1, instead: 0 }]);
  expect(objects.filter(({ type }) => type === 'view').map(({ texture }) => texture)).toEqual([0, 0]);
  expect(objects.find(({ fragment }) => fragment).fragment.constants).toEqual({ source: 1 });
});
