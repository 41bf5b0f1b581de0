import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect } from 'vitest';
import { ROOT } from './server.js';

export const CLI = join(ROOT, 'dist/cli.js');

/** Runs a program to its end, whatever its status. */
export function execute(command, args, { env, ...options } = {}) {
  return new Promise((resolve) => {
    const settings = { cwd: ROOT, maxBuffer: 1 << 28, env: { ...process.env, ...env }, ...options };
    execFile(command, args, settings, (error, stdout, stderr) => resolve({ status: error?.code ?? 0, stdout, stderr }));
  });
}

/** Runs the built command. With `--json`, all of its standard output must be one document. */
export async function passgraph(args, options) {
  const result = await execute(process.execPath, [CLI, ...args], options);
  return { ...result, json: args.includes('--json') && result.stdout ? JSON.parse(result.stdout) : undefined };
}

/** Bad input gives status 2, one line that names the cause, and no report. */
export function expectRefusal({ status, stdout, stderr }, cause) {
  expect(stderr).toMatch(cause);
  expect(stderr).toMatch(/^passgraph: (?!Unexpected)[^\n]+\n$/);
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
}

/** Gives paths in a folder that lasts as long as the test file. */
export function useScratch() {
  const folder = mkdtempSync(join(tmpdir(), 'passgraph-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (...parts) => join(folder, ...parts);
}
