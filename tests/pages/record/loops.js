/** Pages that differ in when they do their work. loops.html?name runs one. */

import { animate, canvasOn, clear, counter, newDevice, read, target } from './kit.js';

const nextTask = () => new Promise((resolve) => setTimeout(resolve));

async function drawing() {
  const device = await newDevice();
  const context = canvasOn(device);
  return { device, context, show: (label, shade) => clear(device, label, context.getCurrentTexture(), shade) };
}

export const LOOPS = {
  /** The next frame is asked for first, so its callback comes before that of any capture. */
  async steady() {
    const { device, show } = await drawing();
    const counts = counter(device, [0, 0, 0, 0]);
    let n = 0;
    requestAnimationFrame(function draw() {
      requestAnimationFrame(draw);
      counts.step('count');
      show(`show ${n}`, n % 256);
      globalThis.drawn = ++n;
    });
    globalThis.device = device;
  },

  async awaiting() {
    const { device, show } = await drawing();
    const counts = counter(device);
    await animate(async (n) => {
      counts.step(`first ${n}`);
      await Promise.resolve();
      counts.step(`after a microtask ${n}`);
      globalThis.midway?.();
      await nextTask();
      counts.step(`after a task ${n}`);
      await read(device, counts.buffer);
      show(`after a readback ${n}`, n);
    });
  },

  async offscreen() {
    const device = await newDevice();
    const texture = target(device, 'image');
    await animate((n) => [clear(device, `a ${n}`, texture), clear(device, `b ${n}`, texture)]);
  },

  async timer() {
    const { show } = await drawing();
    for (let n = 0; ; n++) {
      show(`show ${n}`, n);
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
  },

  async once() {
    (await drawing()).show('only', 200);
  },

  async threeFrames() {
    const { show } = await drawing();
    await animate((n) => show(`show ${n}`, n), 3);
  },

  async onDemand() {
    const { show } = await drawing();
    show('at load', 1);
    globalThis.redraw = () => requestAnimationFrame(() => show('on demand', 2));
  },

  async compute() {
    const device = await newDevice();
    const counts = counter(device);
    for (let n = 0; ; n++) {
      counts.step(`count ${n}`);
      await nextTask();
      await read(device, counts.buffer);
    }
  },

  async waiting() {
    const device = await newDevice();
    const counts = counter(device);
    for (let n = 0; ; n++) {
      counts.step(`count ${n}`);
      await device.queue.onSubmittedWorkDone();
    }
  },

  async computeAndDestroy() {
    const device = await newDevice();
    const counts = counter(device);
    counts.step();
    globalThis.result = await read(device, counts.buffer);
    device.destroy();
    globalThis.loss = (await device.lost).reason;
  },

  /** Each frame submits what the frame before encoded. */
  async encodingAhead() {
    const device = await newDevice();
    const counts = counter(device);
    let encoder = device.createCommandEncoder();
    await animate((n) => {
      device.queue.submit([encoder.finish()]);
      encoder = device.createCommandEncoder();
      counts.encode(encoder, `count ${n}`);
    });
  },

  async worker() {
    const canvas = document.body.appendChild(document.createElement('canvas')).transferControlToOffscreen();
    const worker = new Worker('./worker.js', { type: 'module' });
    worker.postMessage(canvas, [canvas]);
    globalThis.fromWorker = new Promise((resolve) => (worker.onmessage = ({ data }) => resolve(data)));
  },

  async idleDevice() {
    globalThis.device = await newDevice();
  },

  webgl() {
    globalThis.gl = document.createElement('canvas').getContext('webgl2');
  },
};
