/** The script of an HTML export: the panel and its worker, opened on the capture that the page embeds. */

import { mountPanel } from './app.tsx';
import { importFile } from './flows/importing.ts';
import { standaloneHost } from './standalone.ts';

/** The worker's script, which scripts/build-viewer.js puts in scope. */
declare const WORKER_SOURCE: string;

/** A multiple of 4, so that each piece decodes by itself. */
const BASE64_PIECE = 1 << 22;

function decodeBase64(text: string): Uint8Array<ArrayBuffer>[] {
  const pieces = [];
  for (let start = 0; start < text.length; start += BASE64_PIECE) {
    const binary = atob(text.slice(start, start + BASE64_PIECE));
    const bytes = new Uint8Array(binary.length);
    for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
    pieces.push(bytes);
  }
  return pieces;
}

const ownScript = document.currentScript;
const host = standaloneHost({
  startWorker: () => new Worker(URL.createObjectURL(new Blob([WORKER_SOURCE], { type: 'text/javascript' }))),
  viewerScript: async () => ownScript?.textContent ?? '',
});
mountPanel(document.body.appendChild(document.createElement('div')), host);

const embedded = document.getElementById('capture')?.textContent.replace(/\s/g, '');
if (embedded) void importFile(new File(decodeBase64(embedded), `${document.title || 'capture'}.pgcap`));
