import type { IDBPTransaction } from 'idb';
import type { Capture } from '../../core/capture/capture.ts';
import { InputError } from '../../core/errors.ts';
import { corrupt } from '../../core/pgcap/format.ts';
import type { Task } from '../../core/task.ts';
import type { Library, LibraryEntry } from '../../panels/host.ts';
import { siteOf } from '../../core/capture/site.ts';
import { DATABASE_NAME, openDatabase, STORES, type Database, type Schema } from './database.ts';
import { putTogether, takeApart } from './recipe.ts';

type Transaction = IDBPTransaction<Schema, typeof STORES, 'readwrite'>;

const gone = () => new InputError('That capture is no longer in the library.');

export function openLibrary(): Library {
  const listeners = new Set<(entries: readonly LibraryEntry[]) => void>();
  const otherPanels = new BroadcastChannel(DATABASE_NAME);
  let opened: Promise<Database> | undefined;
  const forget = () => (opened = undefined);
  // A failure is not kept, so that the next action tries again.
  const database = () =>
    (opened ??= openDatabase(forget).catch((error: unknown) => {
      forget();
      throw error;
    }));

  async function publish() {
    // A library that cannot be opened lists as empty. Each action on it gives the cause.
    const entries = await database().then(
      (open) => open.getAll('entries') as Promise<LibraryEntry[]>,
      () => [],
    );
    entries.sort((a, b) => b.createdAt.localeCompare(a.createdAt) || b.id - a.id);
    for (const listener of listeners) listener(entries);
  }

  /** Makes all of the change or none of it, also if the browser dies meanwhile. */
  async function change<T>(write: (transaction: Transaction) => Promise<T>): Promise<T> {
    const transaction = (await database()).transaction(STORES, 'readwrite', { durability: 'strict' });
    let result: T;
    try {
      [result] = await Promise.all([write(transaction), transaction.done]);
    } catch (error) {
      const cause = transaction.error ?? error;
      try {
        transaction.abort();
      } catch {
        // It has aborted itself.
      }
      if (!(cause instanceof DOMException) || cause.name !== 'QuotaExceededError') throw cause;
      throw new InputError(
        'The library is full, so this was not saved. Nothing was deleted. Delete some captures or free disk space.',
      );
    }
    otherPanels.postMessage('changed');
    await publish();
    return result;
  }

  async function save(capture: Capture, name: string, task: Task = {}): Promise<LibraryEntry> {
    const { recipe, pieces } = await takeApart(capture, task);
    const stored = [recipe.manifest, recipe.smallBlobs, ...pieces];
    const entry = {
      name,
      notes: '',
      site: siteOf(capture.meta.url) ?? '',
      createdAt: capture.meta.createdAt,
      bytes: stored.reduce((sum, { length }) => sum + length, 0),
      thumbnail: null,
      baseline: false,
    };
    return change(async (transaction) => {
      const uses = transaction.objectStore('uses');
      for (const [index, hash] of recipe.hashes.entries()) {
        task.signal?.throwIfAborted();
        task.onProgress?.({ stage: 'Saving to the library', done: index, total: pieces.length });
        const count = (await uses.get(hash)) ?? 0;
        // Storing a view would store the whole buffer behind it.
        if (count === 0) await transaction.objectStore('pieces').put(pieces[index]!.slice(), hash);
        await uses.put(count + 1, hash);
      }
      task.signal?.throwIfAborted();
      const id = await transaction.objectStore('entries').add(entry);
      await transaction.objectStore('recipes').add(recipe, id);
      return { ...entry, id };
    });
  }

  async function load(id: number, task: Task = {}): Promise<Capture> {
    const transaction = (await database()).transaction(['recipes', 'pieces']);
    const recipe = await transaction.objectStore('recipes').get(id);
    if (!recipe) throw gone();
    const readPiece = async (hash: string) => {
      const piece = await transaction.objectStore('pieces').get(hash);
      if (!piece) throw corrupt('some of its contents are missing from the library');
      return piece;
    };
    return putTogether(recipe, readPiece, task);
  }

  otherPanels.onmessage = publish;
  return {
    entries(listener) {
      listeners.add(listener);
      void publish();
      return () => listeners.delete(listener);
    },
    save,
    load,
    update: (id, changes) =>
      change(async (transaction) => {
        const entries = transaction.objectStore('entries');
        const entry = await entries.get(id);
        if (!entry) throw gone();
        for (const other of changes.baseline ? await entries.getAll() : []) {
          if (other.baseline && other.site === entry.site) await entries.put({ ...other, baseline: false });
        }
        await entries.put({ ...entry, ...changes });
      }),
    remove: (id) =>
      change(async (transaction) => {
        const uses = transaction.objectStore('uses');
        for (const hash of (await transaction.objectStore('recipes').get(id))?.hashes ?? []) {
          const left = ((await uses.get(hash)) ?? 1) - 1;
          if (left > 0) await uses.put(left, hash);
          else await Promise.all([uses.delete(hash), transaction.objectStore('pieces').delete(hash)]);
        }
        await transaction.objectStore('recipes').delete(id);
        await transaction.objectStore('entries').delete(id);
      }),
  };
}
