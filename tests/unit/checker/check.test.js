import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { checkPlan } from '../../../core/checker/check.ts';
import { compile } from '../../../core/compiler/compile.ts';
import { compute, graphOf, idsOf, render } from '../../support/graphs.js';

const graph = graphOf([
  render('scene', { clear: ['color', 'depth'], ms: 2 }),
  compute('occlusion', { read: ['depth'], overwrite: ['ao'], ms: 2, flags: { queue: 'async' } }),
  render('shadows', { clear: ['depth map'], ms: 2 }),
  render('light', { read: ['color', 'ao', 'depth map'], clear: ['lit'], ms: 1 }),
  render('glow', { load: ['lit'], ms: 1 }),
  render('present', { read: ['lit'], clear: ['canvas'], ms: 1 }),
]);
const id = idsOf(graph);
const plan = compile(graph, { async: 'manual', sort: false, merge: false });
const faults = (changes) =>
  checkPlan(graph, { ...plan, ...changes }).map(({ check, message }) => `${check}: ${message}`);
const placed = (resource) => plan.placements.find((placement) => placement.resource === resource);
const without = (list, unwanted) => list.filter((item) => !unwanted(item));

function culling(pass) {
  const others = (passes) => without(passes, (other) => other === pass);
  return {
    order: others(plan.order),
    queueOf: plan.queueOf.with(pass, null),
    groups: plan.groups.map((group) => ({ ...group, passes: others(group.passes) })),
    submits: plan.submits.map(others),
    barriers: without(plan.barriers, ({ before, after }) => before === pass || after === pass),
  };
}

test('a compiled plan is sound', () => {
  expect(plan.fences).toHaveLength(2);
  expect(faults({})).toEqual([]);
});

describe('a broken plan is refused, by pass and resource', () => {
  test('a missing fence', () => {
    const [violation] = checkPlan(graph, { ...plan, fences: without(plan.fences, ({ wait }) => wait === id.light) });
    expect(violation).toEqual({
      check: 'hazard',
      message: 'RAW hazard on "ao": nothing makes "occlusion" (pass 1) end before "light" (pass 3) starts.',
      passes: [id.occlusion, id.light],
      resources: [id.ao],
    });
  });

  test.each([
    [
      'a wait that can never end',
      { fences: [...plan.fences, { signal: id.present, wait: id.occlusion, value: 2 }] },
      /^deadlock: "occlusion".*waits for "present"/,
    ],
    [
      'a fence value that ends a wait early',
      { fences: [...plan.fences, { signal: id.shadows, wait: id.light, value: 1 }] },
      /^order: The fence value 1 of "shadows"/,
    ],
    ['passes swapped on a queue', { order: [0, 1, 2, 4, 3, 5] }, /^hazard: .* on "lit".*"light".*"glow"/],
    [
      'a render pass on the compute queue',
      { queueOf: plan.queueOf.with(id.glow, plan.queueOf[id.occlusion]) },
      /^order: "glow"/,
    ],
    ['a needed pass culled', culling(id.glow), /^contents: "present".*needs "lit" from "glow".*culled/],
    ['the last pass culled', culling(id.present), /^contents: The canvas output of frame 0 needs "canvas"/],
    [
      'a needed store discarded',
      { attachmentChanges: [{ pass: id.scene, slot: 0, store: 'discard' }] },
      /^contents: "light".*needs "color" from "scene".*no longer stores/,
    ],
    [
      'a needed load cleared',
      { attachmentChanges: [{ pass: id.glow, slot: 0, load: 'clear' }] },
      /^contents: "present".*"lit" from "glow".*no longer loads/,
    ],
    ['unlike passes merged', { merges: [[id.glow, id.present]] }, /^merge: "glow".*"present".*different attachments/],
    [
      'two live resources in one object',
      { sharedObjects: [{ resources: [id.color, id.lit], bytes: 1 }] },
      /^memory: "lit" and "color" overlap in memory/,
    ],
    [
      'an overlap that only the listed order keeps apart',
      { lifetimes: [], placements: [placed(id.depth), { ...placed(id.depth), resource: id['depth map'] }] },
      /^memory: "depth map" and "depth" overlap.*"occlusion".*"shadows"/,
    ],
    ['a place outside its heap', { placements: [{ ...placed(id.ao), offset: 1 << 30 }] }, /^memory: "ao" does not fit/],
    [
      'a missing transition',
      { barriers: without(plan.barriers, ({ resource, before }) => resource === id.lit && before === id.present) },
      /^barrier: "present".*needs "lit" in sampled, but it is in color-attachment/,
    ],
    [
      'a split barrier that begins too early',
      {
        barriers: plan.barriers.map((barrier) =>
          barrier.before === id.present ? { ...barrier, after: id.light } : barrier,
        ),
      },
      /^barrier: The barrier on "lit".*can begin while "glow"/,
    ],
    [
      'a missing ownership transfer',
      {
        barriers: plan.barriers.map((barrier) =>
          barrier.kind === 'ownership' ? { ...barrier, kind: 'transition' } : barrier,
        ),
      },
      /^barrier: .*"depth", which another queue owns/,
    ],
  ])('%s', (_, changes, expected) => {
    expect(faults(changes)).toContainEqual(expect.stringMatching(expected));
  });
});

test('a shared resource that relies on zeros needs its clear', () => {
  const built = graphOf(
    [
      compute('first', { overwrite: ['a'] }),
      compute('second', { read: ['a'], overwrite: ['b'] }),
      compute('scatter', { read: ['b'], write: ['c'] }),
      render('present', { read: ['c'], clear: ['canvas'] }),
    ],
    { resources: { c: { transient: true } } },
  );
  const zeroed = { ...built, roots: built.roots.filter(({ kind }) => kind === 'canvas') };
  const sound = compile(zeroed, { target: 'webgpu' });
  expect(checkPlan(zeroed, sound)).toEqual([]);
  expect(checkPlan(zeroed, { ...sound, clears: [] })[0].message).toMatch(
    /"present".*needs "c", whose memory has since held "a"/,
  );
});

test('the checker takes nothing but types from outside its folder', () => {
  const folder = new URL('../../../core/checker/', import.meta.url);
  const source = readdirSync(folder).map((name) => readFileSync(new URL(name, folder), 'utf8'));
  const outside = source.join('\n').match(/^import [^;]*from '\.\.\/[^;]*/gm);
  expect(outside.length).toBeGreaterThan(0);
  expect(outside.filter((line) => !line.startsWith('import type '))).toEqual([]);
});
