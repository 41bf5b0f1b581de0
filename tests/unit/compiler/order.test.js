import { describe, expect, test } from 'vitest';
import { compile } from '../../../core/compiler/compile.ts';
import { closureOf, reachabilityOf } from '../../../core/compiler/reachability.ts';
import { InputError } from '../../../core/errors.ts';
import { compute, copy, graphOf, idsOf, labelsOf, randomGraph, render, upload } from '../../support/graphs.js';
import { planned } from './planned.js';

const present = (...read) => render('present', { read, clear: ['canvas'] });
const buffers = { uniforms: { bytes: 256 }, other: { bytes: 256 } };

describe('cull', () => {
  const graph = graphOf([
    render('scene', { clear: ['color'] }),
    compute('histogram', { read: ['color'], overwrite: ['bins'] }),
    render('overlay', { read: ['bins'], clear: ['debug'] }),
    present('color'),
  ]);
  const id = idsOf(graph);

  test('cascades, and says why', () => {
    const { order, why } = planned(graph);
    expect(order).toEqual(['scene', 'present']);
    expect(why('overlay', 'cull')).toBe('is culled: nothing reads what it writes to "debug" in the one frame seen');
    expect(why('histogram', 'cull')).toBe('is culled: it feeds only culled work ("overlay")');
  });

  test.each([
    ['the switch', { cull: false }],
    ['a never-cull flag', { passFlags: { [id.overlay]: { neverCull: true } } }],
    ['an extracted output', { resourceFlags: { [id.debug]: { extracted: true } } }],
  ])('%s keeps the dead chain', (_, options) => {
    expect(planned(graph, options).order).toHaveLength(4);
  });

  test('a whole overwrite kills the write before it, and a partial one does not', () => {
    const frame = (mode) =>
      graphOf([compute('first', { overwrite: ['a'] }), compute('second', { [mode]: ['a'] }), present('a')]);
    expect(planned(frame('overwrite')).order).toEqual(['second', 'present']);
    expect(planned(frame('write')).order).toEqual(['first', 'second', 'present']);
  });

  test('keeps what only a later frame reads', () => {
    const history = graphOf([present('history'), compute('keep', { overwrite: ['history'] })]);
    expect(planned(history).order).toEqual(['present', 'keep']);
  });

  test('links the passes that a culled one stood between', () => {
    const frames = graphOf([
      compute('fill', { overwrite: ['a'] }),
      render('read', { read: ['a'], clear: ['b'] }),
      compute('dead', { overwrite: ['a'] }),
      compute('refill', { overwrite: ['a'] }),
      present('a', 'b'),
    ]);
    expect(planned(frames).plan.edges).toContainEqual({ from: 1, to: 3, resource: 0, hazard: 'WAR', flow: false });
  });

  test('a pass that is forced out takes its feeders along, and revives what it overwrote', () => {
    const frame = graphOf([
      compute('old', { overwrite: ['a'] }),
      compute('feeder', { overwrite: ['b'] }),
      compute('new', { read: ['b'], overwrite: ['a'] }),
      present('a'),
    ]);
    expect(labelsOf(frame, compile(frame, { forceCull: [2] }).order)).toEqual(['old', 'present']);
  });

  test('a pass that the browser rejected never runs', () => {
    const frame = graphOf([compute('invalid', { rejected: 'its submit was invalid' }), present()]);
    expect(planned(frame, { cull: false }).order).toEqual(['present']);
  });
});

describe('reachability', () => {
  test('says what may overlap, and gives a shortest path for the rest', () => {
    const graph = graphOf([
      render('gbuffer', { clear: ['normals'] }),
      render('shadows', { clear: ['depth'] }),
      compute('ssao', { read: ['normals'], overwrite: ['ao'] }),
      compute('blur', { read: ['ao'], overwrite: ['soft'] }),
      present('soft', 'ao', 'depth'),
    ]);
    const id = idsOf(graph);
    const { mayOverlap, whyOrdered } = reachabilityOf(graph.passes.length, graph.edges);
    expect([mayOverlap(id.shadows, id.blur), mayOverlap(id.blur, id.gbuffer)]).toEqual([true, false]);
    expect(whyOrdered(id.shadows, id.blur)).toBeNull();
    expect(whyOrdered(id.present, id.gbuffer).map(({ resource }) => resource)).toEqual([id.normals, id.ao]);
  });

  test.each([undefined, 40])('agrees with a search for every pair within a horizon of %s', (horizon) => {
    const { passes, edges } = randomGraph(7, { passes: 200 });
    const needs = passes.map(({ id }) => edges.filter(({ to }) => to === id).map(({ from }) => from));
    const reaches = closureOf(needs, horizon);
    for (const { id } of passes) {
      const ancestors = new Set(needs[id]);
      for (const pass of ancestors) for (const need of needs[pass]) ancestors.add(need);
      const near = passes.map((pass) => pass.id).filter((from) => id - from <= (horizon ?? Infinity));
      expect(near.filter((from) => reaches(from, id))).toEqual(near.filter((from) => ancestors.has(from)));
    }
  });
});

