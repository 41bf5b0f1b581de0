import { expect, test } from 'vitest';
import { FIXTURES } from '../../pages/record/fixtures.js';
import { passesOf, passLabels } from '../../support/capture-reading.js';
import { capturePage } from '../../support/capturing.js';
import { useFirefox } from '../../support/firefox.js';
import { fixtureRuns } from '../../support/fixture-runs.js';
import { compareMethodTable } from '../../support/method-table.js';
import { verifyCapture } from '../../support/replaying.js';

const rig = useFirefox();
const run = fixtureRuns(rig);

async function expectIdentical(capture) {
  expect([capture.gaps, capture.errors]).toEqual([[], []]);
  const verification = await verifyCapture(rig, capture);
  expect(verification.verdict, JSON.stringify(verification)).toBe('identical');
}

test('the method table has every method of Firefox', async () => {
  expect((await compareMethodTable(await rig.open())).unlisted).toEqual([]);
});

test.each(Object.keys(FIXTURES))('%s: the page notices nothing, and the replay is identical', async (name) => {
  const { seen, capture } = await run(name, 'late');
  expect(seen).toEqual((await run(name, 'bare')).seen);
  await expectIdentical(capture);
});

test.each(['exceptions', 'rejections', "errors in the page's own scopes", 'usage that only the recorder added'])(
  '%s: the page notices nothing',
  async (name) => {
    // Firefox tells a listener of each message once. Errors that a capture hands on are not held back.
    const { seen } = await run(name, 'late');
    expect({ ...seen, uncaptured: [...new Set(seen.uncaptured)] }).toEqual((await run(name, 'bare')).seen);
  },
);

test('an error is pinned to its pass, with its call site', async () => {
  const { capture } = await run('an invalid pass among valid ones', 'late');
  const [error] = capture.errors;
  expect(error.seq).toBe(passesOf(capture.frames)[1].seq);
  expect(capture.sites[error.site][0]).toMatchObject({
    functionName: 'renderTo',
    url: expect.stringMatching(/kit\.js$/),
  });
});

test('animation frames keep the submits that follow an await', async () => {
  const capture = await capturePage(rig, '/tests/pages/record/loops.html?awaiting', {
    ready: 'globalThis.drawn > 1',
    watch: 1,
  });
  const firstLabels = passLabels(capture.frames).map((labels) => [labels.length, labels[0].split(' ')[0]]);
  expect(firstLabels).toEqual([
    [4, 'first'],
    [4, 'first'],
  ]);
  await expectIdentical(capture);
});
