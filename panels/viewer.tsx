/** The script of an HTML export: the panel and its worker, opened on the capture that the page embeds. */

import { fromBase64 } from '../core/base64.ts';
import { mountPanel } from './app.tsx';
import { importFile } from './flows/importing.ts';
import { standaloneHost } from './standalone.ts';

/** The worker's script, which scripts/build-viewer.js puts in scope. */
declare const WORKER_SOURCE: string;

const ownScript = document.currentScript;
const host = standaloneHost({
  startWorker: () => new Worker(URL.createObjectURL(new Blob([WORKER_SOURCE], { type: 'text/javascript' }))),
  viewerScript: async () => ownScript?.textContent ?? '',
});
mountPanel(document.body.appendChild(document.createElement('div')), host);

const embedded = document.getElementById('capture')?.textContent;
if (embedded) void importFile(new File([fromBase64(embedded) as BlobPart], document.title.replace(/^Passgraph: /, '')));
