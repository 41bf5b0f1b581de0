import { intercept, interceptConstructor } from '../intercept.ts';

const LOCATION_PARTS = [
  'href',
  'origin',
  'protocol',
  'host',
  'hostname',
  'port',
  'pathname',
  'search',
  'hash',
] as const;

/** These take a URL as their first argument. */
const CONSTRUCTORS = ['Request', 'Worker', 'WebSocket', 'WebSocketStream', 'WebTransport', 'EventSource'];
const CACHE_METHODS = ['add', 'delete', 'keys', 'match', 'matchAll', 'put'];

/** Makes a worker that started from a blob see, and resolve against, the URL that the page gave. */
export function relocate(href: string): void {
  const base = new URL(href);
  const whereabouts = Object.getPrototypeOf(location);
  for (const part of LOCATION_PARTS) Object.defineProperty(whereabouts, part, { get: () => base[part] });
  intercept(whereabouts, 'toString', () => href);

  const resolve = (url: unknown) => (typeof url === 'string' ? (URL.parse(url, href)?.href ?? url) : url);
  const resolveAt = (args: unknown[], at: number) =>
    args.map((value, index) => (index === at ? resolve(value) : value));
  const rewrite = (owner: object | undefined, name: string, change = (args: unknown[]) => resolveAt(args, 0)) =>
    intercept(owner, name, (original, self, args) => original.apply(self, change(args)));

  rewrite(globalThis, 'fetch');
  rewrite(globalThis, 'importScripts', (args) => args.map(resolve));
  rewrite(XMLHttpRequest.prototype, 'open', (args) => resolveAt(args, 1));
  rewrite(Response, 'redirect');
  rewrite(globalThis.CacheStorage?.prototype, 'match');
  for (const name of CACHE_METHODS) rewrite(globalThis.Cache?.prototype, name);
  rewrite(globalThis.Cache?.prototype, 'addAll', (args) =>
    args.map((urls) => Array.from(urls as Iterable<unknown>, resolve)),
  );
  for (const name of CONSTRUCTORS) interceptConstructor(name, (create, args) => create(...resolveAt(args, 0)));

  const resolveSources = (sources: string) =>
    sources.replace(/url\(\s*(["']?)(.*?)\1\s*\)/g, (_, __, url: string) => `url(${JSON.stringify(resolve(url))})`);
  interceptConstructor('FontFace', (create, args) =>
    create(...args.map((value, index) => (index === 1 && typeof value === 'string' ? resolveSources(value) : value))),
  );
}
