import { describe, expect, test } from 'vitest';
import { BufferUsage, TextureUsage } from '../../../core/capture/usage.ts';
import { analysisOf } from '../../../core/results/analysis.ts';
import { compute, copy, graphOf, render } from '../../support/graphs.js';
import { planned } from './planned.js';

const IMAGE = 256 * 256 * 4;

/** a → b → c → canvas: `a` is dead before `c` is born. */
const chain = (resources, { third = {}, frames = 1 } = {}) =>
  graphOf(
    [
      compute('first', { overwrite: ['a'] }),
      compute('second', { read: ['a'], overwrite: ['b'] }),
      compute('third', { read: ['b'], overwrite: ['c'], ...third }),
      render('present', { read: ['c'], clear: ['canvas'] }),
    ],
    { resources, frames },
  );

function overlap({ placements }, first, second) {
  const [a, b] = [first, second].map((id) => placements.find(({ resource }) => resource === id));
  return a.heap === b.heap && a.offset < b.offset + b.size && b.offset < a.offset + a.size;
}

describe('aliasing', () => {
  test('reuses an object and its place in the heap, behind an aliasing barrier', () => {
    const { plan, id } = planned(chain());
    expect(plan.sharedObjects).toEqual([{ resources: [id.a, id.c], bytes: IMAGE }]);
    expect(overlap(plan, id.a, id.c)).toBe(true);
    expect(plan.memory).toEqual({ recorded: 3 * IMAGE, pooled: 2 * IMAGE, placed: 2 * IMAGE, lowerBound: 2 * IMAGE });
    expect(plan.barriers.filter(({ kind }) => kind === 'aliasing')).toMatchObject([
      { resource: id.c, before: id.third },
    ]);
    expect(planned(chain(), { alias: false }).plan.memory).toMatchObject({ pooled: 3 * IMAGE, placed: 3 * IMAGE });
  });

  const TRANSIENT = TextureUsage.RENDER_ATTACHMENT | TextureUsage.TRANSIENT_ATTACHMENT;
  const srgb = { viewFormats: ['rgba8unorm-srgb'] };
  test.each([
    ['formats', { c: { format: 'r32float' } }],
    ['sizes', { a: { bytes: 512 }, c: { bytes: 256 } }],
    ['view formats', { c: srgb }],
    ['usages under a view format', { a: { ...srgb, usage: TextureUsage.STORAGE_BINDING }, c: srgb }],
    ['binding dimensions', { a: { size: [64, 64, 6], textureBindingViewDimension: 'cube' }, c: { size: [64, 64, 6] } }],
    ['transient-attachment bits', { c: { usage: TRANSIENT } }],
  ])('resources with other %s share a heap, but no object', (_, resources) => {
    const { plan, id } = planned(chain(resources));
    expect(plan.sharedObjects).toEqual([]);
    expect(overlap(plan, id.a, id.c)).toBe(true);
  });

  test.each([
    ['on another device', { a: { device: 1 } }],
    ['untracked', { a: { flags: { untracked: true } } }],
    ['extracted', { a: { flags: { extracted: true } } }],
    ['perhaps a bake', { a: { root: 'untouched' } }],
    ['mappable', { a: { bytes: 256, usage: BufferUsage.MAP_WRITE }, c: { bytes: 256 } }],
    ['still bound, though not read', {}, { bound: ['a'] }],
  ])('a resource that is %s shares nothing', (_, resources, third) => {
    const { plan, id } = planned(chain(resources, { third }));
    expect(plan.sharedObjects).toEqual([]);
    expect(overlap(plan, id.a, id.c)).toBe(false);
  });

  test('an imported resource is left out of the heaps and the totals', () => {
    const { plan } = planned(chain(), { resourceFlags: { 0: { imported: true } } });
    expect(plan.placements.map(({ resource }) => resource)).toEqual([1, 2]);
    expect(plan.memory.recorded).toBe(2 * IMAGE);
  });

  test('clears a tenant that counts on zeros, in each frame', () => {
    const resources = { a: { bytes: 1024 }, c: { bytes: 1024, transient: true } };
    const graph = chain(resources, { third: { overwrite: ['c[0:256]'] }, frames: 2 });
    const { plan, id } = planned({ ...graph, roots: graph.roots.filter(({ kind }) => kind === 'canvas') });
    expect(plan.clears).toEqual([2, 6].map((before) => ({ resource: id.c, before })));
  });

  test('lifetimes that follow each other only in the linear order do not share, unless fences may be added', () => {
    const flags = { queue: 'async' };
    const graph = graphOf([
      compute('make', { overwrite: ['a'], flags }),
      compute('use', { read: ['a'], overwrite: ['b'], flags }),
      render('draw', { clear: ['c'] }),
      render('present', { read: ['b', 'c'], clear: ['canvas'] }),
    ]);
    const free = planned(graph);
    expect([overlap(free.plan, free.id.a, free.id.c), free.fences]).toEqual([false, ['use > present']]);
    const fenced = planned(graph, { aliasFences: true });
    expect([overlap(fenced.plan, free.id.a, free.id.c), fenced.fences]).toEqual([true, ['use > draw']]);
  });

  test('sizes are aligned, and buckets round them to powers of two', () => {
    const graph = chain({ a: { bytes: 100 }, b: { bytes: 3 << 16 }, c: { bytes: 100 } });
    const sizes = (options) => planned(graph, options).plan.heaps.map(({ bytes }) => bytes);
    expect(sizes()).toEqual([4 << 16]);
    expect(sizes({ placement: 'buckets' })).toEqual([4 << 16, 1 << 16]);
  });

  test('an imported resource lends its memory while its contents are dead, when asked', () => {
    const graph = graphOf(
      [
        compute('resolve', { read: ['history'], overwrite: ['result'] }),
        compute('blur', { read: ['result'], overwrite: ['scratch'] }),
        render('present', { read: ['scratch'], clear: ['canvas'] }),
        copy('save', { read: ['result'], overwrite: ['history'] }),
      ],
      { frames: 2 },
    );
    expect(planned(graph).plan.memory.placed).toBe(2 * IMAGE);
    const { plan, id } = planned(graph, { lendImported: true });
    expect(plan.memory.placed).toBe(IMAGE);
    expect(plan.heaps).toContainEqual({ bytes: IMAGE, lender: id.history });
    expect(overlap(plan, id.history, id.scratch)).toBe(true);
  });

  test('the first tenant of a lender takes its memory over from the frame before', () => {
    const { plan, id } = planned(chain({ c: { transient: false } }), { lendImported: true });
    const takeovers = plan.barriers.filter(({ kind }) => kind === 'aliasing').map(({ resource }) => resource);
    expect(takeovers).toEqual([id.a, id.c]);
  });

  test('the pool follows the peak of the last frames', () => {
    const frame = (index) => [
      render('scene', { clear: index === 0 ? ['color', 'extra'] : ['color'] }),
      render('present', { read: index === 0 ? ['color', 'extra'] : ['color'], clear: ['canvas'] }),
    ];
    const poolBytes = (poolFrames) => planned(graphOf(frame, { frames: 3 }), { poolFrames }).plan.poolBytes;
    expect([poolBytes(3), poolBytes(2)]).toEqual([2 * IMAGE, IMAGE]);
  });

  test('on a tiler, an attachment that is never loaded or stored takes no memory', () => {
    const graph = graphOf([
      render('opaque', { clear: ['canvas', 'depth'] }),
      render('glass', { load: ['canvas', 'depth'] }),
    ]);
    const { plan, id } = planned(graph, { target: 'tiler' });
    expect([plan.onTile, plan.memory.placed]).toEqual([[id.depth], 0]);
    expect(planned(graph, { target: 'tiler', merge: false }).plan.onTile).toEqual([]);
    expect(planned(graph, { target: 'desktop' }).plan.onTile).toEqual([]);
  });

  test('thousands of resources that are alive at once still compile, and the large ones share', () => {
    const names = Array.from({ length: 2100 }, (_, index) => `uniforms ${index}`);
    const graph = graphOf(
      [
        compute('fill', { overwrite: [...names, 'a'] }),
        compute('second', { read: ['a'], overwrite: ['b'] }),
        compute('third', { read: ['b'], overwrite: ['c'] }),
        render('present', { read: [...names, 'c'], clear: ['canvas'] }),
      ],
      { resources: Object.fromEntries(names.map((name) => [name, { bytes: 256 }])) },
    );
    const { plan, id, whyResource } = planned(graph);
    expect(overlap(plan, id.a, id.c)).toBe(true);
    expect(whyResource(names.at(-1), 'alias')).toMatch(/among the smallest of thousands/);
  });
});

test('the analysis lists as transient just what its memory figures count', () => {
  const graph = chain();
  const { plan } = planned(graph, { resourceFlags: { 0: { imported: true } } });
  const { resources, memory } = analysisOf(graph, plan);
  expect(resources.filter(({ transient }) => transient).map(({ label }) => label)).toEqual(['b', 'c']);
  expect(memory.recorded).toBe(2 * IMAGE);
});
