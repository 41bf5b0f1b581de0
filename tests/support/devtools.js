/**
 * The built extension in a real Chromium, with its panel in the real devtools.
 *
 *   const rig = useDevtools();
 *   const tab = await rig.open(SCENES.example, { keep: true });
 *   await tab.capture();
 *   await tab.showView('Graph');
 *   await tab.screenshots('graph');
 */

import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { afterAll, afterEach, beforeAll } from 'vitest';
import { devtoolsLaunchOptions, enableSite, loadExtension, showPanel, until } from '../../cli/browser/devtools.ts';
import { buildExtension } from '../../scripts/build-extension.js';
import { launchOptions } from './chromium.js';
import { serveRepository } from './server.js';

/** Screenshots are slow on a software GPU, so they are taken only where this names a folder for them. */
const SHOTS = process.env.PASSGRAPH_SHOTS;

/** Panel sizes. The narrowest and the lowest are those of docked devtools. */
export const DOCKS = { roomy: [1280, 720], narrow: [500, 720], low: [1280, 300] };

/**
 * One browser and one server for a test file. Tabs close after each test, unless opened with `keep`.
 * `prepare(folder)` may change the built extension before it is loaded. With `branded` the browser ignores
 * `--load-extension`, as Google Chrome does.
 */
export function useDevtools({ args = [], prepare, branded = false } = {}) {
  const opened = [];
  let folder;
  let profiles = 0;

  async function launch() {
    const extension = join(folder, 'chrome');
    const devtools = devtoolsLaunchOptions(extension);
    const flags = devtools.args.filter((flag) => !branded || !flag.startsWith('--load-extension'));
    rig.profile = join(folder, `profile-${profiles}`);
    rig.context = await chromium.launchPersistentContext(rig.profile, {
      ...devtools,
      ...launchOptions([...flags, '--window-size=1600,1000', ...args]),
      viewport: null,
      colorScheme: null,
    });
    rig.context.setDefaultTimeout(60_000);
    await loadExtension(rig.context, extension);
  }

  const rig = {
    /** Opens a path of the repository, or a URL, with the panel showing. */
    async open(path = '/', { enable = true, hookWorkers = false, keep = false } = {}) {
      const url = path.startsWith('/') ? rig.server.url(path) : path;
      if (enable) await enableSite(rig.context, url, { hookWorkers });
      const page = await rig.context.newPage();
      if (!keep) opened.push(page);
      await page.goto(url);
      const tab = driveTab(page, await showPanel(rig.context, page));
      await repeatLostClicks(tab.panel);
      await tab.resize(...DOCKS.roomy);
      return tab;
    },
    /** Starts the browser again, on the same profile unless told otherwise. */
    async restart({ newProfile = false } = {}) {
      opened.length = 0;
      await rig.context.close();
      if (newProfile) profiles++;
      await launch();
    },
  };

  beforeAll(async () => {
    folder = await mkdtemp(join(tmpdir(), 'passgraph-devtools-'));
    [rig.server] = await Promise.all([serveRepository(), buildExtension(folder)]);
    await prepare?.(join(folder, 'chrome'));
    await launch();
  });
  afterEach(async ({ task }) => {
    const frames = task.result?.state === 'fail' ? rig.context.pages().flatMap((page) => page.frames()) : [];
    for (const panel of frames.filter((frame) => frame.url().endsWith('/panel.html'))) {
      console.error('The panel showed:', await panel.innerText('body', { timeout: 5000 }).catch(() => 'no answer'));
    }
    await Promise.all(opened.splice(0).map((page) => page.close()));
  });
  afterAll(async () => {
    await Promise.all([rig.context?.close(), rig.server?.close()]);
    await rm(folder, { recursive: true, force: true, maxRetries: 3 });
  });
  return rig;
}

/** The panel is a frame of another process. A busy browser can route a click past it, and Playwright cannot tell. */
async function repeatLostClicks(panel) {
  await panel.evaluate(() => {
    globalThis.clicksSeen = 0;
    addEventListener('click', () => globalThis.clicksSeen++, true);
  });
  const seen = () => panel.evaluate(() => globalThis.clicksSeen).catch(() => NaN);
  const click = panel.click.bind(panel);
  panel.click = (selector, options) =>
    until(`A click on ${selector}`, async () => {
      const before = await seen();
      await click(selector, options);
      const arrived = (await seen()) !== before;
      if (!arrived) console.warn(`A click on ${selector} did not reach the panel.`);
      return arrived;
    });
}

