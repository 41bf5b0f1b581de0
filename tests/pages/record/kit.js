/** Small pieces of WebGPU for the recorder's test pages. */

import { BufferUsage, TextureUsage } from '../../../core/capture/usage.ts';

export const B = BufferUsage;
export const T = TextureUsage;

export async function newDevice(descriptor) {
  return (await navigator.gpu.requestAdapter()).requestDevice(descriptor);
}

export function submit(device, encode, label) {
  const encoder = device.createCommandEncoder({ label });
  encode(encoder);
  device.queue.submit([encoder.finish()]);
}

export function bufferOf(device, label, usage, data) {
  const buffer = device.createBuffer({ label, usage, size: data.byteLength, mappedAtCreation: true });
  new Uint8Array(buffer.getMappedRange()).set(new Uint8Array(data.buffer, data.byteOffset, data.byteLength));
  buffer.unmap();
  return buffer;
}

export function target(device, label, rest = {}) {
  const usage = T.RENDER_ATTACHMENT | T.TEXTURE_BINDING | T.COPY_SRC;
  return device.createTexture({ label, size: [8, 8], format: 'rgba8unorm', usage, ...rest });
}

export function canvasOn(device, rest = {}) {
  const inWorker = typeof document === 'undefined';
  const canvas = inWorker
    ? new OffscreenCanvas(8, 8)
    : document.documentElement.appendChild(document.createElement('canvas'));
  Object.assign(canvas, { width: 8, height: 8 });
  const context = canvas.getContext('webgpu');
  context.configure({ device, format: navigator.gpu.getPreferredCanvasFormat(), ...rest });
  return context;
}

export function renderTo(encoder, label, texture, { clear = [0, 0, 0, 1], draw, ...rest } = {}) {
  const attachment = { view: texture.createView(), clearValue: clear ?? undefined, loadOp: clear ? 'clear' : 'load' };
  const pass = encoder.beginRenderPass({ label, colorAttachments: [{ ...attachment, storeOp: 'store' }], ...rest });
  draw?.(pass);
  pass.end();
}

/** Clears a texture in a submit of its own. Its first byte becomes `shade`, in RGBA and BGRA alike. */
export function clear(device, label, texture, shade = 0) {
  submit(device, (encoder) => renderTo(encoder, label, texture, { clear: [shade / 255, 0, shade / 255, 1] }));
}

/** A pipeline that covers its target. `color` is WGSL, and may use `at`, the pixel's position. */
export function fullScreen(device, declarations, color, { targets = [{ format: 'rgba8unorm' }], ...rest } = {}) {
  const code = `${declarations}
    @vertex fn corner(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {
      return vec4f(f32(i & 1) * 4 - 1, f32(i >> 1) * 4 - 1, 0.5, 1);
    }
    @fragment fn shade(@builtin(position) at: vec4f) -> @location(0) vec4f { return ${color}; }`;
  const module = device.createShaderModule({ code });
  return device.createRenderPipeline({ layout: 'auto', vertex: { module }, fragment: { module, targets }, ...rest });
}

export function bind(device, pipeline, ...resources) {
  const entries = resources.map((resource, binding) => ({
    binding,
    resource: resource instanceof GPUBuffer ? { buffer: resource } : resource,
  }));
  return device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries });
}

export function drawWith(pipeline, group) {
  return (pass) => {
    pass.setPipeline(pipeline);
    if (group) pass.setBindGroup(0, group);
    pass.draw(3);
  };
}

export function queried(index, draw) {
  return (pass) => {
    pass.beginOcclusionQuery(index);
    draw(pass);
    pass.endOcclusionQuery();
  };
}

/** A buffer of four numbers, and a dispatch that adds one to each. */
export function counter(device, start = [1, 2, 3, 4]) {
  const code = `@group(0) @binding(0) var<storage, read_write> counts: array<u32>;
    @compute @workgroup_size(4) fn add(@builtin(local_invocation_index) i: u32) { counts[i] += 1; }`;
  const pipeline = device.createComputePipeline({
    layout: 'auto',
    compute: { module: device.createShaderModule({ code }) },
  });
  const buffer = bufferOf(device, 'counts', B.STORAGE | B.COPY_SRC | B.COPY_DST, new Uint32Array(start));
  const group = bind(device, pipeline, buffer);
  const encode = (encoder, label = 'count') => {
    const pass = encoder.beginComputePass({ label });
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, group);
    pass.dispatchWorkgroups(1);
    pass.end();
  };
  return { buffer, pipeline, group, encode, step: (label) => submit(device, (encoder) => encode(encoder, label)) };
}

/** The words of a buffer, or the texels of an 8 by 8 texture as words. */
export async function read(device, source) {
  const isBuffer = source instanceof GPUBuffer;
  const size = isBuffer ? source.size : 256 * source.height;
  const staging = device.createBuffer({ label: 'staging', size, usage: B.MAP_READ | B.COPY_DST });
  submit(device, (encoder) => {
    if (isBuffer) encoder.copyBufferToBuffer(source, 0, staging, 0, size);
    else
      encoder.copyTextureToBuffer({ texture: source }, { buffer: staging, bytesPerRow: 256 }, [
        source.width,
        source.height,
      ]);
  });
  await staging.mapAsync(GPUMapMode.READ);
  const words = [...new Uint32Array(staging.getMappedRange())];
  staging.destroy();
  return isBuffer ? words : words.filter((_, index) => index % 64 < source.width);
}

/** Calls `draw(n)` in each animation frame, after the one before has settled, `count` times. */
export async function animate(draw, count = Infinity) {
  for (let n = 0; n < count; n++) {
    await new Promise(requestAnimationFrame);
    await draw(n);
    globalThis.drawn = n + 1;
  }
}
