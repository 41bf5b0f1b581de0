import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join, normalize } from 'node:path';
import { arrayBuffer } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { bundle } from '../../scripts/bundle.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

const TYPES = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.mjs': 'text/javascript',
  '.ts': 'text/javascript',
  '.tsx': 'text/javascript',
  '.css': 'text/css',
  '.json': 'application/json',
  '.wasm': 'application/wasm',
};

const bundles = new Map();

/** A file of the repository as one script, bundled once for each test file. */
export function bundled(path, options = {}) {
  const key = JSON.stringify([path, options]);
  if (!bundles.has(key)) bundles.set(key, bundle(join(ROOT, path), options));
  return bundles.get(key);
}

/**
 * Serves the repository on loopback. TypeScript files, and scripts asked for with `?bundle`, come
 * bundled. `?header=Name:value` adds a response header. `/` is an empty page.
 */
export async function serveRepository() {
  const routes = new Map();
  const route = (handler) => {
    const path = `/bytes/${routes.size}`;
    routes.set(path, handler);
    return `http://127.0.0.1:${port}${path}`;
  };
  const server = createServer(async (request, response) => {
    const url = new URL(request.url, 'http://localhost');
    if (routes.has(url.pathname)) {
      response.setHeader('access-control-allow-origin', '*');
      return routes.get(url.pathname)(request, response);
    }
    const path = normalize(decodeURIComponent(url.pathname));
    for (const header of url.searchParams.getAll('header')) {
      const [name, ...value] = header.split(':');
      response.setHeader(name, value.join(':'));
    }
    try {
      const needsBundle = /\.tsx?$/.test(path) || url.searchParams.has('bundle');
      const isRoot = url.pathname === '/';
      const body = isRoot ? '<!doctype html>' : await (needsBundle ? bundled(path) : readFile(join(ROOT, path)));
      const type = isRoot ? 'text/html' : (TYPES[extname(path)] ?? 'application/octet-stream');
      response.writeHead(200, { 'content-type': type }).end(body);
    } catch (error) {
      if (error.code !== 'ENOENT') console.error(error);
      response.writeHead(error.code === 'ENOENT' ? 404 : 500).end();
    }
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address();
  return {
    url: (path = '/') => `http://127.0.0.1:${port}${path}`,
    /** The same files on another site. */
    crossOriginUrl: (path = '/') => `http://localhost:${port}${path}`,
    /** A URL from which a page can fetch these bytes. */
    offer: (bytes) => route((_, response) => response.end(bytes)),
    /** A URL to which a page can POST, and a promise of what it sent. */
    receive() {
      let url;
      const bytes = new Promise((resolve) => {
        url = route(async (request, response) => {
          resolve(new Uint8Array(await arrayBuffer(request)));
          response.end();
        });
      });
      return { url, bytes };
    },
    close() {
      server.closeAllConnections();
      return new Promise((resolve) => server.close(resolve));
    },
  };
}
