import { readCapture } from '../../../core/pgcap/read.ts';
import { mountPanel } from '../../../panels/app.tsx';
import { importFile } from '../../../panels/flows/importing.ts';
import { standaloneHost } from '../../../panels/standalone.ts';
import * as activity from '../../../panels/state/activity.ts';
import * as results from '../../../panels/state/results.ts';
import * as selection from '../../../panels/state/selection.ts';
import * as session from '../../../panels/state/session.ts';
import { worker } from '../../../panels/worker/client.ts';

const download = async (url) => (await fetch(url)).blob();

/** A library that only lists and loads. */
function fixedLibrary(stored) {
  const entries = stored.map((entry, index) => ({
    id: index + 1,
    notes: '',
    site: '',
    createdAt: '2026-01-01T00:00:00Z',
    bytes: 0,
    thumbnail: null,
    baseline: false,
    ...entry,
  }));
  return {
    entries: (listener) => (listener(entries), () => {}),
    load: async (id) => readCapture(await download(stored[id - 1].url)),
    save: async () => ({ id: 0 }),
    update: async () => {},
    remove: async () => {},
  };
}

globalThis.panel = {
  ...activity,
  ...results,
  ...selection,
  ...session,
  worker,
  importFile,
  mount(stored) {
    const host = standaloneHost({
      startWorker: () => new Worker('/panels/worker/main.ts', { type: 'module' }),
      viewerScript: async () => '',
    });
    mountPanel(document.getElementById('panel'), { ...host, library: stored ? fixedLibrary(stored) : null });
  },
  open: async (url, name) => importFile(new File([await download(url)], name)),
};
