// Makes the zips that the Chrome and Firefox stores take, in release/.

import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { buildExtension } from './build-extension.js';
import { ROOT, run } from './prerequisites.js';

const WEB_EXT = join(ROOT, 'node_modules/web-ext/bin/web-ext.js');
const destination = process.argv[2] ?? join(ROOT, 'release');

/** @param {string[]} args */
const webExt = (...args) => run(process.execPath, WEB_EXT, '--no-config-discovery', ...args);

// Its check for a newer web-ext would go to the network.
process.env.NO_UPDATE_NOTIFIER = '1';

const folder = await mkdtemp(join(tmpdir(), 'passgraph-release-'));
try {
  const builds = await buildExtension(folder);
  webExt('lint', '--source-dir', builds.firefox);
  for (const [browser, source] of Object.entries(builds)) {
    const output = ['--artifacts-dir', resolve(destination), '--filename', `passgraph-{version}-${browser}.zip`];
    webExt('build', '--source-dir', source, '--overwrite-dest', ...output);
  }
} finally {
  await rm(folder, { recursive: true, force: true });
}
