import { defineConfig } from 'vitest/config';

const MINUTE = 60_000;

export default defineConfig({
  test: {
    // Software WebGPU uses every core, so more files at once would only take turns.
    maxWorkers: 2,
    hookTimeout: 3 * MINUTE,
    projects: [
      { extends: true, test: { name: 'unit', include: ['tests/unit/**/*.test.js'], testTimeout: 2 * MINUTE } },
      { extends: true, test: { name: 'browser', include: ['tests/browser/**/*.test.js'], testTimeout: 4 * MINUTE } },
      {
        extends: true,
        test: {
          name: 'bench',
          include: ['tests/bench/**/*.bench.js'],
          testTimeout: 10 * MINUTE,
          execArgv: ['--expose-gc'],
          fileParallelism: false,
        },
      },
    ],
  },
});
