/** Small passes from which the replay tests build their frames. All images are 16 texels square. */

export const SIZE = 16;
export const WORDS = 256;
export const UNIFORM_STRIDE = 256;

const SHARED = /* wgsl */ `
@group(0) @binding(0) var<uniform> seed: vec4f;
fn shade(below: vec4f, at: vec2u) -> vec4f {
  return fract(below.gbar * 0.75 + seed + vec4f(vec2f(at), vec2f(at.yx)) / 37);
}
fn texelOf(source: texture_2d<f32>, at: vec2u) -> vec4f {
  return textureLoad(source, at.yx % textureDimensions(source), 0);
}`;

const DRAW = /* wgsl */ `${SHARED}
@group(0) @binding(1) var source: texture_2d<f32>;
@group(0) @binding(2) var<storage> words: array<u32>;
@vertex fn vertex(@location(0) corner: vec2f) -> @builtin(position) vec4f {
  return vec4f(corner + seed.xy - 0.5, seed.z, 1);
}
fn colorAt(at: vec2u) -> vec4f {
  return shade(texelOf(source, at) + unpack4x8unorm(words[(at.y * ${SIZE} + at.x) % arrayLength(&words)]), at);
}
@fragment fn plain(@builtin(position) position: vec4f) -> @location(0) vec4f {
  return colorAt(vec2u(position.xy));
}
struct Pair { @location(0) first: vec4f, @location(1) second: vec4f }
@fragment fn twoTargets(@builtin(position) position: vec4f) -> Pair {
  return Pair(colorAt(vec2u(position.xy)), colorAt(vec2u(position.yx)));
}
@group(1) @binding(1) var<storage, read_write> result: array<u32>;
@fragment fn storing(@builtin(position) position: vec4f) -> @location(0) vec4f {
  let at = vec2u(position.xy);
  result[at.y * ${SIZE} + at.x] = pack4x8unorm(colorAt(at));
  return colorAt(at);
}`;

const COMPUTE = /* wgsl */ `${SHARED}
@group(0) @binding(1) var source: texture_2d<f32>;
@group(0) @binding(2) var<storage> words: array<u32>;
@group(1) @binding(0) var image: texture_storage_2d<rgba8unorm, write>;
@group(1) @binding(1) var<storage, read_write> result: array<u32>;
@compute @workgroup_size(8, 8) fn toImage(@builtin(global_invocation_id) id: vec3u) {
  if (all(id.xy < textureDimensions(image))) { textureStore(image, id.xy, shade(texelOf(source, id.xy), id.xy)); }
}
@compute @workgroup_size(8, 8) fn toWords(@builtin(global_invocation_id) id: vec3u) {
  let index = id.y * ${SIZE} + id.x;
  if (index < arrayLength(&result)) { result[index] = pack4x8unorm(shade(texelOf(source, id.xy), id.xy)); }
}
@compute @workgroup_size(8, 8) fn accumulate(@builtin(global_invocation_id) id: vec3u) {
  let index = id.y * ${SIZE} + id.x;
  if (index < arrayLength(&result)) { result[index] = result[index] * 3 + words[index % arrayLength(&words)] + 1; }
}`;

// Passes lean on the default blend constant, which a merge must restore. Firefox refuses a draw that does.
const srcFactor = navigator.userAgent.includes('Firefox') ? 'one' : 'one-minus-constant';
const BLEND = { srcFactor, dstFactor: 'src-alpha', operation: 'add' };
const STENCIL = { compare: 'less-equal', passOp: 'increment-clamp', failOp: 'replace' };

function cached(make) {
  const made = new Map();
  return (...key) => made.get(key.join()) ?? made.set(key.join(), make(...key)).get(key.join());
}

