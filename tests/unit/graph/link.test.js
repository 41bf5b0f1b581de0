import fc from 'fast-check';
import { expect, test } from 'vitest';
import { linkPasses, rootWriters } from '../../../core/graph/link.ts';

const access = (mode, start = 0, end = 1, resource = 0) => ({ resource, start, end, mode });
const numbered = (lists) => lists.map((accesses, id) => ({ id, accesses }));
const spell = (edges) =>
  edges.map((e) => `${e.from}>${e.to} r${e.resource} ${e.hazard}${e.flow ? ' flow' : ''}`).sort();

/** The definition, one unit at a time. */
function linkByUnit(passes, roots) {
  const edges = new Map();
  const cells = new Map();
  const cellsOf = ({ resource, start, end }) =>
    Array.from({ length: end - start }, (_, unit) => {
      const key = `${resource}:${start + unit}`;
      return cells.get(key) ?? cells.set(key, { writer: null, readers: new Set() }).get(key);
    });
  const link = (from, to, resource, hazard, flow) => {
    const key = [from, to, resource, hazard].join();
    if (from !== null && from !== to)
      edges.set(key, { from, to, resource, hazard, flow: flow || edges.get(key)?.flow });
  };
  let previous = -1;
  for (const { id, accesses } of passes) {
    for (const root of roots.filter(({ position }) => position > previous && position <= id)) {
      for (const { writer } of cellsOf(root)) for (const cell of cellsOf(root)) cell.readers.add(writer);
    }
    previous = id;
    const inModes = (...modes) => accesses.filter(({ mode }) => modes.includes(mode));
    for (const read of inModes('read', 'readWrite')) {
      for (const cell of cellsOf(read)) {
        link(cell.writer, id, read.resource, 'RAW', true);
        cell.readers.add(id);
      }
    }
    for (const write of [...inModes('write', 'readWrite'), ...inModes('overwrite')]) {
      for (const cell of cellsOf(write)) {
        link(cell.writer, id, write.resource, 'WAW', write.mode !== 'overwrite');
        for (const reader of cell.readers) link(reader, id, write.resource, 'WAR', false);
        Object.assign(cell, { writer: id, readers: new Set() });
      }
    }
  }
  return [...edges.values()];
}

test('an overwrite takes no data from the old version, and a partial write does', () => {
  const passes = numbered([[access('overwrite')], [access('read')], [access('overwrite')], [access('write')]]);
  expect(spell(linkPasses(passes, []))).toEqual(['0>1 r0 RAW flow', '0>2 r0 WAW', '1>2 r0 WAR', '2>3 r0 WAW flow']);
});

test('a root is whole before any part of it is written again', () => {
  const passes = numbered([[access('overwrite', 0, 4)], [access('overwrite', 4, 8)], [access('overwrite', 0, 4)]]);
  const roots = [{ resource: 0, start: 0, end: 8, position: 2 }];
  expect(spell(linkPasses(passes, roots))).toContain('1>2 r0 WAR');
  expect(rootWriters(passes, roots)).toEqual([[0, 1]]);
});

test('any subset of random passes links as the definition says', () => {
  const span = fc
    .tuple(fc.nat(1), fc.nat(12), fc.nat(12))
    .map(([resource, a, b]) => ({ resource, start: Math.min(a, b), end: Math.max(a, b) }));
  const mode = fc.constantFrom('read', 'read', 'overwrite', 'write', 'readWrite');
  const accesses = fc.array(
    fc.tuple(span, mode).map(([range, mode]) => ({ ...range, mode })),
    { maxLength: 4 },
  );
  const root = fc.tuple(span, fc.nat(20)).map(([range, position]) => ({ ...range, position }));
  const lists = fc.array(fc.option(accesses), { maxLength: 20, size: 'max' });
  fc.assert(
    fc.property(lists, fc.array(root, { maxLength: 3 }), (all, roots) => {
      const passes = numbered(all).filter((pass) => pass.accesses);
      expect(spell(linkPasses(passes, roots))).toEqual(spell(linkByUnit(passes, roots)));
    }),
    { seed: 1, numRuns: 500 },
  );
});

test('20,000 ranges of one buffer get one edge each', () => {
  const ranges = (mode) => Array.from({ length: 20_000 }, (_, slot) => access(mode, slot * 256, slot * 256 + 64));
  const passes = numbered([ranges('read'), ...ranges('overwrite').map((write) => [write])]);
  expect(linkPasses(passes, [])).toHaveLength(20_000);
});
