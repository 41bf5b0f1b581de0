import { execFile } from 'node:child_process';
import { mkdtemp, readdir, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import puppeteer from 'puppeteer-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { findOnPath } from '../../../cli/browser/locate.js';
import { showFirefoxPanel } from '../../support/firefox-devtools.js';
import { ROOT, serveRepository } from '../../support/server.js';
import { SOON, tinyPage } from '../../support/tiny-page.js';

const { version } = JSON.parse(await readFile(join(ROOT, 'package.json'), 'utf8'));

let folder;
let output;
let server;
let firefox;

beforeAll(async () => {
  folder = await mkdtemp(join(tmpdir(), 'passgraph-zips-'));
  output = (await promisify(execFile)(process.execPath, ['scripts/release.js', folder], { cwd: ROOT })).stdout;
  server = await serveRepository();
});

afterAll(() => Promise.all([firefox?.close(), server?.close(), rm(folder, { recursive: true, force: true })]));

test('one command makes both zips, and web-ext lint finds no error', async () => {
  expect(output).toMatch(/errors\s+0\s/);
  expect(await readdir(folder)).toEqual(['chrome', 'firefox'].map((name) => `passgraph-${version}-${name}.zip`));
});

test('the manual explains each permission', async () => {
  const { permissions, host_permissions } = JSON.parse(await readFile(join(ROOT, 'manifest.json'), 'utf8'));
  const manual = await readFile(join(ROOT, 'docs/extension.md'), 'utf8');
  expect([...permissions, ...host_permissions].filter((name) => !manual.includes(`\`${name}\``))).toEqual([]);
});

test('the Firefox zip installs, and its panel enables a site, captures and verifies', async () => {
  const executablePath = findOnPath(['firefox-esr', 'firefox']);
  firefox = await puppeteer.launch({
    browser: 'firefox',
    executablePath,
    args: ['--remote-allow-system-access'],
    extraPrefsFirefox: {
      'dom.webgpu.enabled': true,
      'gfx.webgpu.ignore-blocklist': true,
    },
  });
  await firefox.connection.send('webExtension.install', {
    extensionData: { type: 'archivePath', path: join(folder, `passgraph-${version}-firefox.zip`) },
  });
  const [page] = await firefox.pages();
  const embed = server.crossOriginUrl(tinyPage());
  // Headless Firefox crashes when a worker presents with devtools open, also on a site that is not enabled.
  await page.goto(server.url(tinyPage({ embed, worker: 'in the worker', unseen: '' })));
  const hookedFrames = () => Promise.all(page.frames().map((frame) => frame.evaluate('wasHookedFirst')));
  expect(await hookedFrames()).toEqual([false, false]);

  const panel = await showFirefoxPanel(firefox);
  await Promise.all([page.waitForNavigation(SOON), panel.click('Enable on this site')]);
  expect(await hookedFrames()).toEqual([true, true]);

  await panel.click('Capture settings');
  await panel.click('Hook workers');
  await expect.poll(panel.text, SOON).toContain('takes effect when the page reloads');
  await page.reload();
  await expect.poll(panel.text, SOON).toContain('Ready to capture');
  await panel.click('Capture');
  await expect.poll(panel.text, SOON).toContain('in the worker');
  await panel.click('Verify');
  await expect.poll(panel.text, SOON).toContain('identical');
});
