/** The library's IndexedDB database. `docs/extension.md` specifies it. */

import { openDB, type DBSchema, type IDBPDatabase } from 'idb';
import { InputError } from '../../core/errors.ts';
import type { Bytes } from '../../core/pgcap/bytes.ts';
import type { LibraryEntry } from '../../panels/host.ts';

export const DATABASE_NAME = 'passgraph-library';
export const DATABASE_VERSION = 1;

/** Where the parts of a capture are. A part is a list of indices into `hashes`, whose pieces are joined. */
export interface Recipe {
  readonly hashes: readonly string[];
  /** The deflated JSON of a `Manifest` with no shader text. */
  readonly manifest: Bytes;
  /** The pieces of the manifest's shaders, in order. */
  readonly shaders: readonly Part[];
  /** The blobs too small to be worth a hash, end to end and deflated. */
  readonly smallBlobs: Bytes;
  /** The pieces of each other blob. */
  readonly largeBlobs: readonly Part[];
}

export type Part = readonly number[];

export interface Schema extends DBSchema {
  entries: { key: number; value: Omit<LibraryEntry, 'id'> & { readonly id?: number } };
  recipes: { key: number; value: Recipe };
  /** By SHA-256. */
  pieces: { key: string; value: Bytes };
  /** How many recipes use each piece. It stands apart so that counting reads no contents. */
  uses: { key: string; value: number };
}

export type Database = IDBPDatabase<Schema>;

export const STORES = ['entries', 'recipes', 'pieces', 'uses'] as const;

/** `onClosed` is called if the connection ends, as when a newer version wants the database. */
export async function openDatabase(onClosed: () => void): Promise<Database> {
  try {
    const database: Database = await openDB<Schema>(DATABASE_NAME, DATABASE_VERSION, {
      upgrade(created) {
        created.createObjectStore('entries', { keyPath: 'id', autoIncrement: true });
        for (const name of ['recipes', 'pieces', 'uses'] as const) created.createObjectStore(name);
      },
      blocking() {
        database.close();
        onClosed();
      },
      terminated: onClosed,
    });
    return database;
  } catch (error) {
    if (!(error instanceof DOMException)) throw error;
    if (error.name !== 'VersionError') throw new InputError(`The library could not be opened: ${error.message}`);
    throw new InputError('The library was written by a newer Passgraph. Update the extension to use it.');
  }
}