describe('merge', () => {
  const pair = (first, second, between = [], resources = {}) =>
    graphOf(
      [
        compute('setup', { overwrite: ['uniforms', 'input'] }),
        render('opaque', { clear: ['color'], ...first }),
        ...between,
        render('blended', { load: ['color'], ...second }),
        present('color'),
      ],
      { resources: { ...buffers, ...resources } },
    );
  const merges = (graph, options) => compile(graph, options).merges.map((run) => labelsOf(graph, run));

  test('joins neighbours on the same attachments', () => {
    expect(merges(pair())).toEqual([['opaque', 'blended']]);
    expect(merges(pair(), { merge: false })).toEqual([]);
  });

  test('moves the work between them ahead or behind, as its edges allow', () => {
    const between = [compute('feeds', { overwrite: ['sprites'] }), compute('follows', { overwrite: ['input'] })];
    const graph = pair({ read: ['input'] }, { read: ['sprites'] }, between);
    const options = { target: 'webgpu', cull: false };
    expect(planned(graph, options).order).toEqual(['setup', 'feeds', 'opaque', 'blended', 'follows', 'present']);
    expect(planned(graph, { ...options, sort: false }).why('blended', 'merge')).toMatch(/sorting is off/);
  });

  test.each([
    ['"grab" must run between them', {}, { read: ['copy'] }, [copy('grab', { read: ['color'], overwrite: ['copy'] })]],
    [
      '"set" must run between them',
      { read: ['uniforms'] },
      { read: ['uniforms'] },
      [upload('set', { overwrite: ['uniforms'] })],
    ],
    ['it clears "color"', {}, { load: [], clear: ['color'] }],
    ['"color" is discarded between them', { discard: ['color'] }, {}],
    ['"color" is resolved between them', { resolve: ['resolved'] }, {}],
    ['they have a RAW hazard on "uniforms"', { write: ['uniforms'] }, { read: ['uniforms'] }],
    ['they have a WAW hazard on "uniforms"', { write: ['uniforms'] }, { write: ['uniforms'] }],
    [
      'cannot use "uniforms" as both storage and storage-read',
      { write: ['uniforms[0:16]'] },
      { read: ['uniforms[64:80]'] },
    ],
    ['cannot use "input" as both storage and sampled', { bound: ['input'] }, { write: ['input'] }],
    ['cannot use "resolved" as both resolve and sampled', { bound: ['resolved'] }, { resolve: ['resolved'] }],
    ['needs a render pass of its own (it has timestamps)', { unmergeable: 'it has timestamps' }, {}],
    ['"depth" is read-only in just one of them', { clear: ['color', 'depth'] }, { readOnly: ['depth'] }],
    ['their queue or priority flags differ', { flags: { priority: 'high' } }, {}],
  ])('is vetoed where %s', (veto, first, second, between) => {
    const { plan, why } = planned(pair(first, second, between), { cull: false });
    expect(plan.merges).toEqual([]);
    expect(why('blended', 'merge')).toContain(veto);
  });

  test('is vetoed where the version between them is a root', () => {
    const graph = graphOf([render('a', { clear: ['canvas'] }), render('b', { load: ['canvas'] })]);
    expect(merges(graph)).toEqual([['a', 'b']]);
    expect(merges({ ...graph, roots: [{ ...graph.roots[0], position: 1 }, ...graph.roots] })).toEqual([]);
  });

  test('leaves other layers, and other frames, alone', () => {
    const layers = graphOf(
      [render('a', { clear: ['map[0:1]'] }), render('b', { load: ['map[1:2]'] }), present('map')],
      {
        resources: { map: { size: [64, 64, 2] } },
      },
    );
    expect(merges(layers)).toEqual([]);
    expect(merges(graphOf([render('paint', { load: ['paper'] })], { frames: 2 }))).toEqual([]);
  });
});

