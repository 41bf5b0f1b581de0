import { describe, expect, test } from 'vitest';
import { createPlanCache } from '../../../core/compiler/cache.ts';
import { compute, copy, graphOf, randomGraph, render } from '../../support/graphs.js';
import { planned } from './planned.js';

const UNSHARED = { alias: false, async: 'manual' };
const present = (...read) => render('present', { read, clear: ['canvas'] });

describe('barriers', () => {
  const barriers = (passes, resources, options) =>
    planned(graphOf(passes, { resources }), { ...UNSHARED, ...options }).plan.barriers;

  test('go by subresource, and neighbours that change alike share one', () => {
    const passes = [
      render('top', { clear: ['mips[0:1]'] }),
      compute('down', { read: ['mips[0:1]'], overwrite: ['mips[1:2]', 'mips[2:3]'] }),
      present('mips'),
    ];
    expect(barriers(passes, { mips: { mips: 3 } })).toEqual([
      { resource: 0, start: 0, end: 1, kind: 'transition', from: ['color-attachment'], to: ['sampled'], before: 1 },
      { resource: 0, start: 1, end: 3, kind: 'transition', from: ['storage'], to: ['sampled'], before: 2 },
    ]);
  });

  test('stand between dependent dispatches, and not between disjoint ones', () => {
    const storage = (second) =>
      barriers([compute('a', { overwrite: ['data[0:64]'] }), compute('b', second), present('data')], {
        data: { bytes: 128 },
      })
        .filter(({ kind }) => kind === 'storage')
        .map(({ start, end, before }) => [start, end, before]);
    expect(storage({ readWrite: ['data'] })).toEqual([[0, 64, 1]]);
    expect(storage({ overwrite: ['data[64:128]'] })).toEqual([]);
  });

  test('one barrier serves all the reads of a version', () => {
    const passes = [
      render('draw', { clear: ['a'] }),
      copy('grab', { read: ['a'], overwrite: ['b'] }),
      present('a', 'b'),
    ];
    expect(barriers(passes).filter(({ resource }) => resource === 0)).toMatchObject([
      { to: ['sampled', 'copy-source'], before: 1 },
    ]);
  });

  test('an untracked resource gets none', () => {
    expect(barriers([render('draw', { clear: ['a'] }), present('a')], { a: { flags: { untracked: true } } })).toEqual(
      [],
    );
  });

  const spread = graphOf([
    ...['a', 'b', 'c'].map((name) => render(`draw ${name}`, { clear: [name] })),
    present('a', 'b', 'c'),
  ]);

  test('are split where there is a gap, and plain where there is none', () => {
    const halves = (options) => planned(spread, options).plan.barriers.map(({ after, gap }) => [after, gap]);
    expect(halves()).toEqual([
      [0, 2],
      [1, 1],
      [undefined, undefined],
    ]);
    expect(halves({ split: false }).flat()).toEqual(Array(6).fill(undefined));
  });

  test('are batched at each boundary', () => {
    expect(planned(spread).plan.batches).toEqual([
      { pass: 0, side: 'after', barriers: [0] },
      { pass: 1, side: 'after', barriers: [1] },
      { pass: 3, side: 'before', barriers: [0, 1, 2] },
    ]);
    expect(planned(spread, { batch: false }).plan.batches).toHaveLength(5);
  });
});

describe('recording groups', () => {
  const work = (draws) => ({ work: { draws, vertices: 0, invocations: 0, pixels: 0 } });
  const graph = graphOf([
    render('shadows', { clear: ['depth'], ...work(400) }),
    render('gbuffer', { clear: ['albedo'], ...work(300) }),
    render('light', { read: ['depth', 'albedo'], clear: ['hdr'], ...work(50) }),
    render('present', { read: ['hdr'], clear: ['canvas'], ...work(1) }),
  ]);
  const groups = (recordingGroups) => planned(graph, { ...UNSHARED, recordingGroups }).plan.groups;

  test('are balanced by their commands', () => {
    expect(groups(2).map(({ passes }) => passes)).toEqual([[0], [1, 2, 3]]);
    expect([1, 3, 9].map((count) => groups(count).length)).toEqual([1, 3, 4]);
  });

  test('know the state in which they find each span', () => {
    const entries = groups(4)[2].entryStates.map(({ resource, state }) => [graph.resources[resource].label, ...state]);
    expect(entries).toEqual([
      ['depth', 'depth-attachment'],
      ['albedo', 'color-attachment'],
      ['hdr', 'color-attachment'],
    ]);
  });
});

describe('submits', () => {
  test('end with each frame', () => {
    expect(planned(graphOf([present()], { frames: 2 })).plan.submits).toEqual([[0], [1]]);
  });

  test('end before a buffer that is read back is written again', () => {
    const steps = [copy('a', { overwrite: ['result'] }), copy('b', { overwrite: ['result'] })];
    const graph = graphOf(steps, { resources: { result: { bytes: 4, root: 'readback' } } });
    const roots = [{ ...graph.roots[0], position: 1 }, ...graph.roots];
    expect(planned({ ...graph, roots }).plan.submits).toEqual([[0], [1]]);
  });

  test('keep to one device', () => {
    const graph = graphOf([compute('there', { overwrite: ['far'] }), present()], { resources: { far: { device: 1 } } });
    expect(planned(graph, { cull: false }).plan.submits).toEqual([[0], [1]]);
  });
});

describe('the plan cache', () => {
  const graph = randomGraph(3);

  test('gives the same plan for the same topology, whatever the call sites', () => {
    const cache = createPlanCache();
    const next = structuredClone(graph);
    for (const pass of next.passes) pass.site = 7;
    expect(cache.compile(next, { target: 'desktop' })).toBe(cache.compile(graph));
    expect(cache.compile(graph, { merge: false })).not.toBe(cache.compile(graph));
  });

  const drawing = ({ passes }) => passes.find(({ attachments }) => attachments.length > 0);
  test.each([
    ['an access', (changed) => (drawing(changed).accesses.at(-1).mode = 'readWrite')],
    ['a store op', (changed) => (drawing(changed).attachments[0].store = 'discard')],
    ['a binding', (changed) => drawing(changed).boundOnly.push({ resource: 0, start: 0, end: 1, usage: 'sampled' })],
    ['a flag', (changed) => (changed.passes[0].flags = { neverCull: true })],
    ['a time', (changed) => (changed.passes[0].ms = 77)],
    ['a size', (changed) => (changed.resources[0].bytes *= 2)],
    ['a root', (changed) => changed.roots.pop()],
  ])('compiles anew after a change of %s', (_, change) => {
    const cache = createPlanCache();
    const changed = structuredClone(graph);
    change(changed);
    expect(cache.compile(changed)).not.toBe(cache.compile(graph));
  });

  test('is not misled by options that the caller goes on to change', () => {
    const cache = createPlanCache();
    const forceCull = [];
    const before = cache.compile(graph, { forceCull });
    forceCull.push(before.order[0]);
    expect(cache.compile(graph, { forceCull }).order).not.toContain(before.order[0]);
  });

  test('forgets the plan that was used longest ago', () => {
    const cache = createPlanCache(2);
    const [kept, dropped] = ['webgpu', 'tiler'].map((target) => cache.compile(graph, { target }));
    cache.compile(graph, { target: 'webgpu' });
    cache.compile(graph, { target: 'desktop' });
    expect(cache.compile(graph, { target: 'webgpu' })).toBe(kept);
    expect(cache.compile(graph, { target: 'tiler' })).not.toBe(dropped);
  });
});