/** `page` is the inspected page, `devtools` the devtools window and `panel` our frame in it. */
function driveTab(page, { devtools, panel }) {
  const tab = {
    page,
    devtools,
    panel,
    button: (name) => panel.getByRole('button', { name, exact: true }).first(),
    /** The tabs move when a count appears on one, which can take a click from under the pointer. */
    async showView(title) {
      const view = panel.getByRole('tab', { name: new RegExp(`^${title}`) });
      await until(`The ${title} view`, async () => {
        await view.click();
        return (await view.getAttribute('aria-selected')) === 'true';
      });
    },
    /** Calls `run(host, argument)` in the panel, with the extension's `Host`. */
    withHost: async (run, argument) => (await panel.evaluateHandle('passgraphHost')).evaluate(run, argument),
    pageState: () => tab.withHost(({ page }) => new Promise((resolve) => page.state(resolve)())),
    entries: () =>
      tab.withHost(
        ({ library }) =>
          new Promise((resolve) => {
            const end = library.entries((entries) => {
              end();
              resolve(
                entries.map((entry) => ({ ...entry, thumbnail: entry.thumbnail && { width: entry.thumbnail.width } })),
              );
            });
          }),
      ),

    /** Clicks Capture, and waits until the capture is stored and open. It rejects with the panel's error. */
    capture: () => untilStored(() => tab.button('Capture').click()),

    /** Imports a file's path or bytes, and waits until it is stored and open. */
    importFile: (file, name = 'imported.pgcap') =>
      untilStored(async () => {
        const [chooser] = await Promise.all([devtools.waitForEvent('filechooser'), tab.button('Import').click()]);
        const mimeType = 'application/octet-stream';
        await chooser.setFiles(typeof file === 'string' ? file : { name, mimeType, buffer: Buffer.from(file) });
      }),

    /** Changes the devtools' own setting to `light` or `dark`. */
    async setTheme(theme) {
      await devtools.evaluate(`import('./core/common/common.js').then(({ Settings }) =>
        Settings.Settings.instance().moduleSetting('ui-theme').set('${theme === 'dark' ? 'dark' : 'default'}'))`);
      await panel.waitForFunction((wanted) => document.documentElement.dataset.theme === wanted, theme);
    },

    /** Gives the panel itself this size. */
    async resize(width, height) {
      const element = await panel.frameElement();
      await element.evaluate(
        (frame, [w, h]) => {
          frame.style.cssText = `margin: 0; padding: 0; border: 0; width: ${w}px; height: ${h}px`;
          // The top layer is out of reach of the panes that would clip it.
          frame.popover = 'manual';
          frame.togglePopover(true);
        },
        [width, height],
      );
      await panel.waitForFunction(([w, h]) => innerWidth === w && innerHeight === h, [width, height]);
    },

    /** Saves the panel as NAME.png in $PASSGRAPH_SHOTS. */
    async screenshot(name) {
      if (!SHOTS) return;
      await mkdir(SHOTS, { recursive: true });
      await writeFile(join(SHOTS, `${name}.png`), await photograph(devtools, panel));
    },

    /** Saves NAME-dark.png and NAME-light.png, and leaves the theme light. */
    async screenshots(name) {
      for (const theme of SHOTS ? ['dark', 'light'] : []) {
        await tab.setTheme(theme);
        await tab.screenshot(`${name}-${theme}`);
      }
    },
  };

  const entryCount = async () => (await tab.entries()).length;

  async function untilStored(start) {
    const before = await entryCount();
    await start();
    const alert = panel.getByRole('alert').filter({ hasText: /^(Capture|Opening .*) failed/ });
    await until(
      'The stored capture',
      async () => {
        if (await alert.count()) throw new Error(await alert.first().textContent());
        const busy = panel.getByRole('progressbar', { name: /^(Capture|Opening|Saving)/ });
        return (await entryCount()) > before && (await busy.count()) === 0;
      },
      180_000,
    );
  }

  return tab;
}

/** A clipped screenshot resizes the devtools window, and can then wait for ever. So this takes it whole and crops it. */
async function photograph(devtools, panel) {
  await panel.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
  const session = await devtools.context().newCDPSession(devtools);
  const { data } = await session.send('Page.captureScreenshot', { optimizeForSpeed: true });
  await session.detach();
  const cropped = await panel.evaluate(async (png) => {
    const canvas = Object.assign(document.createElement('canvas'), { width: innerWidth, height: innerHeight });
    const whole = await createImageBitmap(new Blob([Uint8Array.fromBase64(png)]));
    canvas.getContext('2d', { willReadFrequently: true }).drawImage(whole, 0, 0);
    return canvas.toDataURL().split(',')[1];
  }, data);
  return Buffer.from(cropped, 'base64');
}
