/** Runs replay jobs in a browser. */

import { randomUUID } from 'node:crypto';
import type { Jobs } from '../../capture/replay/runner.ts';
import { InputError, messageOf } from '../../core/errors.ts';
import type { Arguments } from '../command.ts';
import { shipped } from '../files.ts';
import { showProgress } from '../terminal.ts';
import { FINE_TIMESTAMP_FLAGS } from './flags.ts';
import { launchBrowser } from './launch.ts';
import { serve } from './server.ts';

export interface Gpu extends AsyncDisposable {
  /** Which GPU it is, for the report. */
  readonly name: string;
  /** The URL by which a job finds this file. */
  offer(path: string): string;
  run<K extends keyof Jobs>(job: K, input: Parameters<Jobs[K]>[0]): Promise<Awaited<ReturnType<Jobs[K]>>>;
}

export async function openGpu(args: Arguments): Promise<Gpu> {
  const browser = await launchBrowser(args, { args: FINE_TIMESTAMP_FLAGS });
  const files = new Map([['/runner.js', shipped('runner.js')]]);
  const server = await serve((path) => files.get(path));
  const page = browser.context.pages()[0] ?? (await browser.context.newPage());
  await page.exposeFunction('onProgress', showProgress);
  await page.goto(server.origin);
  return {
    name: browser.gpu,
    offer(path) {
      // Other users of this machine can reach the port, but cannot guess this.
      const url = `/${randomUUID()}`;
      files.set(url, path);
      return url;
    },
    async run(job, input) {
      // As text, a large graph crosses many times faster than as an argument.
      const call = `jobs.${job}(JSON.parse(${JSON.stringify(JSON.stringify(input))}), { onProgress })`;
      const outcome = await page
        .evaluate<{ result: never } | { failure: string }>(
          `import('/runner.js').then(({ jobs }) => ${call})
            .then((result) => ({ result }), (error) => ({ failure: String(error?.message ?? error) }))`,
        )
        .catch((error: unknown) => ({ failure: `The browser ended during the replay: ${messageOf(error)}` }));
      if ('failure' in outcome) throw new InputError(outcome.failure);
      return outcome.result;
    },
    async [Symbol.asyncDispose]() {
      server[Symbol.dispose]();
      await browser.context.close();
    },
  };
}
