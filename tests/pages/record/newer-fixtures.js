/** Fixtures like those in fixtures.js, for parts of WebGPU that not every browser has yet. */

import { IMAGE, show, tint } from './fixtures.js';
import { clear, counter, drawWith, fullScreen, read, renderTo, submit, T, target } from './kit.js';

export const NEWER_FIXTURES = {
  async 'textures and buffers in place of views and bindings'({ device, start }) {
    const pipeline = fullScreen(
      device,
      `${IMAGE} @group(0) @binding(1) var<uniform> tint: vec4f;`,
      'textureLoad(image, vec2u(), 0) + tint',
    );
    const [source, image] = [target(device, 'source'), target(device, 'image')];
    clear(device, 'source', source, 100);
    const entries = [source, tint(device, 0, 1, 0, 0)].map((resource, binding) => ({ binding, resource }));
    const group = device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries });
    const [counts, copy] = [counter(device).buffer, counter(device, [0, 0, 0, 0]).buffer];
    start();
    submit(device, (encoder) => {
      const pass = encoder.beginRenderPass({ colorAttachments: [{ view: image, loadOp: 'clear', storeOp: 'store' }] });
      drawWith(pipeline, group)(pass);
      pass.end();
      encoder.copyBufferToBuffer(counts, copy);
      encoder.copyBufferToBuffer(counts, 8, copy, 0);
    });
    return [await read(device, image), await read(device, copy)];
  },

  async immediates({ device, start }) {
    const layout = device.createPipelineLayout({ bindGroupLayouts: [], immediateSize: 16 });
    const pipeline = fullScreen(device, 'var<immediate> tint: vec4f;', 'tint', { layout });
    const image = target(device, 'image');
    start();
    const draw = (pass) => {
      const values = new Float32Array([9, 1, 0, 0, 1]);
      pass.setImmediates(0, values, 1);
      pass.setImmediates(4, values.fill(0.5).buffer, 4, 4);
      values.fill(0);
      drawWith(pipeline)(pass);
    };
    submit(device, (encoder) => renderTo(encoder, 'draw', image, { draw }));
    return read(device, image);
  },

  async 'a transient attachment'({ device, start }) {
    const samples = target(device, 'samples', { sampleCount: 4, usage: T.RENDER_ATTACHMENT | T.TRANSIENT_ATTACHMENT });
    const image = target(device, 'image');
    start();
    const attachment = {
      view: samples,
      resolveTarget: image,
      clearValue: [1, 0, 1, 1],
      loadOp: 'clear',
      storeOp: 'discard',
    };
    submit(device, (encoder) => encoder.beginRenderPass({ colorAttachments: [attachment] }).end());
    return [samples.usage, await read(device, image)];
  },

  async 'a buffer written from shared memory'({ device, start }) {
    const counts = counter(device);
    const { buffer: memory } = new WebAssembly.Memory({ initial: 1, maximum: 1, shared: true });
    new Uint32Array(memory).set([10, 20, 30, 40]);
    start();
    device.queue.writeBuffer(counts.buffer, 0, memory, 8, 8);
    device.queue.writeBuffer(counts.buffer, 8, new DataView(memory, 4), 0, 4);
    counts.step();
    return read(device, counts.buffer);
  },
};

export async function videoFixture({ device, start }) {
  const texels = new Uint8Array(256).map((_, index) => (index % 4 === 3 ? 255 : index));
  const source = new VideoFrame(texels, { format: 'RGBA', codedWidth: 8, codedHeight: 8, timestamp: 0 });
  start();
  const video = device.importExternalTexture({ label: 'video', source });
  const seen = show(
    device,
    video,
    '@group(0) @binding(0) var image: texture_external;',
    'textureLoad(image, vec2u(at.xy))',
  );
  source.close();
  return seen;
}
