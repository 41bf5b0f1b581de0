/**
 * Valid uses of WebGPU. Each fixture sets up, calls `start()` where a capture is to begin, ends its
 * frames with `frame()`, and returns what the page saw.
 */

import { B, bind, bufferOf, canvasOn, clear, counter, drawWith, fullScreen } from './kit.js';
import { newDevice, queried, read, renderTo, submit, T, target } from './kit.js';

export const TINT = '@group(0) @binding(0) var<uniform> tint: vec4f;';
export const IMAGE = '@group(0) @binding(0) var image: texture_2d<f32>;';
export const tint = (device, ...color) => bufferOf(device, 'tint', B.UNIFORM | B.COPY_DST, new Float32Array(color));

function* once(...items) {
  yield* items;
}

/** Draws a texture into a new target, and reads that. */
export function show(device, view, declaration = IMAGE, color = 'textureLoad(image, vec2u(at.xy), 0)', options) {
  const pipeline = fullScreen(device, declaration, color, options);
  const shown = target(device, 'shown');
  submit(device, (encoder) =>
    renderTo(encoder, 'show', shown, { draw: drawWith(pipeline, bind(device, pipeline, view)) }),
  );
  return read(device, shown);
}

export const FIXTURES = {
  async 'undefined and null arguments'({ device, start }) {
    const pipeline = fullScreen(device, TINT, 'tint', { depthStencil: undefined, primitive: null });
    const group = bind(device, pipeline, tint(device, 1, 0.5, 0, 1));
    const image = target(device, 'image', { mipLevelCount: undefined, viewFormats: undefined });
    const counts = counter(device);
    const copy = device.createBuffer({ size: 16, usage: B.COPY_DST | B.COPY_SRC });
    start();
    const encoder = device.createCommandEncoder(undefined);
    renderTo(encoder, 'draw', image, {
      depthStencilAttachment: undefined,
      draw(pass) {
        pass.setPipeline(pipeline);
        pass.setBindGroup(0, null);
        pass.setBindGroup(1, undefined);
        pass.setBindGroup(0, group, undefined);
        pass.setVertexBuffer(0, null, undefined, undefined);
        pass.draw('3', undefined, undefined, undefined);
      },
    });
    encoder.beginComputePass(null).end();
    encoder.copyBufferToBuffer(counts.buffer, 4, copy, 0, 12);
    encoder.clearBuffer(copy, 8, undefined);
    device.queue.submit([encoder.finish(undefined)]);
    device.queue.writeBuffer(copy, 12, new Uint32Array([9]), undefined, undefined);
    return [await read(device, image), await read(device, copy)];
  },

  async 'typed arrays and iterables as sequences'({ device, start }) {
    const image = target(device, 'image', {
      size: new Uint32Array([8, 8]),
      usage: 0x17,
      viewFormats: new Set(['rgba8unorm']),
    });
    const pipeline = fullScreen(device, TINT, 'tint', { targets: once({ format: 'rgba8unorm' }) });
    const entries = once({ binding: 0, resource: { buffer: tint(device, 0, 1, 0, 1) } });
    const group = device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries });
    start();
    const encoder = device.createCommandEncoder();
    const attachment = {
      view: image.createView(),
      clearValue: new Float64Array([0, 0, 1, 1]),
      loadOp: 'clear',
      storeOp: 'store',
    };
    const pass = encoder.beginRenderPass({ colorAttachments: once(attachment) });
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, group, once());
    pass.setBlendConstant(once(0, 0.25, 0.5, 1));
    pass.setScissorRect(0, 0, 4.9, 8);
    pass.draw(3);
    pass.executeBundles(once());
    pass.end();
    device.queue.submit(once(encoder.finish()));
    const heap = new Uint8Array(4096).map((_, index) => index);
    device.queue.writeTexture(
      { texture: image, origin: once(5, 6) },
      heap,
      { offset: 100, bytesPerRow: 12 },
      once(2, 2),
    );
    return read(device, image);
  },

  async 'descriptors with getters, prototypes and later edits'({ device, start }) {
    const reads = [];
    class Descriptor {
      #size = 16;
      get size() {
        reads.push('size');
        return this.#size;
      }
      get usage() {
        reads.push('usage');
        return B.STORAGE;
      }
    }
    start();
    const buffer = device.createBuffer(new Descriptor());
    const reused = { label: 'first', size: [8, 8], format: 'rgba8unorm', usage: T.RENDER_ATTACHMENT };
    const first = device.createTexture(reused);
    reused.size[0] = 4;
    const second = device.createTexture(Object.freeze(Object.create(reused)));
    second.label = 'second';
    clear(device, 'first', first, 10);
    clear(device, 'second', second, 20);
    const depth = device.createTexture({ size: [8, 8], format: 'depth24plus', usage: T.RENDER_ATTACHMENT });
    const context = canvasOn(device);
    const canvas = context.getCurrentTexture();
    clear(device, 'canvas', canvas, 30);
    const usages = [buffer, first, depth, canvas, context.getConfiguration()].map(({ usage }) => usage);
    const keys = [buffer, first, device, device.queue].flatMap((object) => Reflect.ownKeys(object));
    const methods = [device.createBuffer, device.queue.submit, GPURenderPassEncoder.prototype.draw];
    return { reads, reused, usages, keys, methods: methods.map(({ name, length }) => [name, length]) };
  },

  async 'dynamic offsets on entries that are out of order'({ device, start }) {
    const dynamic = (binding) => ({ binding, visibility: GPUShaderStage.FRAGMENT, buffer: { hasDynamicOffset: true } });
    const groupLayout = device.createBindGroupLayout({ entries: [dynamic(3), dynamic(1)] });
    const layout = device.createPipelineLayout({ bindGroupLayouts: [groupLayout] });
    const code = '@group(0) @binding(1) var<uniform> red: f32; @group(0) @binding(3) var<uniform> green: f32;';
    const pipeline = fullScreen(device, code, 'vec4f(red, green, 0, 1)', { layout });
    const buffer = bufferOf(
      device,
      'values',
      B.UNIFORM,
      new Float32Array(256).map((_, index) => index / 255),
    );
    const entries = [
      { binding: 3, resource: { buffer, offset: 256, size: 4 } },
      { binding: 1, resource: { buffer, size: 4 } },
    ];
    const group = device.createBindGroup({ label: 'dynamic', layout: groupLayout, entries });
    const image = target(device, 'image');
    start();
    const draw = (pass) => {
      const offsets = new Uint32Array([7, 768, 0, 7]);
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, group, [256, 512]);
      pass.draw(3);
      pass.setScissorRect(0, 0, 4, 8);
      pass.setBindGroup(0, group, offsets, 1, 2);
      offsets.fill(0);
      pass.draw(3);
    };
    submit(device, (encoder) => renderTo(encoder, 'draw', image, { draw }));
    return read(device, image);
  },

  async 'a bundle and an encoder from before the capture'({ device, start, frame }) {
    const pipeline = fullScreen(device, TINT, 'tint');
    const color = tint(device, 1, 0, 1, 1);
    const bundler = device.createRenderBundleEncoder({ colorFormats: ['rgba8unorm'] });
    bundler.pushDebugGroup('bundled');
    drawWith(pipeline, bind(device, pipeline, color))(bundler);
    bundler.popDebugGroup();
    const bundle = bundler.finish({ label: 'bundle' });
    const image = target(device, 'image');
    const early = device.createCommandEncoder();
    early.clearBuffer(color, 0, 4);
    start();
    renderTo(early, 'run', image, { draw: (pass) => pass.executeBundles([bundle]) });
    device.queue.submit([early.finish()]);
    const seen = await read(device, image);
    frame();
    device.queue.writeBuffer(color, 4, new Float32Array([9, 9, 0.5, 9]), 2, 1);
    submit(device, (encoder) => renderTo(encoder, 'again', image, { draw: (pass) => pass.executeBundles([bundle]) }));
    return [seen, await read(device, image)];
  },

  async 'indexed and indirect calls with an async pipeline'({ device, start }) {
    const module = device.createShaderModule({
      code: `override green = 0.0;
        @vertex fn place(@location(0) at: vec2f) -> @builtin(position) vec4f { return vec4f(at, 0, 1); }
        @fragment fn shade() -> @location(1) vec4f { return vec4f(0.25, green, 0, 0.25); }`,
    });
    const add = { srcFactor: 'one', dstFactor: 'one' };
    const pipeline = await device.createRenderPipelineAsync({
      layout: 'auto',
      vertex: {
        module,
        buffers: [null, { arrayStride: 8, attributes: [{ format: 'float32x2', offset: 0, shaderLocation: 0 }] }],
      },
      fragment: {
        module,
        constants: { green: 0.125 },
        targets: [null, { format: 'rgba8unorm', blend: { color: add, alpha: add } }],
      },
    });
    const corners = bufferOf(device, 'corners', B.VERTEX, new Float32Array([9, 9, -1, -1, 1, -1, -1, 1, 1, 1]));
    const indices = bufferOf(device, 'indices', B.INDEX, new Uint16Array([0, 0, 1, 2, 3, 0]));
    const calls = bufferOf(device, 'calls', B.INDIRECT, new Uint32Array([3, 1, 0, 0, 3, 1, 0, 0, 0, 1, 1, 1]));
    const counts = counter(device);
    const image = target(device, 'image');
    start();
    submit(device, (encoder) => {
      const pass = encoder.beginRenderPass({
        colorAttachments: [null, { view: image.createView(), loadOp: 'load', storeOp: 'store' }],
      });
      pass.setPipeline(pipeline);
      pass.setViewport(0, 0, 6, 6, 0, 1);
      pass.setStencilReference(1);
      pass.setVertexBuffer(1, corners, 8);
      pass.setIndexBuffer(indices, 'uint16', 4);
      pass.insertDebugMarker('draws');
      pass.drawIndexed(3, 1, 0, -1);
      pass.drawIndirect(calls, 0);
      pass.drawIndexedIndirect(calls, 16);
      pass.end();
      const compute = encoder.beginComputePass();
      compute.setPipeline(counts.pipeline);
      compute.setBindGroup(0, counts.group);
      compute.dispatchWorkgroupsIndirect(calls, 36);
      compute.end();
    });
    return [await read(device, image), await read(device, counts.buffer)];
  },

  async 'mapped writes and a ring of readbacks'({ device, start, frame }) {
    const counts = counter(device);
    const staging = device.createBuffer({
      label: 'upload',
      size: 32,
      usage: B.MAP_WRITE | B.COPY_SRC,
      mappedAtCreation: true,
    });
    new Uint32Array(staging.getMappedRange()).fill(5);
    staging.unmap();
    const ring = [0, 1].map((n) =>
      device.createBuffer({ label: `ring ${n}`, size: 16, usage: B.MAP_READ | B.COPY_DST }),
    );
    submit(device, (encoder) => encoder.copyBufferToBuffer(counts.buffer, 0, ring[1], 0, 16));
    await staging.mapAsync(GPUMapMode.WRITE);
    const early = new Uint32Array(staging.getMappedRange(8, 4));
    start();
    const seen = [];
    for (const n of [0, 1]) {
      if (n === 0) early[0] = 70;
      else new Uint32Array(staging.getMappedRange(0, 4))[0] = 80;
      staging.unmap();
      submit(device, (encoder) => {
        encoder.copyBufferToBuffer(staging, 0, counts.buffer, 0, 16);
        counts.encode(encoder);
        encoder.copyBufferToBuffer(counts.buffer, 0, ring[n], 0, 16);
      });
      const older = ring[1 - n];
      await Promise.all([older.mapAsync(GPUMapMode.READ), staging.mapAsync(GPUMapMode.WRITE)]);
      const halves = [8, 0].map((offset) => new Uint32Array(older.getMappedRange(offset, 8)));
      seen.push(halves.map((half) => [...half]));
      halves[0].fill(99);
      older.unmap();
      frame();
    }
    return seen;
  },

  async 'resources that are destroyed in the window'({ device, start }) {
    const source = bufferOf(device, 'source', B.COPY_SRC, new Uint32Array(512).fill(0xff00ff00));
    const image = target(device, 'image', { usage: T.COPY_DST | T.COPY_SRC });
    const kept = target(device, 'kept', { usage: T.COPY_DST | T.COPY_SRC });
    start();
    submit(device, (encoder) => {
      encoder.copyBufferToTexture({ buffer: source, bytesPerRow: 256 }, { texture: image }, { width: 8, height: 4 });
      encoder.copyTextureToTexture({ texture: image }, { texture: kept, origin: { y: 2 } }, [8, 6]);
    });
    source.destroy();
    image.destroy();
    return read(device, kept);
  },

  async 'depth, stencil and samples from before the capture'({ device, start }) {
    const attachment = (format) => target(device, format, { format, sampleCount: 4, usage: T.RENDER_ATTACHMENT });
    const [color, depth] = [attachment('rgba8unorm'), attachment('depth24plus-stencil8')];
    const image = target(device, 'image');
    const pipelineOf = (shade, depthCompare) =>
      fullScreen(device, '', shade, {
        multisample: { count: 4, mask: depthCompare === 'always' ? 0b0011 : 0b1111 },
        depthStencil: { format: depth.format, depthWriteEnabled: true, depthCompare },
      });
    const render = (loadOp, pipeline) =>
      submit(device, (encoder) => {
        const pass = encoder.beginRenderPass({
          colorAttachments: [{ view: color.createView(), resolveTarget: image.createView(), loadOp, storeOp: 'store' }],
          depthStencilAttachment: {
            view: depth.createView(),
            depthClearValue: 1,
            depthLoadOp: loadOp,
            depthStoreOp: 'store',
            stencilClearValue: 3,
            stencilLoadOp: loadOp,
            stencilStoreOp: 'store',
          },
        });
        drawWith(pipeline)(pass);
        pass.end();
      });
    render('clear', pipelineOf('vec4f(1, 0, 0, 1)', 'always'));
    start();
    render('load', pipelineOf('vec4f(0, 1, 0, 1)', 'less'));
    return read(device, image);
  },

  async 'a texture that the page holds only through a bind group'({ device, start, collect }) {
    const pipeline = fullScreen(
      device,
      `${IMAGE} @group(0) @binding(1) var nearest: sampler;`,
      'textureSample(image, nearest, at.xy / 8)',
    );
    const group = (() => {
      const image = target(device, 'held', {
        mipLevelCount: 2,
        size: [8, 8, 2],
        usage: T.TEXTURE_BINDING | T.COPY_DST,
      });
      const texels = new Uint8Array(64).map((_, index) => index * 4);
      device.queue.writeTexture(
        { texture: image, mipLevel: 1, origin: [0, 0, 1] },
        texels,
        { bytesPerRow: 16 },
        [4, 4],
      );
      const view = image.createView({ dimension: '2d', baseMipLevel: 1, baseArrayLayer: 1 });
      return bind(device, pipeline, view, device.createSampler({ magFilter: 'nearest' }));
    })();
    await collect();
    start();
    const shown = target(device, 'shown');
    submit(device, (encoder) => renderTo(encoder, 'show', shown, { draw: drawWith(pipeline, group) }));
    return read(device, shown);
  },

  async 'occlusion queries'({ device, start }) {
    const querySet = device.createQuerySet({ type: 'occlusion', count: 2 });
    const results = device.createBuffer({ size: 16, usage: B.QUERY_RESOLVE | B.COPY_SRC });
    const pipeline = fullScreen(device, '', 'vec4f(1)');
    start();
    const draw = queried(1, drawWith(pipeline));
    submit(device, (encoder) => {
      renderTo(encoder, 'query', target(device, 'image'), { draw, occlusionQuerySet: querySet });
      encoder.resolveQuerySet(querySet, 0, 2, results, 0);
    });
    querySet.destroy();
    return (await read(device, results)).map(Boolean);
  },

  async 'an external image'({ device, start }) {
    const texels = new Uint8ClampedArray(256).map((_, index) => (index % 4 === 3 ? 128 : index));
    const source = await createImageBitmap(new ImageData(texels, 8, 8));
    const image = target(device, 'image', { usage: T.RENDER_ATTACHMENT | T.COPY_DST | T.TEXTURE_BINDING });
    clear(device, 'before', image, 40);
    start();
    const destination = { texture: image, origin: [1, 2], premultipliedAlpha: true };
    device.queue.copyExternalImageToTexture({ source, flipY: true, origin: [2, 0] }, destination, [5, 3]);
    source.close();
    return show(device, image.createView());
  },

  async 'two devices, two canvases and a resize'({ device, start, frame }) {
    const other = await newDevice({ label: 'other' });
    const contexts = [canvasOn(device, { usage: T.RENDER_ATTACHMENT | T.COPY_SRC }), canvasOn(other)];
    start();
    const seen = [];
    for (const n of [0, 1]) {
      const [first, second] = contexts.map((context) => context.getCurrentTexture());
      clear(device, 'overdrawn', first, 1);
      clear(other, 'second', second, 20 + n);
      clear(device, 'first', first, 10 + n);
      const texels = read(device, first);
      for (const { canvas } of contexts) canvas.width = 4;
      seen.push(await texels);
      frame();
    }
    return seen;
  },
};
