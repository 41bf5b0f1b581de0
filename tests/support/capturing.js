import { readCapture } from '../../core/pgcap/read.ts';
import { bundled } from './server.js';

/** The page API as a script that installs the hooks and leaves itself in `globalThis.passgraph`. */
export async function hookScript() {
  const api = await bundled('capture/page/api.ts', { format: 'iife', name: 'api' });
  return `{ ${api}; globalThis.passgraph = api; api.install(); }`;
}

/** Opens a page with the hooks in place before its scripts. In it, `passgraph` is the page API. */
export async function openHooked(rig, path = '/', { initScripts = [], keep = false } = {}) {
  return rig.open(path, { initScripts: [await hookScript(), ...initScripts], keep });
}

/** Brings a capture to Node through its file. `expression` gives the capture, or a promise of it, in the page. */
export async function pullCapture(rig, page, expression) {
  const { url, bytes } = rig.server.receive();
  await page.evaluate(`(async () => {
    const body = await passgraph.toFile(await (${expression}));
    await fetch(${JSON.stringify(url)}, { method: 'POST', body: await body.arrayBuffer() });
  })()`);
  return readCapture(await bytes);
}

const PATIENT = { timeoutMs: 100_000 };

function captureCall(options) {
  return `passgraph.capture(${JSON.stringify({ ...PATIENT, ...options })})`;
}

/** Captures a page that `openHooked` opened, from now on. */
export function captureOpenPage(rig, page, options = {}) {
  return pullCapture(rig, page, captureCall(options));
}

/**
 * Opens a page, captures it and closes it. The capture is armed before the page's scripts run, and
 * `skip` is 0 unless given. With `ready`, an expression, it is armed only once that is truthy.
 */
export async function capturePage(rig, path, { ready, ...options } = {}) {
  const armed = `if (window === top) (globalThis.armed = ${captureCall(options)}).catch(() => {});`;
  const page = await openHooked(rig, path, { initScripts: ready ? [] : [armed], keep: true });
  try {
    if (ready) await page.waitForFunction(ready);
    return await pullCapture(rig, page, ready ? captureCall(options) : 'armed');
  } finally {
    await page.close();
  }
}

/** The source of an expression that runs `fn` as `captureScript` describes, and gives the capture. */
export function scriptCapture(fn, { argument, features = [], limits, adapter, late = false, ...options } = {}) {
  const run = async (script, given, captureOptions) => {
    const gpu = await navigator.gpu.requestAdapter(given.adapter);
    const device = await gpu.requestDevice({ requiredFeatures: given.features, requiredLimits: given.limits });
    const { passgraph } = globalThis;
    let capturing;
    const start = () => void (capturing = passgraph.capture(captureOptions)).catch(() => {});
    passgraph.markFrame();
    if (!given.late) start();
    await script({ device, frame: passgraph.markFrame, start }, given.argument);
    passgraph.finish();
    return capturing;
  };
  const given = JSON.stringify({ argument, features, limits, adapter, late });
  return `(${run})(${fn}, ${given}, ${JSON.stringify({ ...PATIENT, quietMs: 100_000, ...options })})`;
}

/**
 * Runs `fn({ device, frame, start }, options.argument)` in a hooked empty page, and captures it.
 * `frame()` ends a frame, and the capture ends when `fn` does. With `late: true` the capture begins
 * only at `start()`, so what comes before becomes initial contents. `features`, `limits` and `adapter`
 * shape the device. The other options are the capture's: by default 2 frames, then a watch of 8.
 */
export async function captureScript(rig, fn, options) {
  rig.scriptPage ??= openHooked(rig, '/', { keep: true });
  const page = await rig.scriptPage;
  try {
    return await pullCapture(rig, page, scriptCapture(fn, options));
  } catch (error) {
    await page.evaluate('passgraph.finish()');
    throw error;
  }
}
