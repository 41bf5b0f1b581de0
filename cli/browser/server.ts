/** WebGPU needs a secure context, and modules need HTTP, so local files are served on loopback. */

import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';

const TYPES: { readonly [extension: string]: string } = {
  '.html': 'text/html; charset=utf-8',
  '.htm': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.mjs': 'text/javascript',
  '.css': 'text/css',
  '.json': 'application/json',
  '.map': 'application/json',
  '.wasm': 'application/wasm',
  '.wgsl': 'text/plain; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.jpg': 'image/jpeg',
  '.webp': 'image/webp',
  '.mp4': 'video/mp4',
  '.webm': 'video/webm',
};

export interface LocalServer extends Disposable {
  readonly origin: string;
}

/** Maps the path of a request to a file, or to none. */
export type Routes = (path: string) => string | undefined;

/** The files within a folder. The page is untrusted, so hidden files such as `.env` stay out of its reach. */
export function folderRoutes(root: string): Routes {
  return (path) => {
    const parts = path.split(/[/\\]/);
    if (parts.some((part) => part.startsWith('.') && part !== '.pnpm' && part !== '.vite')) return undefined;
    return join(root, ...parts, path.endsWith('/') ? 'index.html' : '');
  };
}

/** With no route, `/` is an empty page. */
export async function serve(routes: Routes): Promise<LocalServer> {
  const server = createServer(async (request, response) => {
    try {
      // Another site's name that resolves to loopback must not make these files its own.
      if (!/^(127\.0\.0\.1|localhost):\d+$/.test(request.headers.host ?? '')) return response.writeHead(403).end();
      const path = decodeURIComponent(new URL(request.url ?? '/', 'http://localhost').pathname);
      const file = routes(path);
      if (file === undefined && path === '/') return response.writeHead(200, { 'content-type': TYPES['.html'] }).end();
      const stats = file === undefined ? null : await stat(file);
      if (file === undefined || !stats?.isFile()) return response.writeHead(404).end();
      const type = TYPES[extname(file).toLowerCase()] ?? 'application/octet-stream';
      response.writeHead(200, { 'content-type': type, 'content-length': stats.size });
      return await pipeline(createReadStream(file), response);
    } catch {
      return response.headersSent ? response.destroy() : response.writeHead(404).end();
    }
  });
  await new Promise<void>((resolve, reject) => server.once('error', reject).listen(0, '127.0.0.1', resolve));
  return {
    origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    [Symbol.dispose]() {
      server.close();
      server.closeAllConnections();
    },
  };
}
