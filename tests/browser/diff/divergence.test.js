import { beforeAll, expect, test } from 'vitest';
import { capturePage } from '../../support/capturing.js';
import { useChromium } from '../../support/chromium.js';
import { fileOf } from '../../support/files.js';
import { captureFrame } from '../../support/frames.js';

const rig = useChromium();
const capture = (query = '', skip = 2) => capturePage(rig, `/tests/pages/diff/index.html?${query}`, { watch: 1, skip });
let page;
let good;

beforeAll(async () => {
  [page, good] = [await rig.open('/', { keep: true }), await capture()];
});

async function compare(a, b, options = {}) {
  const urls = await Promise.all([a, b].map(async (side) => rig.server.offer(await fileOf(side))));
  return page.evaluate(`(async () => {
    const { compareCaptures } = await import('/capture/replay/divergence.ts');
    const { readCapture } = await import('/core/pgcap/read.ts');
    const read = async (url) => readCapture(await (await fetch(url)).blob());
    const [a, b] = await Promise.all(${JSON.stringify(urls)}.map(read));
    return compareCaptures(a, ${a === b ? 'a' : 'b'}, ${JSON.stringify(options)});
  })()`);
}

const labels = (entries) => entries.map(({ label }) => label);

test('an unchanged still scene has no differences, though its targets swap and its clock runs', async () => {
  const diff = await compare(good, await capture('', 3), { times: true });
  expect(diff).toMatchObject({ verdict: 'identical', added: [], removed: [], changed: [], firstDivergence: null });
  expect(labels(diff.times.passes)).toEqual(expect.arrayContaining(['Scene', 'Tonemap']));
  expect((await compare(good, good, { frames: [0, 1] })).verdict).toBe('identical');
});

test('a changed uniform is named through its struct', async () => {
  const diff = await compare(good, await capture('exposure=0.5'));
  expect(diff.summary).toBe('`params.exposure` 1.0 → 0.5 in Tonemap');
  expect(diff.firstDivergence).toMatchObject({ label: 'Tonemap', resource: 'canvas', extent: { differing: 64 * 36 } });
  expect(labels(diff.changed)).toEqual(['Tonemap']);
});

test.each([
  ['radius=15', 'Scene', /fragment shader `Scene` changed/, ['Blur', 'Tonemap']],
  ['paint=0', 'Scene', /`paint` is uploaded with other contents/, ['Blur', 'Tonemap']],
  ['gain=0.5', 'Meter', /`params.gain` 1.0 → 0.5/, ['Tonemap']],
])('%s diverges in %s, and the rest is folded under it', async (query, label, cause, followers) => {
  const { divergences, changed } = await compare(good, await capture(query));
  expect(labels(divergences)).toEqual([label]);
  expect(labels(changed)).toEqual([label]);
  expect(divergences[0].causes[0]).toMatch(cause);
  expect(labels(divergences[0].consequences)).toEqual(followers);
});

test.each([
  ['grain', 'Blur', /comes from the added pass `grain`/],
  ['overlay', 'overlay', /was added/],
])('an inserted %s pass is one change', async (inserted, label, cause) => {
  const diff = await compare(good, await capture(`insert=${inserted}`));
  expect(diff).toMatchObject({ added: [inserted], removed: [], changed: [], divergences: [{ label }] });
  expect(diff.firstDivergence.causes[0]).toMatch(cause);
});

test('a small change is within a tolerance, and beyond a smaller one', async () => {
  const nearly = await capture('gain=0.99');
  expect((await compare(good, nearly, { tolerance: 0.02 })).verdict).toBe('identical');
  const { firstDivergence } = await compare(good, nearly, { tolerance: 0.005 });
  expect(firstDivergence.extent.examples).toEqual(['`metered[1]` 1.0 → 0.99']);
});

test('two frames of one capture differ by what the page animates', async () => {
  const fading = await capture('fade');
  const { firstDivergence } = await compare(fading, fading, { frames: [0, 1] });
  expect(firstDivergence.causes[0]).toMatch(/^`params.exposure` 0.33333334 → 0.25/);
});

test('a race is unstable, and no difference', async () => {
  const race = await captureFrame(rig, 'race');
  expect(await compare(race, { ...race })).toMatchObject({ verdict: 'unstable', differs: false });
});

test('a side that cannot be replayed leaves the diff incomplete', async () => {
  const broken = {
    ...good,
    objects: good.objects.map((object) => (object.label === 'levels' ? { ...object, size: 4 } : object)),
  };
  expect(await compare(broken, broken)).toMatchObject({ verdict: 'incomplete', replayed: false });
});
