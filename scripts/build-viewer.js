import { fileURLToPath } from 'node:url';
import { bundle } from './bundle.js';

/** @param {string} path */
const script = (path) => bundle(fileURLToPath(new URL(path, import.meta.url)), { format: 'iife', minify: true });

/** The one classic script of an HTML export, with the panel's worker and styles inside it. */
export async function buildViewer() {
  const [viewer, worker] = await Promise.all([script('../panels/viewer.tsx'), script('../panels/worker/main.ts')]);
  return `{const WORKER_SOURCE=${JSON.stringify(worker)};\n${viewer}\n}`;
}
