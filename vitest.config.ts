import { defineConfig } from 'vitest/config';

const MINUTE = 60_000;

/** Software WebGPU uses every core, so files that start a browser run one at a time. */
const inBrowser = { fileParallelism: false, hookTimeout: 3 * MINUTE };

export default defineConfig({
  test: {
    projects: [
      { test: { name: 'unit', include: ['tests/unit/**/*.test.js'], testTimeout: MINUTE } },
      { test: { name: 'browser', include: ['tests/browser/**/*.test.js'], testTimeout: 4 * MINUTE, ...inBrowser } },
      {
        test: {
          name: 'bench',
          include: ['tests/bench/**/*.bench.js'],
          testTimeout: 10 * MINUTE,
          execArgv: ['--expose-gc'],
          ...inBrowser,
        },
      },
    ],
  },
});
