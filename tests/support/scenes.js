import { existsSync } from 'node:fs';
import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { readCapture } from '../../core/pgcap/read.ts';
import { openHooked, pullCapture } from './capturing.js';
import { fileOf } from './files.js';
import { ROOT } from './server.js';

/**
 * The example and the engine scenes, at 320x180. Each sets `window.scene` once it is warmed up, with
 * `draw(count)`, `run()`, `stop()` and `frame`. `?paused` draws nothing until told to, `?frames=N`
 * stops after N frames, and with `?still` nothing moves.
 */
export const SCENES = {
  example: '/examples/deferred/index.html?size=320x180',
  three: '/tests/pages/engines/three.html',
  babylon: '/tests/pages/engines/babylon.html',
  playcanvas: '/tests/pages/engines/playcanvas.html',
};

/** A scene's path with more of a query string, such as `dead&still`. */
export function scenePath(name, query = '') {
  return query ? `${SCENES[name]}${SCENES[name].includes('?') ? '&' : '?'}${query}` : SCENES[name];
}

export function untilWarm(page) {
  return page.waitForFunction('window.scene?.draw !== undefined');
}

const [WINDOW, WATCH] = [2, 8];

/** Captures a scene anew. Each call sees the same frames, by number. */
export async function captureScene(rig, name, query = '') {
  const page = await openHooked(rig, scenePath(name, query ? `paused&${query}` : 'paused'), { keep: true });
  try {
    await untilWarm(page);
    const options = JSON.stringify({ frames: WINDOW, watch: WATCH, timeoutMs: 100_000, quietMs: 100_000 });
    // The example has no warm-up of its own. Frames go on until the capture has all that it wants.
    return await pullCapture(
      rig,
      page,
      `scene.draw(2).then(() => (scene.run(), passgraph.capture(${options}))).finally(scene.stop)`,
    );
  } finally {
    await page.close();
  }
}

/** The path of a scene's capture file. It is made once a test run, whose files all have one parent process. */
export async function sceneFile(rig, name, query = '') {
  const folder = join(ROOT, 'test-results', 'scenes', String(process.ppid));
  const path = join(folder, `${[name, query].filter(Boolean).join('-').replace(/\W/g, '-')}.pgcap`);
  if (existsSync(path)) return path;
  await mkdir(folder, { recursive: true });
  // Another file's process may be making the same one.
  const draft = `${path}.${process.pid}`;
  await writeFile(draft, await fileOf(await captureScene(rig, name, query)));
  await rename(draft, path);
  return path;
}

export async function sceneCapture(rig, name, query = '') {
  return readCapture(await readFile(await sceneFile(rig, name, query)));
}