export function createKit(device) {
  const { VERTEX, FRAGMENT, COMPUTE: COMPUTE_STAGE } = GPUShaderStage;
  const visibility = FRAGMENT | COMPUTE_STAGE;
  const layoutOf = (...entries) => device.createBindGroupLayout({ entries });
  const inputs = layoutOf(
    { binding: 0, visibility: visibility | VERTEX, buffer: { hasDynamicOffset: true } },
    { binding: 1, visibility, texture: { sampleType: 'unfilterable-float' } },
    { binding: 2, visibility, buffer: { type: 'read-only-storage' } },
  );
  const imageOutput = layoutOf({ binding: 0, visibility: COMPUTE_STAGE, storageTexture: { format: 'rgba8unorm' } });
  const wordsOutput = layoutOf({ binding: 1, visibility, buffer: { type: 'storage' } });
  const pipelineLayout = (...bindGroupLayouts) => device.createPipelineLayout({ bindGroupLayouts });
  const [drawModule, computeModule] = [DRAW, COMPUTE].map((code) => device.createShaderModule({ code }));

  function buffer(label, size, usage, data) {
    const made = device.createBuffer({ label, size, usage: usage | GPUBufferUsage.COPY_DST });
    if (data) device.queue.writeBuffer(made, 0, data);
    return made;
  }
  function texture(label, descriptor = {}) {
    const { COPY_SRC, COPY_DST, TEXTURE_BINDING, RENDER_ATTACHMENT, STORAGE_BINDING } = GPUTextureUsage;
    const usage = COPY_SRC | COPY_DST | TEXTURE_BINDING | RENDER_ATTACHMENT | STORAGE_BINDING;
    return device.createTexture({ label, size: [SIZE, SIZE], format: 'rgba8unorm', usage, ...descriptor });
  }
  const words = (label, data) => buffer(label, WORDS * 4, GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC, data);
  const seeds = Float32Array.from({ length: UNIFORM_STRIDE }, (_, index) => ((index * 7 + 3) % 23) / 23);
  const uniforms = buffer('seeds', 4 * UNIFORM_STRIDE, GPUBufferUsage.UNIFORM, seeds);
  const corners = buffer('corners', 24, GPUBufferUsage.VERTEX, new Float32Array([-2, -2, 3, -2, -2, 3]));
  const [blank, noWords] = [texture('blank').createView(), words('no words')];

  const drawPipeline = cached((entryPoint, format, count, depthFormat, readOnly) => {
    const target = { format, blend: { color: BLEND, alpha: {} } };
    const stencil = !readOnly && depthFormat?.includes('stencil') && { stencilFront: STENCIL, stencilBack: STENCIL };
    return device.createRenderPipeline({
      layout: entryPoint === 'storing' ? pipelineLayout(inputs, wordsOutput) : pipelineLayout(inputs),
      vertex: {
        module: drawModule,
        buffers: [{ arrayStride: 8, attributes: [{ format: 'float32x2', offset: 0, shaderLocation: 0 }] }],
      },
      fragment: { module: drawModule, entryPoint, targets: entryPoint === 'twoTargets' ? [target, target] : [target] },
      depthStencil: depthFormat && {
        format: depthFormat,
        depthWriteEnabled: !readOnly,
        depthCompare: 'greater-equal',
        ...stencil,
      },
      multisample: { count },
    });
  });
  const computePipeline = cached((entryPoint) =>
    device.createComputePipeline({
      layout: pipelineLayout(inputs, entryPoint === 'toImage' ? imageOutput : wordsOutput),
      compute: { module: computeModule, entryPoint },
    }),
  );

  function bindInputs(pass, { source = blank, data = noWords, slot = 0 }) {
    const resources = [{ buffer: uniforms, size: 16 }, source, { buffer: data }];
    const entries = resources.map((resource, binding) => ({ binding, resource }));
    pass.setBindGroup(0, device.createBindGroup({ layout: inputs, entries }), [slot * UNIFORM_STRIDE]);
  }

  /** `stored` is a buffer that each fragment also writes. */
  function prepareDraw(pass, { format = 'rgba8unorm', samples = 1, depthFormat, readOnly, targets, stored, ...bound }) {
    const entryPoint = stored ? 'storing' : targets === 2 ? 'twoTargets' : 'plain';
    pass.setPipeline(drawPipeline(entryPoint, format, samples, depthFormat, readOnly));
    const entries = [{ binding: 1, resource: { buffer: stored } }];
    if (stored) pass.setBindGroup(1, device.createBindGroup({ layout: wordsOutput, entries }));
    pass.setVertexBuffer(0, corners);
    bindInputs(pass, bound);
  }

  /** `target` is a view for `toImage`, and a buffer binding otherwise. */
  function prepareDispatch(pass, entryPoint, target, bound) {
    const [layout, binding] = entryPoint === 'toImage' ? [imageOutput, 0] : [wordsOutput, 1];
    pass.setPipeline(computePipeline(entryPoint));
    bindInputs(pass, bound);
    pass.setBindGroup(1, device.createBindGroup({ layout, entries: [{ binding, resource: target }] }));
  }

  const context = new OffscreenCanvas(SIZE, SIZE).getContext('webgpu');
  context.configure({ device, format: 'rgba8unorm' });

  return {
    device,
    buffer,
    texture,
    words,
    uniforms,
    prepareDraw,
    prepareDispatch,
    canvas: () => context.getCurrentTexture(),
    /** An offscreen canvas that is never shown keeps its texture until it is configured again. */
    present: () => context.configure({ device, format: 'rgba8unorm' }),
    draw(encoder, label, target, { source, loadOp = 'clear', storeOp = 'store', setUp, descriptor, ...bound } = {}) {
      const colorAttachments = [{ view: target.createView(), loadOp, storeOp }];
      const pass = encoder.beginRenderPass({ label, colorAttachments, ...descriptor });
      prepareDraw(pass, { ...bound, source: source?.createView() });
      setUp?.(pass);
      pass.draw(3);
      pass.end();
    },
    dispatch(encoder, label, entryPoint, target, { source, groups = 2, ...bound } = {}) {
      const pass = encoder.beginComputePass({ label });
      const resource = entryPoint === 'toImage' ? target.createView() : { buffer: target };
      prepareDispatch(pass, entryPoint, resource, { ...bound, source: source?.createView() });
      pass.dispatchWorkgroups(groups, groups);
      pass.end();
    },
    submit(encode) {
      const encoder = device.createCommandEncoder();
      encode(encoder);
      device.queue.submit([encoder.finish()]);
    },
    /** Makes this frame's pixels differ from the last one's. */
    animate: (frame) => device.queue.writeBuffer(uniforms, 12, new Float32Array([(frame * 0.173) % 1])),
    readback: (label, size) => buffer(label, size, GPUBufferUsage.MAP_READ),
    async read(source) {
      await source.mapAsync(GPUMapMode.READ);
      source.getMappedRange();
      source.unmap();
    },
  };
}
