import { installRecorder } from '../../../capture/record/install.ts';
import { captureBlob } from '../../../core/pgcap/write.ts';
import * as frames from './frames.js';
import { createKit } from './kit.js';

const FRAMES = new Map(Object.entries(frames));
const recorder = installRecorder();

async function openKit() {
  const adapter = await navigator.gpu.requestAdapter();
  const requiredFeatures = ['timestamp-query'].filter((feature) => adapter.features.has(feature));
  return createKit(await adapter.requestDevice({ requiredFeatures }));
}

let kit;

/** Draws the named frame until the recorder has its capture, and posts the file to `url`. */
export async function record(name, seed, url) {
  kit ??= await openKit();
  const draw = FRAMES.get(name)(kit, seed);
  recorder.markFrame();
  const recording = recorder.capture({ skip: 2, frames: 2, watch: 3 });
  for (let frame = 0; frame < 9; frame++) {
    await draw(frame);
    recorder.markFrame();
    await kit.device.queue.onSubmittedWorkDone();
  }
  await fetch(url, { method: 'POST', body: await captureBlob(await recording) });
}
