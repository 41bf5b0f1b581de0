import { openDB, type DBSchema, type IDBPDatabase } from 'idb';
import type { SiteSettings } from '../panels/host.ts';

export interface SiteRecord extends SiteSettings {
  readonly site: string;
  /** The other origins seen in the site's frames, oldest first. */
  readonly embeds: readonly string[];
  readonly mutedRules: readonly string[];
}

interface Schema extends DBSchema {
  sites: { key: string; value: SiteRecord };
}

const DEFAULTS = { enabled: false, hookWorkers: false, embeds: [], mutedRules: [] };

let opened: Promise<IDBPDatabase<Schema>> | undefined;

/** IndexedDB needs no permission, where `browser.storage` does. */
function database() {
  return (opened ??= openDB<Schema>('passgraph-settings', 1, {
    upgrade: (created) => void created.createObjectStore('sites', { keyPath: 'site' }),
    terminated: () => (opened = undefined),
  }));
}

export async function readSite(site: string): Promise<SiteRecord> {
  return (await (await database()).get('sites', site)) ?? { site, ...DEFAULTS };
}

export async function enabledSites(): Promise<SiteRecord[]> {
  return (await (await database()).getAll('sites')).filter(({ enabled }) => enabled);
}

export async function changeSite(site: string, change: (record: SiteRecord) => Partial<SiteRecord>): Promise<void> {
  const { store, done } = (await database()).transaction('sites', 'readwrite');
  const record = (await store.get(site)) ?? { site, ...DEFAULTS };
  await Promise.all([store.put({ ...record, ...change(record) }), done]);
}
