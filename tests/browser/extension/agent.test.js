import { beforeAll, describe, expect, test } from 'vitest';
import { agentSource } from '../../../scripts/build-agent.js';
import { useChromium } from '../../support/chromium.js';
import { passLabels, SOON, tinyPage } from '../../support/tiny-page.js';
import { bundled } from '../../support/server.js';

const rig = useChromium();
const ISOLATED = ['Cross-Origin-Opener-Policy:same-origin', 'Cross-Origin-Embedder-Policy:require-corp'];
const policy = (text) => [`Content-Security-Policy:${text}`];

let install;
let cases;

beforeAll(async () => {
  install = `globalThis.agent = (${await agentSource()})({ hookWorkers: true });`;
  cases = await bundled('tests/pages/extension/workers/cases.js', { format: 'iife' });
});

/** Runs a case with and without the agent, and gives the contexts that the agent then lists. */
async function expectUndisturbed(name, header = []) {
  const run = async (initScripts) => {
    const page = await rig.open(tinyPage({ header }), { initScripts });
    return { page, seen: await page.evaluate(`cases.${name}()`) };
  };
  const [bare, hooked] = [await run([cases]), await run([install, cases])];
  expect(hooked.seen).toEqual(bare.seen);
  const contexts = await hooked.page.evaluate('agent.contexts()');
  return { seen: hooked.seen, workers: contexts.filter(({ kind }) => kind === 'worker'), notes: contexts[0].notes };
}

describe('a page sees the same of a hooked worker', () => {
  test.each([
    ['classic', 1],
    ['module', 1],
    ['nested', 2],
    ['revokedBlob', 1],
    ['subclass', 1],
    ['throwing', 1],
    ['throwingModule', 1],
    ['missing', 0],
    ['missingModule', 0],
    ['dataUrl', 0],
  ])('%s', async (name, hooked) => {
    expect((await expectUndisturbed(name)).workers).toHaveLength(hooked);
  });

  test('a message that cannot be cloned throws at the call', async () => {
    expect((await expectUndisturbed('uncloneable')).seen).toBe('DataCloneError');
  });

  test('wasm threads share their memory, and blocked ones do not stall the list', async () => {
    expect((await expectUndisturbed('threads', ISOLATED)).seen).toBe(3);
  });
});

describe('a worker still runs under', () => {
  test.each([
    ['classic', "worker-src 'self'", /Content Security Policy/],
    ['module', "default-src 'self'", /Content Security Policy/],
    ['classic', "script-src 'self' blob:", /would inherit/],
    ['module', "connect-src 'none'", /would inherit/],
    ['trustedUrl', "require-trusted-types-for 'script'; trusted-types page", /Trusted Type/],
  ])('%s: %s', async (name, text, reason) => {
    const { seen, workers, notes } = await expectUndisturbed(name, policy(text));
    expect(seen.answers[0]).toMatchObject({ fetched: 'beside the worker\n', evaluated: 2, ports: 1 });
    expect(workers).toEqual([]);
    expect(notes.join()).toMatch(reason);
  });

  test("a policy of its own that is looser than the page's", async () => {
    expect((await expectUndisturbed('withOwnPolicy', policy("script-src 'self' blob:"))).workers).toEqual([]);
  });

  test('a policy that it shares with the page and that allows blobs, and is hooked', async () => {
    expect((await expectUndisturbed('withSamePolicy', policy("default-src 'self' blob:"))).workers).toHaveLength(1);
  });
});

describe('capturing', () => {
  const captureOf = (page, request) =>
    page.evaluate((given) => agent.capture({ watch: 0, skip: 0, ...given }), request);

  test('finds the worker that submits', async () => {
    const page = await rig.open(tinyPage({ worker: 'in the worker' }), { initScripts: [install] });
    const capture = await captureOf(page);
    expect(passLabels(capture)).toEqual(['in the worker']);
    expect(capture.meta).toMatchObject({ context: 'worker', url: expect.stringMatching(/^http.*drawing\.js$/) });
  });

  test('from page load reaches a worker that does not exist yet', async () => {
    const start = 'globalThis.first = agent.capture({ fromStart: true, watch: 0 })';
    const page = await rig.open(tinyPage({ worker: 'in the worker' }), { initScripts: [install + start] });
    expect((await page.evaluate('first')).meta).toMatchObject({ context: 'worker', firstFrame: 0 });
  });

  test.each(['worker.terminate()', "worker.postMessage({ label: 'close' })"])('fails on %s', async (end) => {
    const page = await rig.open(tinyPage({ worker: 'in the worker' }), { initScripts: [install] });
    await expect
      .poll(() => page.evaluate('agent.contexts().then((all) => all[1]?.activity.submits ?? 0)'), SOON)
      .toBeGreaterThan(0);
    const outcome = page.evaluate(`{
      let hasEnded = false;
      agent.capture({ frames: 5000 }, { onProgress: () => hasEnded || (hasEnded = true, ${end}) });
    }`);
    await expect(outcome).rejects.toThrow('The worker ended during the capture.');
    expect(await page.evaluate('agent.contexts()')).toHaveLength(1);
  });
});
