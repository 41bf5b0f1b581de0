/** The frames that the recorder's benchmark times. */

import { B, bind, counter, newDevice, renderTo, submit, target } from './kit.js';

const SUBMITS = 60;
const DRAWS_IN_EACH = 100;

// The triangles have no area, which keeps a software GPU's share of the time small.
const CODE = `@group(0) @binding(0) var<uniform> place: vec4f;
  @vertex fn corner() -> @builtin(position) vec4f { return place; }
  @fragment fn shade() -> @location(0) vec4f { return vec4f(1); }`;

const device = await newDevice({});
const module = device.createShaderModule({ code: CODE });
const fragment = { module, targets: [{ format: 'rgba8unorm' }] };
const pipeline = device.createRenderPipeline({ layout: 'auto', vertex: { module }, fragment });
const places = device.createBuffer({ size: 256 * SUBMITS * DRAWS_IN_EACH, usage: B.UNIFORM });
const groups = Array.from({ length: SUBMITS * DRAWS_IN_EACH }, (_, index) =>
  bind(device, pipeline, { buffer: places, offset: 256 * index, size: 16 }),
);
const image = target(device, 'image');
const view = image.createView();

function encodeFrame() {
  for (let batch = 0; batch < SUBMITS; batch++) {
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginRenderPass({ colorAttachments: [{ view, loadOp: 'load', storeOp: 'store' }] });
    pass.setPipeline(pipeline);
    for (let draw = 0; draw < DRAWS_IN_EACH; draw++) {
      pass.setBindGroup(0, groups[batch * DRAWS_IN_EACH + draw]);
      pass.draw(3);
    }
    pass.end();
    device.queue.submit([encoder.finish()]);
  }
}

function inAnimationFrame(run) {
  return new Promise((resolve) => requestAnimationFrame(() => resolve(run())));
}

function startFrame() {
  return inAnimationFrame(() => {
    const start = performance.now();
    encodeFrame();
    return { start, encodeMs: performance.now() - start };
  });
}

const emptyFrame = () => inAnimationFrame(() => submit(device, () => {}));

/** `totalMs` runs until the GPU is done. */
export async function plainFrame() {
  const { start, encodeMs } = await startFrame();
  await device.queue.onSubmittedWorkDone();
  return { encodeMs, totalMs: performance.now() - start };
}

export async function capturedFrame() {
  let end = null;
  const capturing = passgraph.capture({ frames: 1, watch: 0 }).finally(() => (end = performance.now()));
  const { start, encodeMs } = await startFrame();
  while (end === null) await emptyFrame();
  const { frames } = await capturing;
  const commands = frames[0].ops.flatMap((op) => op.buffers?.[0].commands[0].commands ?? []);
  return { encodeMs, totalMs: end - start, draws: commands.filter(({ op }) => op === 'draw').length };
}

/** WebGPU Inspector captures the frame after this item appears. It is done with its last message to its panel. */
export async function peerCapturedFrame() {
  let end = null;
  const listening = new AbortController();
  const onMessage = ({ detail }) => {
    const text = typeof detail === 'string' ? detail : detail.action;
    if (text.includes('webgpu_inspect_capture_')) end = performance.now();
  };
  addEventListener('__WebGPUInspector', onMessage, { signal: listening.signal });
  sessionStorage.setItem('WEBGPU_INSPECTOR_CAPTURE_FRAME', JSON.stringify({ frame: -1, captureFrameCount: 1 }));
  const { start, encodeMs } = await startFrame();
  await device.queue.onSubmittedWorkDone();
  do await emptyFrame();
  while (end !== null && performance.now() - end < 500);
  listening.abort();
  if (end === null) throw new Error('The peer captured nothing.');
  return { encodeMs, totalMs: end - start };
}

/** Frames that each create objects of every short-lived kind, and let go of them. */
export async function churn(frames) {
  const counts = counter(device);
  for (let frame = 0; frame < frames; frame++) {
    const buffer = device.createBuffer({ size: 16, usage: B.STORAGE, mappedAtCreation: true });
    buffer.getMappedRange();
    buffer.unmap();
    const texture = target(device, `texture ${frame}`, { size: [1, 1] });
    const group = bind(device, counts.pipeline, buffer);
    const bundle = device.createRenderBundleEncoder({ colorFormats: ['rgba8unorm'] }).finish();
    device.createSampler();
    submit(device, (encoder) => {
      renderTo(encoder, 'pass', texture, { draw: (pass) => pass.executeBundles([bundle]) });
      const pass = encoder.beginComputePass();
      pass.setBindGroup(0, group);
      pass.end();
    });
    if (frame % 2 === 0) texture.destroy();
    if (frame % 100 === 99) await device.queue.onSubmittedWorkDone();
  }
}
