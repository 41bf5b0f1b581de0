import 'fake-indexeddb/auto';
import { createHash } from 'node:crypto';
import { serialize } from 'node:v8';
import { openDB } from 'idb';
import { expect, test } from 'vitest';
import { DATABASE_NAME } from '../../extension/library/database.ts';
import { openLibrary } from '../../extension/library/library.ts';
import { formatBytes } from '../../core/text.ts';
import { capturePage } from '../support/capturing.js';
import { useChromium } from '../support/chromium.js';
import { scenePath } from '../support/scenes.js';

const rig = useChromium();
const TARGET = 0.1;

/** Every key and value, in the serialization that Chromium stores. */
async function storedBytes() {
  const database = await openDB(DATABASE_NAME);
  const reads = [...database.objectStoreNames].flatMap((name) => [database.getAllKeys(name), database.getAll(name)]);
  return (await Promise.all(reads)).flat().reduce((sum, value) => sum + serialize(value).length, 0);
}

const byHash = ({ blobs }) => new Map(blobs.map((blob) => [createHash('sha1').update(blob).digest('hex'), blob]));

test.each(['example', 'three'])('a second capture of %s in the library', async (name) => {
  globalThis.indexedDB = new IDBFactory();
  const library = openLibrary();
  const capture = (skip) => capturePage(rig, scenePath(name), { skip, ready: 'window.scene?.draw !== undefined' });
  const [first, second] = [await capture(0), await capture(5)];
  await library.save(first, 'first');
  const alone = await storedBytes();
  await library.save(second, 'second');
  const added = (await storedBytes()) - alone;

  const known = byHash(first);
  const changed = [...byHash(second)].reduce((sum, [hash, blob]) => sum + (known.has(hash) ? 0 : blob.length), 0);
  const share = (added - changed) / alone;
  console.log(
    `library ${name}: the first takes ${formatBytes(alone)}; the second adds ${formatBytes(added)}, with ` +
      `${formatBytes(changed)} of changed contents: ${(share * 100).toFixed(2)}% beyond them (target: at most ${TARGET * 100}%)`,
  );
  expect(share).toBeLessThanOrEqual(TARGET);
});
