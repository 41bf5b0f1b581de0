import { expect, test } from 'vitest';
import { heapOverlaps, simulateHeaps } from '../../../capture/replay/heaps.ts';
import { earliestOrder, randomOrder } from '../../../capture/replay/orders.ts';
import { sampleOf, withinNoise } from '../../../capture/replay/timing.ts';
import { compile } from '../../../core/compiler/compile.ts';
import { randomGraph } from '../../support/graphs.js';

const twoQueues = {
  queues: [{}, {}],
  order: [0, 1, 2, 3, 4, 5],
  queueOf: [0, 0, 0, 1, 1, 0],
  merges: [[0, 1]],
  fences: [
    { signal: 1, wait: 3 },
    { signal: 3, wait: 5 },
  ],
};

test("a queue's earliest order runs only what it waits for ahead of it", () => {
  expect(earliestOrder({}, twoQueues, 1)).toEqual([0, 1, 3, 4, 2, 5]);
  expect(earliestOrder({}, twoQueues, 0)).toEqual([0, 1, 2, 3, 5, 4]);
});

test('fences that wait for each other do not hang the search', () => {
  const fences = [
    { signal: 4, wait: 2 },
    { signal: 5, wait: 3 },
  ];
  expect(earliestOrder({}, { ...twoQueues, fences }, 0).toSorted()).toEqual(twoQueues.order);
});

test('random orders keep to queues, fences and merges, and differ by seed', () => {
  let varied = 0;
  for (let seed = 0; seed < 40; seed++) {
    const graph = randomGraph(seed, { passes: 30, frames: 2 });
    const plan = compile(graph);
    const order = randomOrder(graph, plan, seed);
    const onQueues = (passes) => plan.queues.map((_, queue) => passes.filter((pass) => plan.queueOf[pass] === queue));
    expect(onQueues(order)).toEqual(onQueues(plan.order));
    expect(plan.fences.filter(({ signal, wait }) => order.indexOf(signal) > order.indexOf(wait))).toEqual([]);
    for (const run of plan.merges) expect(`,${order},`).toContain(`,${run},`);
    expect(randomOrder(graph, plan, seed)).toEqual(order);
    if (`${randomOrder(graph, plan, seed + 1)}` !== `${order}`) varied++;
  }
  expect(varied).toBeGreaterThan(10);
});

const placements = [
  { resource: 0, heap: 0, offset: 0, size: 8 },
  { resource: 1, heap: 0, offset: 4, size: 8 },
  { resource: 2, heap: 0, offset: 8, size: 8 },
  { resource: 3, heap: 1, offset: 0, size: 16 },
];

test('placements overlap only within a heap, and not where they merely touch', () => {
  expect(Object.fromEntries(heapOverlaps(placements))).toEqual({ 0: [1], 1: [0, 2], 2: [1] });
});

test('a neighbour is poisoned once, and again after it has been written', () => {
  const poisoned = [];
  const heaps = simulateHeaps(placements, (resource) => poisoned.push(resource));
  for (const written of [[0], [0], [1], [2]]) {
    heaps.beforeWrites(written);
    heaps.afterWrites(written);
  }
  expect(poisoned).toEqual([1, 0, 2, 1]);
});

test('a change no larger than the spreads is noise', () => {
  const before = sampleOf([10, 9, 11, 50, 8]);
  expect(before).toEqual({ median: 10, spread: 2 });
  expect(withinNoise(before, { median: 7.5, spread: 1 })).toBe(true);
  expect(withinNoise(before, { median: 6, spread: 1 })).toBe(false);
  expect(withinNoise({ median: 10, spread: 0 }, { median: 9.9, spread: 0 })).toBe(true);
});
