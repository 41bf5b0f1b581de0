import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { checkPlan } from '../../../core/checker/check.ts';
import { compile } from '../../../core/compiler/compile.ts';
import { randomGraph, seededRandom } from '../../support/graphs.js';

const TARGETS = ['webgpu', 'desktop', 'tiler'];
const ON = ['sort', 'cull', 'merge', 'tighten', 'reduceFences', 'alias', 'split', 'batch'];
const OFF = ['lendImported', 'aliasFences', 'doubleBuffer'];

/** PROPERTY_RUNS=20 tries twenty times as many cases. */
const holds = (runs, ...parts) =>
  fc.assert(fc.property(...parts), { seed: 4, numRuns: runs * Number(process.env.PROPERTY_RUNS ?? 1) });

const seeds = fc.noBias(fc.nat(2 ** 30));
const shapes = (most) =>
  fc.record({ seed: seeds, passes: fc.integer({ min: 6, max: most }), frames: fc.integer({ min: 1, max: 3 }) });
const switches = fc.record({
  ...Object.fromEntries(ON.map((name) => [name, fc.constantFrom(true, true, false)])),
  ...Object.fromEntries(OFF.map((name) => [name, fc.boolean()])),
  async: fc.constantFrom('auto', 'manual', 'off'),
  placement: fc.constantFrom('best-fit', 'buckets'),
  recordingGroups: fc.integer({ min: 1, max: 6 }),
});

/** Some resources are imported although each frame overwrites them, which gives them memory to lend. */
function graphFor({ seed, ...size }) {
  const graph = randomGraph(seed, size);
  const resources = graph.resources.map((each) => ((each.id + seed) % 9 === 0 ? { ...each, transient: false } : each));
  return { ...graph, resources };
}

/** Flags put work on the other queues in ways that `auto` never would. */
function randomFlags({ passes, resources }, seed) {
  const random = seededRandom(seed);
  const some = (list, choices) =>
    Object.fromEntries(
      list.map(({ id }) => [id, choices[Math.floor(random() * choices.length)]]).filter(([, flags]) => flags),
    );
  const async = { queue: 'async' };
  return {
    passFlags: some(passes, [
      async,
      async,
      async,
      { queue: 'graphics' },
      { priority: 'high' },
      { neverCull: true },
      null,
      null,
    ]),
    resourceFlags: some(resources, [
      { imported: true },
      { extracted: true },
      { untracked: true },
      ...Array(21).fill(null),
    ]),
  };
}

function compiled(shape, options, flagged = true) {
  const graph = graphFor(shape);
  return { graph, plan: compile(graph, { ...options, ...(flagged && randomFlags(graph, shape.seed)) }) };
}

/** Which passes end before which start, from the queues and the given fences alone. Plans here have under 32 passes. */
function orderedPairs({ order, queueOf }, fences) {
  const [before, lastOn] = [new Map(), new Map()];
  for (const pass of order) {
    const direct = fences.filter(({ wait }) => wait === pass).map(({ signal }) => signal);
    if (lastOn.has(queueOf[pass])) direct.push(lastOn.get(queueOf[pass]));
    before.set(
      pass,
      direct.reduce((bits, other) => bits | before.get(other) | (1 << other), 0),
    );
    lastOn.set(queueOf[pass], pass);
  }
  return [...before.values()].join();
}

function* subsets(items, size, from = 0) {
  if (size === 0) yield [];
  else
    for (let at = from; at < items.length; at++)
      for (const rest of subsets(items, size - 1, at + 1)) yield [items[at], ...rest];
}

