import { existsSync, statSync } from 'node:fs';
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Page } from 'playwright-core';
import { InputError, messageOf } from '../../core/errors.ts';
import { firstLine } from '../../core/text.ts';
import type { Flags } from '../command.ts';
import { folderRoutes, serve } from './server.ts';

export const ADDRESS_FLAGS: Flags = {
  root: { value: 'DIR', help: "the folder to serve a local page from (default: the page's own)" },
};

export interface Address extends Disposable {
  readonly url: string;
}

/** A URL as it is, or a local file or folder, with any query, through a server of our own. */
export async function addressOf(target: string, root?: string): Promise<Address> {
  if (/^https?:\/\//i.test(target)) {
    if (!URL.canParse(target)) throw new InputError(`${target} is not a valid URL.`);
    return { url: target, [Symbol.dispose]() {} };
  }
  const [, name = target, query = ''] = existsSync(target) ? [] : (/^([^?#]*)(.*)$/s.exec(target) ?? []);
  const path = resolve(name.startsWith('file:') ? fileURLToPath(name) : name);
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw new InputError(`${target} is neither a file nor a URL that starts with http:// or https://.`);

  const page = stats.isDirectory() ? resolve(path, 'index.html') : path;
  const folder = resolve(root ?? dirname(page));
  const within = relative(folder, page);
  if (within.split(sep)[0] === '..' || isAbsolute(within))
    throw new InputError(`${name} is not within --root ${root}.`);
  const server = await serve(folderRoutes(folder));
  return {
    url: `${server.origin}/${within.split(sep).map(encodeURIComponent).join('/')}${query}`,
    [Symbol.dispose]: server[Symbol.dispose],
  };
}

/** Resolves once the server has answered, since a page may draw long before it has loaded. */
export async function navigate(page: Page, url: string, timeout: number): Promise<void> {
  // An error status with an empty body fails the navigation, under a name that leaves the status out.
  let status = 0;
  page.on('response', (response) => {
    if (response.request().isNavigationRequest() && response.frame() === page.mainFrame()) status = response.status();
  });
  const failure = await page.goto(url, { waitUntil: 'commit', timeout }).then(
    () => null,
    (error: unknown) => {
      if (error instanceof Error && error.name === 'TimeoutError') return `no answer in ${timeout / 1000} s`;
      return /net::\w+/.exec(messageOf(error))?.[0] ?? firstLine(messageOf(error)).replace('page.goto: ', '');
    },
  );
  if (failure || status >= 400)
    throw new InputError(`${url} did not load: ${status >= 400 ? `HTTP ${status}` : failure}.`);
}
