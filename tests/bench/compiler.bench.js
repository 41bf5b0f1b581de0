import { GCProfiler } from 'node:v8';
import { beforeAll, describe, expect, test } from 'vitest';
import { checkPlan } from '../../core/checker/check.ts';
import { graphToJson } from '../../core/graph/json.ts';
import { reconstruct } from '../../core/graph/reconstruct.ts';
import { formatBytes, formatMs } from '../../core/text.ts';
import { useChromium } from '../support/chromium.js';
import { randomGraph } from '../support/graphs.js';
import { sceneCapture, SCENES } from '../support/scenes.js';
import { against, bundled, median, timeInTurn } from '../support/timing.js';

const TARGETS = ['webgpu', 'desktop', 'tiler'];
const SIZES = [100, 1000, 10_000];

let compile;
let createPlanCache;

beforeAll(async () => {
  ({ compile } = await bundled('core/compiler/compile.ts'));
  ({ createPlanCache } = await bundled('core/compiler/cache.ts'));
});

/** All that a compile allocates, freed or not, which bounds its peak. */
function allocatedBy(work) {
  globalThis.gc();
  const profiler = new GCProfiler();
  const before = process.memoryUsage();
  profiler.start();
  work();
  const { statistics } = profiler.stop();
  const after = process.memoryUsage();
  const used = ({ heapStatistics }) => heapStatistics.usedHeapSize + heapStatistics.externalMemory;
  const freed = statistics.reduce((sum, { beforeGC, afterGC }) => sum + used(beforeGC) - used(afterGC), 0);
  return freed + after.heapUsed + after.external - before.heapUsed - before.external;
}

function tightness(graph) {
  const { placed, lowerBound } = compile(graph, { target: 'webgpu' }).memory;
  return placed / lowerBound;
}

/** A parse, a compile for each target, and a cache hit on an equal graph that is built anew. */
function timeGraph(build, rounds) {
  const graph = build();
  const [text, twin, cache] = [graphToJson(graph), build(), createPlanCache()];
  const plan = cache.compile(graph);
  expect(cache.compile(twin)).toBe(plan);
  expect(checkPlan(graph, plan)).toEqual([]);
  const compiles = TARGETS.map((target) => [target, () => compile(graph, { target })]);
  return timeInTurn(
    { parse: () => JSON.parse(text), ...Object.fromEntries(compiles), hit: () => cache.compile(twin) },
    rounds,
  );
}

describe('random graphs', () => {
  test('placed bytes against the peak of live bytes', () => {
    const lines = SIZES.map((passes) => {
      const seeds = passes > 1000 ? 11 : 31;
      const ratios = Array.from({ length: seeds }, (_, seed) => tightness(randomGraph(seed, { passes })));
      return `${passes} passes, ${seeds} graphs: median ${against(median(ratios), 1.05)}, worst ${Math.max(...ratios).toFixed(3)}×`;
    });
    console.log(lines.join('\n'));
  });

  test('time, growth and the cache', () => {
    const lines = [];
    let smaller;
    for (const passes of SIZES) {
      const graph = randomGraph(1, { passes });
      const ms = timeGraph(() => randomGraph(1, { passes }), passes > 1000 ? 11 : 61);
      const bytes = {};
      lines.push(
        `${passes} passes: JSON.parse ${formatMs(ms.parse)}, cache hit ${against(ms.hit / ms.desktop, 0.1)} of a compile`,
      );
      for (const target of TARGETS) {
        bytes[target] = median([0, 1, 2].map(() => allocatedBy(() => compile(graph, { target }))));
        const figures = [`${formatMs(ms[target])} and ${formatBytes(bytes[target])}`];
        if (passes === 1000) figures.push(`against the parse ${against(ms[target] / ms.parse, 10)}`);
        if (smaller) {
          figures.push(`growth in time ${against(ms[target] / smaller.ms[target], 20)}`);
          figures.push(`in memory ${against(bytes[target] / smaller.bytes[target], 20)}`);
        }
        lines.push(`  ${target}: ${figures.join(', ')}`);
      }
      smaller = { ms, bytes };
    }
    console.log(lines.join('\n'));
  });
});

describe('captures', () => {
  const rig = useChromium();

  test('placed bytes, time and the cache', async () => {
    const [lines, ratios] = [[], []];
    for (const name of Object.keys(SCENES)) {
      const capture = await sceneCapture(rig, name);
      const graph = reconstruct(capture);
      const ms = timeGraph(() => reconstruct(capture), 201);
      ratios.push(tightness(graph));
      lines.push(
        `${name}, ${graph.passes.length} passes: placed ${ratios.at(-1).toFixed(3)}× the peak, compile ${formatMs(ms.desktop)} ` +
          `or ${(ms.desktop / ms.parse).toFixed(1)}× the parse, cache hit ${against(ms.hit / ms.desktop, 0.1)}`,
      );
    }
    lines.push(`placed bytes: median ${against(median(ratios), 1.05)}, worst ${Math.max(...ratios).toFixed(3)}×`);
    console.log(lines.join('\n'));
  });
});
