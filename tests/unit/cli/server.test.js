import { mkdirSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { afterAll, expect, test } from 'vitest';
import { folderRoutes, serve } from '../../../cli/browser/server.ts';
import { useScratch } from '../../support/cli.js';

const scratch = useScratch();
mkdirSync(scratch('site'));
for (const name of ['outside.txt', 'site/.env', 'site/index.html', 'site/a b.js']) writeFileSync(scratch(name), name);
const server = await serve(folderRoutes(scratch('site')));
afterAll(() => server[Symbol.dispose]());

const statusOf = (path, headers) =>
  new Promise((resolve) => get(server.origin, { path, headers }, (response) => resolve(response.resume().statusCode)));

test.each([
  ['/', 200],
  ['/a%20b.js', 200],
  ['/missing.js', 404],
  ['/.env', 404],
  ['/../outside.txt', 404],
  ['/..%2foutside.txt', 404],
  ['/%E0%A4%A', 404],
])('the page server answers %s with %i', async (path, status) => expect(await statusOf(path)).toBe(status));

test('the page server answers to no other name', async () => {
  expect(await statusOf('/', { host: 'site.test:80' })).toBe(403);
});
