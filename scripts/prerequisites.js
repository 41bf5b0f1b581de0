// Runs on a fresh clone, so it imports no package.

import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { findOnPath, installCommand, isRoot, locateBrowser } from '../cli/browser/locate.js';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

const VULKAN_DRIVERS = '/usr/share/vulkan/icd.d';

/** Debian's packages, each with a way to tell that it, or something as good, is there. */
const PROGRAMS = {
  chromium: () => Boolean(process.env.PASSGRAPH_BROWSER || locateBrowser()),
  'firefox-esr': () => Boolean(findOnPath(['firefox-esr', 'firefox'])),
  'mesa-vulkan-drivers': () =>
    process.platform !== 'linux' ||
    (existsSync(VULKAN_DRIVERS) && readdirSync(VULKAN_DRIVERS).some((name) => name.startsWith('lvp'))),
  graphviz: () => Boolean(findOnPath(['dot'])),
  xvfb: () => process.platform !== 'linux' || Boolean(findOnPath(['Xvfb'])),
};

/**
 * Runs a command in the checkout, and ends this process if it fails.
 *
 * @param {string} command
 * @param {readonly string[]} args
 */
export function run(command, ...args) {
  const shell = process.platform === 'win32' && command !== process.execPath;
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  const { status, error } = spawnSync(command, args, { cwd: ROOT, stdio: 'inherit', shell, env });
  if (error) console.error(`Could not run ${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 2);
}

export function installPackages() {
  const changedAt = (/** @type {string} */ path) => statSync(join(ROOT, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (changedAt('node_modules/.package-lock.json') >= changedAt('package-lock.json')) return;
  console.log('Installing npm packages.');
  // The `prepare` script would build, which the caller does next.
  run('npm', 'ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error');
}

/** @param {readonly (keyof typeof PROGRAMS)[]} names */
export function installPrograms(names) {
  const missing = names.filter((name) => !PROGRAMS[name]());
  if (missing.length === 0) return;
  if (!isRoot() || !findOnPath(['apt-get'])) {
    console.error(`Not installed: ${missing.join(', ')}. Run this, then try again:\n\n  ${installCommand(missing)}\n`);
    process.exit(2);
  }
  console.log(`Running as root, so installing Debian's ${missing.join(', ')} with apt-get.`);
  run('apt-get', 'update', '-qq');
  run(
    'apt-get',
    'install',
    '-y',
    '-qq',
    '-o=Dpkg::Use-Pty=0',
    '--no-install-recommends',
    ...missing,
    'fonts-dejavu-core',
  );
}
