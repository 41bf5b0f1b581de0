/** Pages that get WebGPU wrong, or go past what a capture can hold. They have the shape of those in fixtures.js. */

import {
  B,
  bind,
  canvasOn,
  clear,
  counter,
  drawWith,
  fullScreen,
  queried,
  read,
  renderTo,
  submit,
  T,
  target,
} from './kit.js';

const nameOf = (error) => `${error.name}: ${error.message}`;

function thrownBy(run) {
  try {
    run();
  } catch (error) {
    return nameOf(error);
  }
  return 'nothing';
}

export const FAULTS = {
  async exceptions({ device, start }) {
    const counts = counter(device);
    const mapped = device.createBuffer({ size: 16, usage: B.VERTEX, mappedAtCreation: true });
    mapped.getMappedRange(0, 8);
    start();
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginComputePass();
    const thrown = [
      () => device.createBuffer(),
      () => device.createBuffer({ size: 4 }),
      () => device.createBuffer({ size: 4, usage: -1 }),
      () => device.createBuffer({ size: 3, usage: B.VERTEX, mappedAtCreation: true }),
      () => device.createTexture({ size: [1, 1, 1, 1], format: 'rgba8unorm', usage: 1 }),
      () => device.createTexture({ size: [1], format: 'no such', usage: 1 }),
      () => device.createBindGroup({ layout: counts.pipeline.getBindGroupLayout(0), entries: 7 }),
      () => device.createBindGroup({ layout: counts.pipeline.getBindGroupLayout(0), entries: [null] }),
      () =>
        device.createSampler({
          get magFilter() {
            throw new RangeError('from a getter');
          },
        }),
      () => device.createSampler.call(null),
      () => device.createSampler.call({}),
      () => device.queue.submit(),
      () => device.queue.submit([null]),
      () => device.queue.writeBuffer(counts.buffer, 0, new Uint32Array(1), 2),
      () => device.queue.writeBuffer(null, 0, new Uint32Array(1)),
      () => encoder.copyBufferToBuffer(),
      () => pass.setBindGroup(0, counts.group, new Uint32Array(1), 0),
      () => pass.setBindGroup(0, counts.group, new Uint32Array(1), 1, 1),
      () => pass.dispatchWorkgroups(-1),
      () => pass.dispatchWorkgroups(),
      () => mapped.getMappedRange(0, 16),
      () => counts.buffer.getMappedRange(),
      () => document.createElement('canvas').getContext('webgpu').getCurrentTexture(),
    ].map(thrownBy);
    pass.end();
    counts.encode(encoder);
    device.queue.submit([encoder.finish()]);
    return [thrown, await read(device, counts.buffer)];
  },

  async rejections({ device, start }) {
    const counts = counter(device);
    const staging = () => device.createBuffer({ size: 16, usage: B.MAP_READ | B.COPY_DST });
    const [aborted, twice, ignored] = [staging(), staging(), staging()];
    const adapter = await navigator.gpu.requestAdapter();
    start();
    counts.step();
    const module = device.createShaderModule({ code: '@compute @workgroup_size(1) fn main() {}' });
    const promises = [
      counts.buffer.mapAsync(GPUMapMode.READ),
      aborted.mapAsync(GPUMapMode.READ),
      twice.mapAsync(GPUMapMode.READ),
      twice.mapAsync(GPUMapMode.READ),
      twice.mapAsync(),
      adapter.requestDevice({ requiredLimits: { maxBindGroups: 1e6 } }),
      device.createComputePipelineAsync({ layout: 'auto', compute: { module, entryPoint: 'absent' } }),
      device.createComputePipelineAsync({
        get layout() {
          throw new RangeError('from a getter');
        },
      }),
      device.popErrorScope(),
    ];
    aborted.unmap();
    void ignored.mapAsync(GPUMapMode.READ);
    ignored.destroy();
    return (await Promise.allSettled(promises)).map(({ status, reason }) => reason?.name ?? status);
  },

  async 'an invalid pass among valid ones'({ device, start }) {
    const counts = counter(device);
    const image = target(device, 'image');
    start();
    submit(device, (encoder) => {
      renderTo(encoder, '', image);
      renderTo(encoder, '', image, { draw: (pass) => pass.draw(3) });
      renderTo(encoder, '', image);
      counts.encode(encoder);
    });
    submit(device, (encoder) => {
      const pass = encoder.beginComputePass();
      pass.setPipeline(counts.pipeline);
      pass.setBindGroup(0, counts.group);
      for (const x of [1, 1e6, 1]) pass.dispatchWorkgroups(x);
      pass.end();
    });
    counts.step();
    return read(device, counts.buffer);
  },

  async "errors in the page's own scopes"({ device, start }) {
    const counts = counter(device);
    device.pushErrorScope('validation');
    start();
    device.pushErrorScope('out-of-memory');
    device.createBuffer({ label: 'no usage', size: 4, usage: 0 });
    device.pushErrorScope('validation');
    device.queue.writeBuffer(counts.buffer, 16, new Uint32Array(1));
    const inner = device.popErrorScope();
    device.pushErrorScope('validation');
    counts.step();
    const errors = await Promise.all([inner, device.popErrorScope(), device.popErrorScope(), device.popErrorScope()]);
    return errors.map((error) => error && [error.constructor.name, error.message]);
  },

  async 'usage that only the recorder added'({ device, start }) {
    const uniform = device.createBuffer({ label: 'uniform', size: 256, usage: B.UNIFORM });
    const sink = device.createBuffer({ size: 2048, usage: B.COPY_DST });
    const image = target(device, 'image', { usage: T.RENDER_ATTACHMENT });
    const depth = target(device, 'depth', { format: 'depth32float', usage: T.RENDER_ATTACHMENT });
    const pipeline = fullScreen(
      device,
      '@group(0) @binding(0) var depth: texture_depth_2d;',
      'vec4f(textureLoad(depth, vec2u(), 0))',
    );
    start();
    submit(device, (encoder) => encoder.copyBufferToBuffer(uniform, 0, sink, 0, 4));
    submit(device, (encoder) =>
      encoder.copyTextureToBuffer({ texture: image }, { buffer: sink, bytesPerRow: 256 }, [8, 8]),
    );
    bind(device, pipeline, depth.createView());
    image.createView({ usage: T.COPY_SRC });
  },

  async 'stale resources'({ device, start, frame }) {
    const context = canvasOn(device);
    const expired = Object.assign(context.getCurrentTexture(), { label: 'expired' }).createView();
    context.canvas.width = 8;
    const [gone, kept] = [counter(device), counter(device)];
    gone.buffer.label = 'gone';
    gone.buffer.destroy();
    const staging = device.createBuffer({ label: 'staging', size: 16, usage: B.MAP_READ | B.COPY_DST });
    await staging.mapAsync(GPUMapMode.READ);
    start();
    gone.step('destroyed');
    const draw = (view) =>
      submit(device, (encoder) =>
        encoder.beginRenderPass({ colorAttachments: [{ view, loadOp: 'clear', storeOp: 'store' }] }).end(),
      );
    draw(expired);
    submit(device, (encoder) => encoder.copyBufferToBuffer(kept.buffer, 0, staging, 0, 16));
    frame();
    const shown = context.getCurrentTexture();
    const view = shown.createView();
    clear(device, 'shown', shown, 77);
    context.canvas.width = 8;
    draw(view);
  },

  async 'a method from outside the standard'({ device, start }) {
    const counts = counter(device);
    start();
    submit(device, (encoder) => {
      const pass = encoder.beginComputePass();
      globalThis.unknownResult = pass.experiment(7);
      pass.end();
      counts.encode(encoder);
    });
    return globalThis.unknownResult;
  },

  async 'a query that ran before the capture'({ device, start }) {
    const querySet = device.createQuerySet({ label: 'visible', type: 'occlusion', count: 1 });
    const results = device.createBuffer({ size: 8, usage: B.QUERY_RESOLVE | B.COPY_SRC });
    const draw = queried(0, drawWith(fullScreen(device, '', 'vec4f(1)')));
    submit(device, (encoder) => renderTo(encoder, '', target(device), { draw, occlusionQuerySet: querySet }));
    start();
    submit(device, (encoder) => encoder.resolveQuerySet(querySet, 0, 1, results, 0));
    return (await read(device, results)).map(Boolean);
  },

  async 'a pass that was encoded before the capture'({ device, start }) {
    const counts = counter(device);
    const encoder = device.createCommandEncoder();
    counts.encode(encoder);
    const early = encoder.finish();
    start();
    device.queue.submit([early]);
    return read(device, counts.buffer);
  },
};
