import { readCapture } from '../../core/pgcap/read.ts';

const RECORDING = '/tests/pages/replay/recording.js?bundle';

const pages = new WeakMap();

/** Captures one of tests/pages/replay/frames.js: two frames of 16 by 16 texels. */
export async function captureFrame(rig, name, seed = 0) {
  if (!pages.has(rig)) pages.set(rig, rig.open('/', { keep: true }));
  const page = await pages.get(rig);
  const { url, bytes } = rig.server.receive();
  const call = `record(...${JSON.stringify([name, seed, url])})`;
  await page.evaluate(`import(${JSON.stringify(RECORDING)}).then((module) => module.${call})`);
  return readCapture(await bytes);
}
