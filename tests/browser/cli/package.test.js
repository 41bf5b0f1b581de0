import { cpSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { execute, useScratch } from '../../support/cli.js';
import { ROOT } from '../../support/server.js';

const scratch = useScratch();

async function succeed(cwd, command, ...args) {
  const { status, stdout, stderr } = await execute(command, args, { cwd });
  expect(status, `${command} ${args.join(' ')}\n${stdout}\n${stderr}`).toBe(0);
  return stdout;
}

/** The files of the checkout, without its builds, as the one commit of a repository. */
async function repository() {
  const listed = await succeed(ROOT, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  const paths = listed.split('\0').filter((path) => path && existsSync(join(ROOT, path)));
  for (const path of paths) cpSync(join(ROOT, path), scratch('repository', path));
  const git = (...args) => succeed(scratch('repository'), 'git', '-c', 'user.name=test', '-c', 'user.email=', ...args);
  await git('init', '-q');
  await git('add', '-A');
  await git('commit', '-qm', 'All');
  return `git+file://${scratch('repository')}`;
}

async function tarball() {
  const name = await succeed(ROOT, 'npm', 'pack', '--ignore-scripts', '--silent', '--pack-destination', scratch());
  return scratch(name.trim());
}

const PROGRAM = `
import { readFileSync } from 'node:fs';
import { checkPlan, compile, readCapture, reconstruct } from 'passgraph';
const graph = reconstruct(await readCapture(readFileSync('frame.pgcap')));
console.log(JSON.stringify({ frames: graph.frames, violations: checkPlan(graph, compile(graph)) }));`;

const TYPED = `
import { compile, graphFromJson, type Plan } from 'passgraph/core';
import { capture, toFile } from 'passgraph/page';
export const plan: Plan = compile(graphFromJson('{}'), { target: 'tiler' });
export const file: File = await toFile(await capture({ frames: 1 }));
compile(graphFromJson('{}'), { target: 'vulkan' });`;

test.each([
  ['npm pack', tarball],
  ['a git URL', repository],
])('installed from %s, the package works outside the checkout', { timeout: 480_000 }, async (name, source) => {
  const home = scratch(`user of ${name}`);
  mkdirSync(home);
  writeFileSync(join(home, 'package.json'), '{ "type": "module", "private": true }');
  await succeed(home, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', await source());

  const installed = join(home, 'node_modules/passgraph/dist');
  const extension = ['chrome/manifest.json', 'chrome/panel.js', 'firefox/manifest.json'];
  expect(extension.filter((path) => !existsSync(join(installed, path)))).toEqual([]);
  const bin = join(home, 'node_modules/.bin/passgraph');
  await succeed(home, bin, 'capture', `${installed}/examples/deferred/index.html?size=64x36`, '-o', 'frame.pgcap');
  expect(JSON.parse(await succeed(home, bin, 'verify', 'frame.pgcap', '--json')).verdict).toBe('identical');

  writeFileSync(join(home, 'program.js'), PROGRAM);
  expect(JSON.parse(await succeed(home, process.execPath, 'program.js'))).toEqual({ frames: 2, violations: [] });
  writeFileSync(join(home, 'typed.ts'), TYPED);
  const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--target', 'es2023', '--pretty', 'false'];
  const { stdout } = await execute(join(ROOT, 'node_modules/.bin/tsc'), [...flags, 'typed.ts'], { cwd: home });
  expect(stdout.trim()).toMatch(/^typed.ts\(6,\d+\): error [^\n]*"vulkan"[^\n]*$/);
});
