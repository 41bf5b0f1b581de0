/** Frames to step through. Each is given the `device` of a capture. */

import { B, bind, bufferOf, counter, drawWith, fullScreen, read, renderTo, submit, T, target } from '../record/kit.js';

/** Two dispatches in one pass, then a pass of three draws, two of them in a bundle, that each add to red. */
export async function steps(device) {
  const counts = counter(device, [0, 0, 0, 0]);
  const add = { srcFactor: 'one', dstFactor: 'one' };
  const targets = [{ format: 'rgba8unorm', blend: { color: add, alpha: add } }];
  const source = '@group(0) @binding(0) var<storage> counts: array<u32>;';
  const pipeline = fullScreen(device, source, 'vec4f(f32(counts[0]) / 255, 0, 0, 0)', { targets });
  const draw = drawWith(pipeline, bind(device, pipeline, counts.buffer));
  const bundle = device.createRenderBundleEncoder({ colorFormats: ['rgba8unorm'] });
  draw(bundle);
  draw(bundle);
  const [sum, unused] = [target(device, 'sum'), target(device, 'unused')];
  submit(device, (encoder) => {
    const pass = encoder.beginComputePass({ label: 'count' });
    pass.setPipeline(counts.pipeline);
    pass.setBindGroup(0, counts.group);
    pass.dispatchWorkgroups(1);
    pass.dispatchWorkgroups(1);
    pass.end();
    renderTo(encoder, 'dead', unused);
    renderTo(encoder, 'overwrite', unused);
    renderTo(encoder, 'first', sum, { draw });
    renderTo(encoder, 'add', sum, { clear: null, draw: (p) => (draw(p), p.executeBundles([bundle.finish()])) });
  });
  await read(device, sum);
}

/** Textures of awkward kinds, and a NaN that one pass makes and the next passes on. */
export async function kinds(device) {
  const bc = device.createTexture({ label: 'bc', size: [4, 4], format: 'bc1-rgba-unorm-srgb', usage: T.COPY_DST });
  // One block whose texels all take its first colour, which is 16/31 red.
  device.queue.writeTexture({ texture: bc }, Uint16Array.of(16 << 11, 0, 0, 0), {}, [4, 4]);
  const volume = target(device, 'volume', { size: [2, 2, 4], dimension: '3d', mipLevelCount: 2, usage: T.COPY_DST });
  device.queue.writeTexture({ texture: volume, mipLevel: 1, origin: [0, 0, 1] }, Uint8Array.of(51, 0, 0, 0), {}, [1]);

  const format = 'rgba16float';
  const hdr = target(device, 'hdr', { format, size: [300, 8, 2] });
  const copy = target(device, 'copy', { format, size: [300, 8] });
  const layer = { createView: () => hdr.createView({ dimension: '2d', baseArrayLayer: 1 }) };
  const bits = bufferOf(device, 'bits', B.UNIFORM, Uint32Array.of(0x7fc00000));
  const spot = 'vec4f(select(4.0, nan, all(vec2u(at.xy) == vec2u(203, 5))))';
  const make = fullScreen(device, '@group(0) @binding(0) var<uniform> nan: f32;', spot, { targets: [{ format }] });
  const load = 'textureLoad(image, vec2u(at.xy), 0)';
  const spread = fullScreen(device, '@group(0) @binding(0) var image: texture_2d<f32>;', load, {
    targets: [{ format }],
  });

  const samples = target(device, 'samples', { sampleCount: 4, usage: T.RENDER_ATTACHMENT });
  const masked = fullScreen(device, '', 'vec4f(1)', { multisample: { count: 4, mask: 0b0100 } });
  const depth = target(device, 'depth', { format: 'depth24plus' });
  const slope = device.createShaderModule({
    code: `@vertex fn main(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {
      return vec4f(f32(i & 1) * 4 - 1, f32(i >> 1) * 4 - 1, 0.99 + 0.002 * f32(i & 1), 1); }`,
  });
  const depthStencil = { format: 'depth24plus', depthWriteEnabled: true, depthCompare: 'always' };
  const depthOnly = device.createRenderPipeline({ layout: 'auto', vertex: { module: slope }, depthStencil });
  submit(device, (encoder) => {
    renderTo(encoder, 'make', layer, { draw: drawWith(make, bind(device, make, bits)) });
    renderTo(encoder, 'spread', copy, { draw: drawWith(spread, bind(device, spread, layer.createView())) });
    const colorAttachments = [{ view: samples.createView(), loadOp: 'clear', storeOp: 'discard' }];
    renderTo(encoder, 'masked', samples, { colorAttachments, draw: drawWith(masked) });
    const ops = { view: depth.createView(), depthLoadOp: 'clear', depthClearValue: 1, depthStoreOp: 'store' };
    renderTo(encoder, 'slope', depth, { colorAttachments: [], depthStencilAttachment: ops, draw: drawWith(depthOnly) });
  });
}

/** Four submits that the browser rejects, each for another cause and each with a valid pass first. */
export async function rejections(device) {
  const [fine, gone] = [target(device, 'fine'), target(device, 'gone')];
  const counts = counter(device);
  const withValidPass = (encode) => submit(device, (encoder) => (renderTo(encoder, 'valid', fine), encode(encoder)));
  device.pushErrorScope('validation');
  withValidPass((encoder) => (renderTo(encoder, 'destroyed', gone), gone.destroy()));
  const mapped = device.createBuffer({ label: 'mapped', size: 16, usage: B.COPY_DST, mappedAtCreation: true });
  withValidPass((encoder) => encoder.copyBufferToBuffer(counts.buffer, 0, mapped, 0, 16));
  withValidPass((encoder) => encoder.clearBuffer(device.createBuffer({ label: 'bare', size: 4, usage: B.UNIFORM })));
  withValidPass((encoder) => encoder.pushDebugGroup('never popped'));
  await device.popErrorScope();
}
