import * as passgraph from '../../../capture/page/api.ts';
import { animate, clear, counter, newDevice } from './kit.js';

passgraph.install();

onmessage = async ({ data: canvas }) => {
  const device = await newDevice();
  const context = Object.assign(canvas, { width: 8, height: 8 }).getContext('webgpu');
  context.configure({ device, format: 'rgba8unorm' });
  const counts = counter(device);
  await animate((n) => {
    counts.step('count');
    clear(device, `show ${n}`, context.getCurrentTexture(), n);
    if (n === 2) setTimeout(() => passgraph.capture({ watch: 1 }).then(postMessage));
  });
};
