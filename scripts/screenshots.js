/**
 * Retakes the manual's pictures in docs/images, from the real devtools panel. With `--all` it instead saves every
 * view in both themes, on the example and on a three.js scene, in test-results/screenshots.
 */

import { fileURLToPath } from 'node:url';
import { startVitest } from 'vitest/node';

const root = fileURLToPath(new URL('..', import.meta.url));
const all = process.argv.includes('--all');
const MINUTE = 60_000;

// The tour drives devtools through the tests' own rig, which needs the test runner's hooks.
await startVitest('test', [], {
  root,
  config: false,
  run: true,
  include: ['tests/screenshots/tour.js'],
  testNamePattern: all ? 'every view' : 'the manual',
  env: { PASSGRAPH_SHOTS: root + (all ? 'test-results/screenshots' : 'docs/images') },
  testTimeout: 10 * MINUTE,
  hookTimeout: 3 * MINUTE,
});