describe.each(TARGETS)('on random graphs for %s', (target) => {
  test('the checker accepts the plan under any switches and flags', () => {
    holds(150, shapes(70), switches, fc.boolean(), (shape, options, flagged) => {
      const { graph, plan } = compiled(shape, { ...options, target }, flagged);
      expect(checkPlan(graph, plan)).toEqual([]);
      const { recorded, pooled, placed, lowerBound } = plan.memory;
      expect(lowerBound).toBeLessThanOrEqual(placed);
      expect(plan.poolBytes).toBeLessThanOrEqual(placed);
      if (plan.doubleBuffered.length === 0) expect(pooled).toBeLessThanOrEqual(recorded);
    });
  });

  test('the timeline keeps every fence and edge', () => {
    holds(30, shapes(70), switches, (shape, options) => {
      const { plan } = compiled(shape, { ...options, target });
      const timed = new Map(plan.timeline.passes.map((each) => [each.pass, each]));
      const early = (from, start) => start < timed.get(from).end - 1e-9;
      expect(plan.fences.filter(({ signal, wait }) => early(signal, timed.get(wait).start))).toEqual([]);
      const lastStage = (pass) => timed.get(pass).fragmentStart ?? timed.get(pass).start;
      expect(plan.edges.filter(({ from, to }) => early(from, lastStage(to)))).toEqual([]);
    });
  });

  test('the checker misses no barrier that is taken out', () => {
    let removed = 0;
    holds(8, shapes(24), switches, (shape, options) => {
      const { graph, plan } = compiled(shape, { ...options, target });
      plan.barriers.forEach((barrier, index) => {
        const renumber = (batch) => batch.barriers.filter((at) => at !== index).map((at) => (at > index ? at - 1 : at));
        const batches = plan.batches.map((batch) => ({ ...batch, barriers: renumber(batch) }));
        const broken = { ...plan, barriers: plan.barriers.toSpliced(index, 1), batches };
        expect(checkPlan(graph, broken), JSON.stringify(barrier)).not.toEqual([]);
        removed++;
      });
    });
    expect(removed).toBeGreaterThan(100);
  });

  test('the checker misses no two live resources that are made to overlap', () => {
    let overlapped = 0;
    holds(8, shapes(20), (shape) => {
      const { graph, plan } = compiled(shape, { target }, false);
      const at = (pass) => plan.order.indexOf(pass);
      const placed = plan.lifetimes.filter(({ resource }) => !plan.onTile.includes(resource));
      const placementOf = ({ resource }) => plan.placements.find((each) => each.resource === resource);
      for (const [a, b] of subsets(placed, 2)) {
        // The later one begins while the earlier holds contents that it will still use.
        if (a.resource === b.resource || !(at(a.first) <= at(b.first) && at(b.first) <= at(a.last))) continue;
        const [large, small] = [placementOf(a), placementOf(b)].sort((x, y) => y.size - x.size);
        const placements = plan.placements.map((each) => (each === small ? { ...small, offset: large.offset } : each));
        expect(checkPlan(graph, { ...plan, placements })).not.toEqual([]);
        const sharedObjects = [{ resources: [a.resource, b.resource], bytes: large.size }];
        expect(checkPlan(graph, { ...plan, sharedObjects })).not.toEqual([]);
        overlapped++;
      }
    });
    expect(overlapped).toBeGreaterThan(30);
  });
});

describe.each(['desktop', 'tiler'])('on random graphs for the queues of %s', (target) => {
  test('the checker misses no fence that is taken out', () => {
    let removed = 0;
    holds(25, shapes(30), switches, (shape, options) => {
      const { graph, plan } = compiled(shape, {
        ...options,
        target,
        async: 'auto',
        reduceFences: true,
        aliasFences: false,
      });
      plan.fences.forEach((fence, index) => {
        expect(
          checkPlan(graph, { ...plan, fences: plan.fences.toSpliced(index, 1) }),
          JSON.stringify(fence),
        ).not.toEqual([]);
        removed++;
      });
    });
    expect(removed).toBeGreaterThan(50);
  });

  test('no fewer fences, between any passes, order just what the edges order', () => {
    let searched = 0;
    holds(60, shapes(9), (shape) => {
      const { plan } = compiled({ ...shape, frames: 1 }, { target, async: 'manual', merge: false, cull: false });
      const wanted = orderedPairs(
        plan,
        plan.edges.map(({ from, to }) => ({ signal: from, wait: to })),
      );
      expect(orderedPairs(plan, plan.fences)).toBe(wanted);
      if (plan.fences.length === 0 || plan.fences.length > 4) return;
      const possible = [...subsets(plan.order, 2)]
        .filter(([a, b]) => plan.queueOf[a] !== plan.queueOf[b])
        .map(([signal, wait]) => ({ signal, wait }));
      // A smaller set that would do could be filled up to this size with fences of the plan.
      for (const fewer of subsets(possible, plan.fences.length - 1)) {
        if (orderedPairs(plan, fewer) === wanted) throw new Error(`${JSON.stringify(fewer)} would do.`);
      }
      searched++;
    });
    expect(searched).toBeGreaterThan(20);
  });

  test('auto never models slower than off, and often faster', () => {
    let faster = 0;
    holds(100, shapes(120), switches, (shape, options) => {
      const graph = graphFor(shape);
      const ms = (async) => compile(graph, { ...options, target, async, aliasFences: false }).timeline.frameMs;
      const [auto, off] = [ms('auto'), ms('off')];
      expect(auto).toBeLessThanOrEqual(off);
      if (auto < off) faster++;
    });
    expect(faster).toBeGreaterThan(25);
  });

  test('aliasing adds no fence unless it is asked to', () => {
    holds(30, shapes(60), (shape) => {
      expect(compiled(shape, { target }).plan.fences).toEqual(compiled(shape, { target, alias: false }).plan.fences);
    });
  });
});

test('compiling changes nothing in the graph, and gives the same plain data each time', () => {
  holds(20, shapes(40), switches, fc.constantFrom(...TARGETS), (shape, options, target) => {
    const { graph, plan } = compiled(shape, { ...options, target });
    expect(graph).toEqual(graphFor(shape));
    expect(JSON.parse(JSON.stringify(plan))).toEqual(compile(graph, plan.options));
  });
});
