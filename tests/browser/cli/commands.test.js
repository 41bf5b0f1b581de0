import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { beforeAll, describe, expect, test } from 'vitest';
import { readCapture } from '../../../core/pgcap/read.ts';
import { expectRefusal, passgraph, useScratch } from '../../support/cli.js';
import { useChromium } from '../../support/chromium.js';
import { passLabels, tinyPage } from '../../support/tiny-page.js';

const rig = useChromium();
const scratch = useScratch();
const example = (query) => `dist/examples/deferred/index.html?size=96x54&${query}`;

async function capture(page, name, ...flags) {
  const result = await passgraph(['capture', page, '-o', scratch(name), '--json', ...flags]);
  expect(result).toMatchObject({ status: 0, stderr: '' });
  return result.json;
}

describe('on the example', () => {
  const DEAD = scratch('dead.pgcap');
  let captured;
  beforeAll(async () => (captured = await capture(example('dead&still'), 'dead.pgcap')));

  test('capture takes the default window, and says which GPU ran it', async () => {
    expect(captured).toMatchObject({ frames: 2, watch: 8, gaps: [], gpu: expect.stringMatching(/software|hardware/) });
    expect((await readCapture(readFileSync(DEAD))).meta.firstFrame).toBe(10);
  });

  test('analyze culls the dead pass, keeps the history, and proves the fix at its place in the source', async () => {
    const { passes, findings } = (await passgraph(['analyze', DEAD, '--prove', '--json'])).json;
    const fates = (label) => passes.filter((pass) => pass.label === label).map(({ culled }) => culled);
    expect(fates('debug normals')).toEqual([true, true]);
    expect(fates('temporal AA')).toEqual([false, false]);
    const dead = findings.find(({ rule }) => rule === 'dead-pass');
    expect(dead.proof).toBe('identical');
    expect(dead.locations[0].url).toMatch(/\.ts$/);
  });

  test('verify finds it identical, also with measured times', async () => {
    const { status, json } = await passgraph(['verify', DEAD, '--measure', '--json']);
    expect({ status, ...json }).toMatchObject({ status: 0, verdict: 'identical', sameAdapter: true, violations: [] });
    expect(json.runs.slice(0, 3).map(({ name }) => name)).toEqual(['recorded', 'repeat', 'plan']);
    expect(json.runs.filter(({ comparedBytes }) => !(comparedBytes > 0))).toEqual([]);
    expect(json.cost.after.allocatedBytes).toBeLessThan(json.cost.before.allocatedBytes);
  });

  test('verify --force-cull on a needed pass names the output that differs', async () => {
    const { status, stdout } = await passgraph(['verify', DEAD, '--force-cull', 'UI', '--images', scratch('images')]);
    expect(status).toBe(1);
    expect(stdout).toMatch(/^Different: /);
    expect(stdout).toMatch(/First at "UI".*cull phase/);
    expect(stdout).toMatch(/\(canvas, frame 1\): [\d,]+ of 5,184 texels differ/);
    const png = readFileSync(/Wrote (.*\.png)/.exec(stdout)[1]);
    const size = await (
      await rig.open()
    ).evaluate(async (bytes) => {
      const { width, height } = await createImageBitmap(new Blob([bytes]));
      return [width, height];
    }, new Uint8Array(png));
    expect(size).toEqual([96, 54]);
  });

  test('debug pins the planted NaN and the planted invalid pass', async () => {
    await capture(example('nan&invalid'), 'faults.pgcap', '--from-start', '--frames', '1', '--watch', '1');
    const { status, json } = await passgraph(['debug', scratch('faults.pgcap'), '--json']);
    expect(status).toBe(0);
    expect(json.firstNonFinite).toMatchObject({ label: 'lighting', resource: 'lit colour' });
    expect(json.firstError).toMatchObject({ label: 'lens flare', message: expect.stringMatching(/usage/) });
    expect(json.steps).toContainEqual(expect.objectContaining({ label: 'tonemap', ms: expect.any(Number) }));
    expect((await passgraph(['verify', scratch('faults.pgcap')])).status).toBe(3);
  });

  test('diff passes an unchanged page, and names a changed uniform', async () => {
    await capture(example('dead&still'), 'same.pgcap');
    await capture(example('dead&still&exposure=2'), 'bright.pgcap');
    const same = await passgraph(['diff', DEAD, scratch('same.pgcap'), '--json']);
    expect(same).toMatchObject({ status: 0, json: { added: [], removed: [], changed: [], firstDivergence: null } });
    const { status, json } = await passgraph(['diff', DEAD, scratch('bright.pgcap'), '--json']);
    expect(status).toBe(1);
    expect(json.firstDivergence).toMatchObject({ label: 'tonemap', causes: [expect.stringMatching(/exposure.*→ 2/)] });
  });

  test('the HTML export replays from a file', async () => {
    await passgraph(['export', DEAD, '--format', 'html', '-o', scratch('report.html')]);
    const page = await rig.open();
    const requests = [];
    page.on('request', (request) => requests.push(new URL(request.url()).protocol));
    await page.goto(`file://${scratch('report.html')}`);
    await page.getByRole('button', { name: 'Verify', exact: true }).first().click();
    await page.getByText('identical').first().waitFor();
    await page.getByRole('tab', { name: /Findings/ }).click();
    await page.getByText('debug normals').first().waitFor();
    expect(requests.filter((protocol) => protocol.startsWith('http'))).toEqual([]);
  });
});

describe('capture', () => {
  test.each([
    ['a page that draws once', () => tinyPage({ draw: 'once', frames: 1 }), 'once'],
    ['a worker', () => tinyPage({ worker: 'in worker' }), 'in worker'],
    [
      'a frame of another site',
      () => tinyPage({ embed: rig.server.crossOriginUrl(tinyPage({ draw: 'inner' })) }),
      'inner',
    ],
    [
      'a page with a strict policy',
      () => tinyPage({ draw: 'strict', header: "Content-Security-Policy:default-src 'none'; script-src 'self'" }),
      'strict',
    ],
  ])('records %s', async (_, path, label) => {
    await capture(rig.server.url(path()), 'tiny.pgcap');
    expect(passLabels(await readCapture(readFileSync(scratch('tiny.pgcap'))))).toContain(label);
  });

  describe.concurrent('says why there is nothing to record', () => {
    const refused = async (page, cause) => {
      expectRefusal(await passgraph(['capture', page, '-o', scratch('none.pgcap'), '--timeout', '6']), cause);
      expect(existsSync(scratch('none.pgcap'))).toBe(false);
    };

    test.each([
      ['no WebGPU', () => rig.server.url(tinyPage()), /WebGPU/],
      ['WebGL', () => rig.server.url(tinyPage({ webgl: 1 })), /WebGL/],
      ['no submit', () => rig.server.url(tinyPage({ idle: 1 })), /submit/],
      ['no such page', () => rig.server.url('/absent.html'), /did not load: HTTP 404/],
      ['a missing script', () => 'tests/pages/cli/broken.html', /could not load .*absent.js/],
      ['an endless loop', () => 'tests/pages/cli/stuck.html', /stopped responding/],
    ])('%s', (_, page, cause) => refused(page(), cause));

    test.each([
      ['hangs up', (request) => request.socket.destroy(), /did not load: net::ERR_/],
      ['never answers', () => {}, /did not load: no answer in 6 s/],
    ])('a server that %s', async (_, handler, cause) => {
      const server = createServer(handler);
      await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
      await refused(`http://127.0.0.1:${server.address().port}/`, cause).finally(() => server.close());
    });
  });
});
