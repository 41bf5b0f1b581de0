import { existsSync } from 'node:fs';
import type { BrowserContext, BrowserType } from 'playwright-core';
import { InputError, messageOf } from '../../core/errors.ts';
import { firstLine } from '../../core/text.ts';
import type { Arguments, Flags } from '../command.ts';
import { HARDWARE_GPU_FLAGS, QUIET_FLAGS, SOFTWARE_GPU_FLAGS } from './flags.ts';
import { installCommand, isRoot, locateBrowser } from './locate.js';
import { serve } from './server.ts';

export const BROWSER_FLAGS: Flags = {
  gpu: { value: 'auto|hardware|software', help: 'which GPU to use (default auto: a real one if there is one)' },
};

export type LaunchOptions = NonNullable<Parameters<BrowserType['launchPersistentContext']>[1]>;

export interface Launched extends AsyncDisposable {
  readonly context: BrowserContext;
  /** Which GPU it runs on, for the report. */
  readonly gpu: string;
}

const SOFTWARE = 'SwiftShader (software)';

/** The device files of Linux's GPU drivers: with none of them, trying is a waste of a launch. */
const GPU_DEVICES = ['/dev/dri', '/dev/nvidiactl', '/dev/dxg'];

/** Starts a browser with a fresh profile unless one is named: on the real GPU where there is one, and on SwiftShader otherwise. */
export async function launchBrowser(args: Arguments, options: LaunchOptions = {}, profile = ''): Promise<Launched> {
  const launched = (context: BrowserContext, gpu: string) => ({
    context,
    gpu,
    [Symbol.asyncDispose]: () => context.close(),
  });
  const wanted = args.choice('gpu', ['auto', 'hardware', 'software']) ?? 'auto';
  const mayHaveGpu = process.platform !== 'linux' || GPU_DEVICES.some((path) => existsSync(path));
  if (wanted === 'hardware' || (wanted === 'auto' && mayHaveGpu)) {
    const context = await launch(HARDWARE_GPU_FLAGS, options, profile);
    const gpu = await hardwareAdapter(context).catch(() => null);
    if (gpu !== null) return launched(context, gpu);
    await context.close();
    if (wanted === 'hardware') throw new InputError('The browser found no hardware GPU for WebGPU.');
  }
  return launched(await launch(SOFTWARE_GPU_FLAGS, options, profile), SOFTWARE);
}

async function launch(gpuFlags: readonly string[], options: LaunchOptions, profile: string): Promise<BrowserContext> {
  const executablePath = locateBrowser();
  if (!executablePath) {
    const chosen = process.env.PASSGRAPH_BROWSER;
    throw new InputError(
      chosen
        ? `PASSGRAPH_BROWSER names ${chosen}, which is not a program.`
        : `No Chrome, Chromium or Edge was found. Set PASSGRAPH_BROWSER to one, or run: ${installCommand(['chromium'])}`,
    );
  }
  // Loaded late, since it takes longer than a whole `analyze`.
  const { chromium } = await import('playwright-core');
  const args = [...gpuFlags, ...QUIET_FLAGS, ...(options.args ?? [])];
  // The browser refuses to keep its sandbox as root. For everyone else it stays on.
  const settings = { ...options, executablePath, args, chromiumSandbox: !isRoot() };
  return chromium.launchPersistentContext(profile, settings).catch((error: unknown) => {
    const log = messageOf(error);
    const cause = /no usable sandbox|sandboxing failed/i.test(log)
      ? 'its sandbox does not work here, and Passgraph does not open pages without it'
      : firstLine(log).replace(/^browserType\.\w+: /, '');
    throw new InputError(`${executablePath} did not start: ${cause}.`);
  });
}

async function hardwareAdapter(context: BrowserContext): Promise<string | null> {
  using server = await serve(() => undefined);
  const page = await context.newPage();
  try {
    await page.goto(server.origin);
    return await page.evaluate(async () => {
      const info = (await navigator.gpu?.requestAdapter())?.info;
      if (!info || info.isFallbackAdapter || info.architecture === 'swiftshader') return null;
      return `${info.description || `${info.vendor} ${info.architecture}`.trim() || 'an unnamed GPU'} (hardware)`;
    });
  } finally {
    await page.close();
  }
}
