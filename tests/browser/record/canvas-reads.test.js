import { expect, test } from 'vitest';
import { compile, findAll, reconstruct } from '../../../core/index.ts';
import { captureScript } from '../../support/capturing.js';
import { useChromium } from '../../support/chromium.js';
import { verifyCapture } from '../../support/replaying.js';

const rig = useChromium();

/** Clears one canvas twice, and may take the first picture in between. */
async function twoPictures({ device, frame }, how) {
  const canvas = Object.assign(document.createElement('canvas'), { width: 4, height: 4 });
  const context = canvas.getContext('webgpu');
  context.configure({ device, format: navigator.gpu.getPreferredCanvasFormat() });
  const usage = GPUTextureUsage.COPY_DST | GPUTextureUsage.RENDER_ATTACHMENT;
  const texture = device.createTexture({ size: [4, 4], format: 'rgba8unorm', usage });
  const draw = (label, clearValue) => {
    const encoder = device.createCommandEncoder();
    const view = context.getCurrentTexture().createView();
    encoder
      .beginRenderPass({ label, colorAttachments: [{ view, clearValue, loadOp: 'clear', storeOp: 'store' }] })
      .end();
    device.queue.submit([encoder.finish()]);
  };
  const read = {
    nothing: () => {},
    drawImage: () => document.createElement('canvas').getContext('2d').drawImage(canvas, 0, 0),
    toDataURL: () => canvas.toDataURL(),
    createImageBitmap: () => createImageBitmap(canvas),
    copyExternalImageToTexture: () => device.queue.copyExternalImageToTexture({ source: canvas }, { texture }, [4, 4]),
  }[how];
  draw('first', [1, 0, 0, 1]);
  read();
  draw('second', [0, 1, 0, 1]);
  frame();
}

test.each([
  ['nothing', true],
  ['drawImage', false],
  ['toDataURL', false],
  ['createImageBitmap', false],
  ['copyExternalImageToTexture', false],
])('with %s between two pictures on a canvas, the first is dead: %s', async (how, dead) => {
  const capture = await captureScript(rig, twoPictures, { frames: 1, watch: 0, argument: how });
  const graph = reconstruct(capture);
  const plan = compile(graph);
  expect(plan.queueOf[graph.passes.find(({ label }) => label === 'first').id] === null).toBe(dead);
  expect(findAll({ capture, graph, plan }).some(({ rule }) => rule === 'dead-pass')).toBe(dead);
  expect((await verifyCapture(rig, capture)).summary).toMatch(/^Identical/);
});
