import { chromium } from 'playwright-core';
import { afterAll, afterEach, beforeAll } from 'vitest';
import { QUIET_FLAGS, SOFTWARE_GPU_FLAGS } from '../../cli/browser/flags.ts';
import { isRoot, locateBrowser } from '../../cli/browser/locate.js';
import { serveRepository } from './server.js';

export function launchOptions(args = []) {
  const executablePath = locateBrowser();
  if (!executablePath) throw new Error('No Chromium was found. `npm test` says how to install one.');
  return { executablePath, chromiumSandbox: !isRoot(), args: [...SOFTWARE_GPU_FLAGS, ...QUIET_FLAGS, ...args] };
}

/** One browser and one server for a test file. Pages close after each test, unless opened with `keep`. */
export function useChromium(args = []) {
  const opened = [];
  const rig = {
    /** `initScripts` run in every frame before the page's own. */
    async open(path = '/', { initScripts = [], keep = false } = {}) {
      const page = await rig.browser.newPage();
      if (!keep) opened.push(page);
      page.setDefaultTimeout(120_000);
      for (const content of initScripts) await page.addInitScript({ content });
      await page.goto(rig.server.url(path));
      return page;
    },
  };
  beforeAll(async () => {
    [rig.server, rig.browser] = await Promise.all([serveRepository(), chromium.launch(launchOptions(args))]);
  });
  afterEach(() => Promise.all(opened.splice(0).map((page) => page.close())));
  afterAll(() => Promise.all([rig.browser?.close(), rig.server?.close()]));
  return rig;
}

/**
 * Calls `run(module, argument)` in the page, with the module that the server bundles from `path`.
 * It stands in for `import()` inside `page.evaluate`, which the test runner would rewrite.
 */
export async function withModule(page, path, run, argument) {
  const module = await page.evaluateHandle(`import(${JSON.stringify(path)})`);
  return module.evaluate(run, argument);
}
