import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { analysisOf, checkPlan, compile, findAll, InputError, readCapture, reconstruct } from '../../../core/index.ts';
import { FORMAT_VERSION } from '../../../core/pgcap/format.ts';
import { parseCapture } from '../../../core/pgcap/schema.ts';

/** Each is the example with its dead pass planted, as written by the release that had that version. */
const sample = (version) =>
  readCapture(readFileSync(new URL(`../../samples/version-${version}.pgcap`, import.meta.url)));

function analyze(capture) {
  const graph = reconstruct(capture);
  const plan = compile(graph);
  return { ...analysisOf(graph, plan, findAll({ capture, graph, plan })), violations: checkPlan(graph, plan) };
}

test.each(Array.from({ length: FORMAT_VERSION }, (_, index) => index + 1))(
  'a file of version %i opens',
  async (version) => {
    const { passes, violations } = analyze(await sample(version));
    expect(passes.filter(({ kind, frame }) => kind !== 'upload' && frame === 0)).toHaveLength(21);
    expect(passes.filter(({ culled }) => culled).map(({ label }) => label)).toEqual(['debug normals', 'debug normals']);
    expect(violations).toEqual([]);
  },
);

/** Each place in the value, as its parent and key, grouped by the names on the way to it. */
function placesIn(value, kind = '', places = new Map()) {
  for (const [key, item] of Object.entries(value)) {
    const itemKind = `${kind}/${Array.isArray(value) ? (item?.op ?? item?.type ?? '') : key}`;
    if (!places.has(itemKind)) places.set(itemKind, []);
    places.get(itemKind).push([value, key]);
    if (item && typeof item === 'object' && !ArrayBuffer.isView(item)) placesIn(item, itemKind, places);
  }
  return places;
}

test('a capture with a wrong value in it is analysed or refused, and never crashes or hangs', async () => {
  const whole = await sample(FORMAT_VERSION);
  const capture = { ...whole, frames: whole.frames.slice(0, 1), watch: whole.watch.slice(0, 1) };
  const kinds = [...placesIn(capture).values()];
  const numbers = fc.oneof(fc.nat(200), fc.constantFrom(-1, 0, 1, 1024, 2 ** 31, 2 ** 53 - 1));
  const others = fc.constantFrom(undefined, null, '', 'constructor', 'stencil8', '3d', 'cube', [], {}, true);
  let refused = 0;
  const mutation = fc.noShrink(fc.noBias(fc.tuple(fc.nat(kinds.length - 1), fc.nat(), numbers, others)));
  const numRuns = Number(process.env.FUZZ_RUNS ?? 300);
  fc.assert(
    fc.property(mutation, ([kind, index, number, other]) => {
      const [parent, key] = kinds[kind][index % kinds[kind].length];
      const original = parent[key];
      parent[key] = typeof original === 'number' ? number : other;
      try {
        analyze(parseCapture(capture));
      } catch (error) {
        if (!(error instanceof InputError)) throw new Error(`With ${key}: ${parent[key]}`, { cause: error });
        refused++;
      } finally {
        parent[key] = original;
      }
    }),
    { seed: 11, numRuns },
  );
  expect(refused).toBeGreaterThan(numRuns / 10);
  expect(refused).toBeLessThan(numRuns * 0.9);
});
