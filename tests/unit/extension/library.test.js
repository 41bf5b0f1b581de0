import 'fake-indexeddb/auto';
import { readFileSync } from 'node:fs';
import { openDB } from 'idb';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { DATABASE_NAME, DATABASE_VERSION } from '../../../extension/library/database.ts';
import { openLibrary } from '../../../extension/library/library.ts';
import { PIECE_BYTES, SMALL_BLOB_BYTES } from '../../../extension/library/recipe.ts';
import { captureHolding, entriesOf, noise } from '../../support/stored.js';

const shared = noise(4096, 1);
const first = captureHolding([shared, noise(2048, 2), noise(16, 3)]);
const second = captureHolding([shared, noise(2048, 4), noise(16, 5)], { createdAt: '2026-02-01T00:00:00.000Z' });

let library;
let channels;

beforeEach(() => {
  globalThis.indexedDB = new IDBFactory();
  channels = [];
  const Channel = BroadcastChannel;
  vi.stubGlobal(
    'BroadcastChannel',
    class extends Channel {
      constructor(name) {
        super(name);
        channels.push(this);
      }
    },
  );
  library = openLibrary();
});

afterEach(() => {
  for (const channel of channels) channel.close();
  vi.unstubAllGlobals();
  vi.restoreAllMocks();
});

async function dump() {
  const database = await openDB(DATABASE_NAME);
  const rows = [...database.objectStoreNames].map(async (name) => {
    const [keys, values] = await Promise.all([database.getAllKeys(name), database.getAll(name)]);
    return [name, keys.map((key, index) => [key, values[index]])];
  });
  const stores = Object.fromEntries(await Promise.all(rows));
  database.close();
  return stores;
}

/** Far quicker to compare than the bytes themselves. */
const comparable = (capture) => ({
  ...capture,
  blobs: capture.blobs.map((blob) => Buffer.from(blob).toString('base64')),
});

test('a capture comes back as it was saved, whatever the sizes of its contents', async () => {
  const sizes = [0, 4, SMALL_BLOB_BYTES - 4, SMALL_BLOB_BYTES, PIECE_BYTES, PIECE_BYTES + 4];
  const capture = captureHolding([...sizes.map(noise), new Uint8Array(3 * PIECE_BYTES)]);
  capture.objects.find(({ type }) => type === 'shaderModule').code = '\ufeff// größe 🎨';
  const { id } = await library.save(capture, 'sizes');
  expect(comparable(await library.load(id))).toEqual(comparable(capture));
});

test('entries are listed newest first, without a read of any contents', async () => {
  await library.save(second, 'second');
  await library.save(first, 'first');
  const reads = ['get', 'getAll', 'openCursor'].map((name) => vi.spyOn(IDBObjectStore.prototype, name));
  expect(await entriesOf(library)).toMatchObject([{ name: 'second', site: 'https://example.test' }, { name: 'first' }]);
  expect(reads.flatMap(({ mock }) => mock.contexts.map(({ name }) => name))).toEqual(['entries']);
});

test('captures share equal contents, which go with their last user', async () => {
  const a = await library.save(first, 'a');
  const alone = (await dump()).pieces.length;
  const b = await library.save(second, 'b');
  expect((await dump()).pieces).toHaveLength(alone + 1);
  await library.remove(a.id);
  await library.remove(a.id);
  expect((await dump()).pieces).toHaveLength(alone);
  expect(await library.load(b.id)).toEqual(second);
  await library.remove(b.id);
  expect(await dump()).toEqual({ entries: [], pieces: [], recipes: [], uses: [] });
  await expect(library.load(b.id)).rejects.toThrow('no longer in the library');
  await expect(library.update(b.id, { name: 'c' })).rejects.toThrow('no longer in the library');
});

test('each site has at most one baseline', async () => {
  const elsewhere = captureHolding([shared], { url: 'https://other.test/' });
  for (const [name, capture] of Object.entries({ elsewhere, first, second })) {
    await library.update((await library.save(capture, name)).id, { baseline: true });
  }
  const baselines = (await entriesOf(library)).filter(({ baseline }) => baseline);
  expect(baselines.map(({ name }) => name)).toEqual(['second', 'elsewhere']);
});

test('a save that is cancelled at any point changes nothing', async () => {
  await library.save(first, 'first');
  const before = await dump();
  let steps = 0;
  await library.remove((await library.save(second, 'count', { onProgress: () => steps++ })).id);
  expect(steps).toBeGreaterThan(4);
  for (let last = 1; last <= steps; last++) {
    const abort = new AbortController();
    let step = 0;
    const onProgress = () => ++step === last && abort.abort(new Error('cancelled'));
    await expect(library.save(second, 'second', { signal: abort.signal, onProgress })).rejects.toThrow('cancelled');
    expect(await dump()).toEqual(before);
  }
});

test('two panels see each other, and may save and delete at once', async () => {
  const other = openLibrary();
  let seen;
  other.entries((entries) => (seen = entries.map(({ name }) => name)));
  const { id } = await library.save(first, 'first');
  await expect.poll(() => seen).toEqual(['first']);
  const [, again, next] = await Promise.all([
    library.remove(id),
    other.save(first, 'again'),
    library.save(second, 'next'),
  ]);
  await expect.poll(() => seen).toEqual(['next', 'again']);
  expect([await library.load(again.id), await other.load(next.id)]).toEqual([first, second]);
});

test('missing contents are named, and the entry can still be deleted', async () => {
  const { id } = await library.save(first, 'first');
  await (await openDB(DATABASE_NAME)).clear('pieces');
  await expect(library.load(id)).rejects.toThrow('contents are missing from the library');
  await library.remove(id);
  expect(await entriesOf(library)).toEqual([]);
});

test('a library that a newer version takes over is left alone', async () => {
  await library.save(first, 'first');
  (await openDB(DATABASE_NAME, DATABASE_VERSION + 1)).close();
  await expect(library.save(second, 'second')).rejects.toThrow('written by a newer Passgraph');
  expect((await dump()).entries).toHaveLength(1);
});

test('the kept sample of database version 1 still opens', async () => {
  const revive = (_, value) =>
    value?.base64 === undefined ? value : new Uint8Array(Buffer.from(value.base64, 'base64'));
  const stores = JSON.parse(readFileSync(new URL('../../samples/library-v1.json', import.meta.url), 'utf8'), revive);
  // The schema is spelled out here, since the product's will move on.
  const database = await openDB('passgraph-library', 1, {
    upgrade(created) {
      created.createObjectStore('entries', { keyPath: 'id', autoIncrement: true });
      for (const name of ['recipes', 'pieces', 'uses']) created.createObjectStore(name);
    },
  });
  for (const [name, rows] of Object.entries(stores)) {
    for (const [key, value] of rows) await database.put(name, value, name === 'entries' ? undefined : key);
  }
  database.close();

  expect(await entriesOf(library)).toMatchObject([
    { id: 2, name: 'second', baseline: false },
    { id: 1, name: 'first', notes: 'The good one', baseline: true },
  ]);
  await library.remove(1);
  const { blobs, objects, frames } = await library.load(2);
  expect(blobs).toEqual([shared, noise(2048, 4), noise(16, 5)]);
  expect(objects.find(({ type }) => type === 'shaderModule').code).toContain('@fragment');
  expect(frames).toHaveLength(2);
  expect((await library.save(first, 'third')).id).toBe(3);
});