describe('sort', () => {
  const draws = (second) =>
    graphOf(
      [
        upload('set 1', { overwrite: ['uniforms'] }),
        render('draw 1', { read: ['uniforms'], clear: ['a'] }),
        upload('set 2', { overwrite: [second] }),
        render('draw 2', { read: [second], clear: ['b'] }),
        present('a', 'b'),
      ],
      { resources: buffers },
    );

  test('gathers uploads ahead of a submit', () => {
    const { order, plan } = planned(draws('other'));
    expect(order).toEqual(['set 1', 'set 2', 'draw 1', 'draw 2', 'present']);
    expect(plan.submits).toEqual([[1, 3, 4]]);
    expect(planned(draws('other'), { sort: false }).plan.submits).toEqual([[1], [3, 4]]);
  });

  test('an upload that would overtake a reader still splits the submit', () => {
    const { plan, why } = planned(draws('uniforms'));
    expect(plan.submits).toEqual([[1], [3, 4]]);
    expect(why('draw 2', 'groups')).toBe('starts a new submit: the upload "set 2" stands before it');
  });

  test('puts independent work between a dispatch and the pass that waits for it', () => {
    const graph = graphOf([
      compute('simulate', { overwrite: ['particles'], ms: 1 }),
      render('sprites', { read: ['particles'], clear: ['color'], ms: 1 }),
      render('shadows', { clear: ['depth'], ms: 1 }),
      present('color', 'depth'),
    ]);
    expect(planned(graph).order).toEqual(['simulate', 'shadows', 'sprites', 'present']);
    expect(planned(graph, { async: 'off' }).order).toEqual(['simulate', 'sprites', 'shadows', 'present']);
  });
});

describe('tighten', () => {
  const changes = (passes, options, resources) =>
    planned(graphOf(passes, { resources }), options).plan.attachmentChanges;
  const scene = render('scene', { clear: ['color', 'depth'] });

  test('discards what nothing reads, and stores the rest', () => {
    expect(changes([scene, present('color')])).toEqual([{ pass: 0, slot: 'depth', store: 'discard' }]);
    expect(changes([scene, present('color', 'depth')])).toEqual([]);
    expect(changes([scene, present('color')], { tighten: false })).toEqual([]);
    expect(changes([scene, present('color')], {}, { depth: { root: 'untouched' } })).toEqual([]);
  });

  test('keeps the aspects of one texture apart', () => {
    const passes = [render('mask', { clear: ['depth[0:1]', 'depth[1:2]'] }), present('depth[0:1]')];
    const resources = { depth: { format: 'depth24plus-stencil8' } };
    expect(changes(passes, {}, resources)).toEqual([{ pass: 0, slot: 'stencil', store: 'discard' }]);
  });

  test('clears what holds only zeros', () => {
    const passes = [
      render('a', { clear: ['color'], discard: ['color'] }),
      render('b', { load: ['color'] }),
      present('color'),
    ];
    expect(changes(passes)).toEqual([{ pass: 1, slot: 0, load: 'clear' }]);
  });

  test('a merged run discards in its last pass only', () => {
    const passes = [scene, render('glass', { load: ['color', 'depth'] }), present('color')];
    expect(changes(passes)).toEqual([{ pass: 1, slot: 'depth', store: 'discard' }]);
  });
});

test.each([
  [{ target: 'console' }, 'The target option is "console", not one of webgpu, desktop, tiler.'],
  [{ recordingGroups: 0 }, 'The recordingGroups option is 0, not a whole number from 1 up.'],
  [{ forceCull: [9] }, 'The options name pass 9, which the graph does not have.'],
  [{ resourceFlags: { 9: {} } }, 'The options name resource 9, which the graph does not have.'],
  [{ times: { 0: NaN } }, 'The time of pass 0 is NaN, not a number of milliseconds.'],
])('refuses the options %j', (options, message) => {
  expect(() => compile(graphOf([present()]), options)).toThrow(new InputError(message));
});

test.each(['webgpu', 'desktop', 'tiler'])('an empty graph gives an empty plan for %s', (target) => {
  expect(planned(graphOf([]), { target }).plan).toMatchObject({ order: [], groups: [], timeline: { frameMs: 0 } });
});
