/**
 * A still scene whose targets swap each frame. The query plants a change: `exposure`, `radius` (in a shader),
 * `gain` (through a dispatch), `paint` (an uploaded texel), `insert=grain|overlay`, or `fade` (by frame).
 */

const query = new URLSearchParams(location.search);
const number = (name, usual) => Number(query.get(name) ?? usual);
const adapter = await navigator.gpu.requestAdapter();
const device = await adapter.requestDevice({ requiredFeatures: ['timestamp-query'] });
const context = document.querySelector('canvas').getContext('webgpu');
context.configure({ device, format: 'rgba8unorm' });

const module = device.createShaderModule({
  code: `struct Params { exposure: f32, gain: f32, time: f32 }
@group(0) @binding(0) var source: texture_2d<f32>;
@group(0) @binding(1) var<uniform> params: Params;
@group(0) @binding(2) var<storage, read_write> metered: array<f32, 2>;
@group(0) @binding(3) var<storage> levels: array<f32, 2>;

@compute @workgroup_size(1) fn meter() { metered[1] = params.gain; }
@vertex fn cover(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {
  return vec4f(f32(i & 1) * 4 - 1, f32(i >> 1) * 4 - 1, 0, 1);
}
@fragment fn Scene(@builtin(position) at: vec4f) -> @location(0) vec4f {
  let radius = ${number('radius', 12)}.0;
  let disc = saturate(radius - distance(at.xy, vec2(32, 18)));
  return mix(vec4f(0.1, 0.2, at.x / 128, 1), textureLoad(source, vec2(0), 0), disc);
}
@fragment fn Blur(@builtin(position) at: vec4f) -> @location(0) vec4f {
  return (textureLoad(source, vec2i(at.xy), 0) + textureLoad(source, max(vec2i(at.xy) - 1, vec2(0)), 0)) / 2;
}
@fragment fn grain(@builtin(position) at: vec4f) -> @location(0) vec4f {
  return textureLoad(source, vec2i(at.xy), 0) * (0.8 + 0.2 * f32(u32(at.x + at.y) & 1));
}
@fragment fn Tonemap(@builtin(position) at: vec4f) -> @location(0) vec4f {
  return vec4f(textureLoad(source, vec2i(at.xy), 0).rgb * params.exposure * levels[1], 1);
}
@fragment fn overlay(@builtin(position) at: vec4f) -> @location(0) vec4f {
  if at.y > 4 { discard; }
  return textureLoad(source, vec2(0), 0);
}`,
});

const { RENDER_ATTACHMENT, TEXTURE_BINDING } = GPUTextureUsage;
const { UNIFORM, STORAGE, COPY_SRC, COPY_DST, MAP_READ, QUERY_RESOLVE } = GPUBufferUsage;
const texture = (label, size) =>
  device.createTexture({
    label,
    size,
    format: 'rgba8unorm',
    usage: RENDER_ATTACHMENT | TEXTURE_BINDING | GPUTextureUsage.COPY_DST,
  });
const buffer = (label, usage) => device.createBuffer({ label, size: 16, usage });
const [paint, targets] = [texture('paint', [1, 1]), [texture('ping', [64, 36]), texture('pong', [64, 36])]];
const [params, levels] = [buffer('params', UNIFORM | COPY_DST), buffer('levels', STORAGE)];
const [resolved, times] = [buffer('resolved', QUERY_RESOLVE | COPY_SRC), buffer('times', MAP_READ | COPY_DST)];
const querySet = device.createQuerySet({ type: 'timestamp', count: 2 });
const pipelines = { meter: device.createComputePipeline({ layout: 'auto', compute: { module } }) };

function bind(pass, pipeline, resources) {
  const entries = Object.entries(resources).map(([binding, resource]) => ({ binding: Number(binding), resource }));
  pass.setPipeline(pipeline);
  pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
}

function shade(encoder, label, target, resources, loadOp = 'clear') {
  const fragment = { module, entryPoint: label, targets: [{ format: 'rgba8unorm' }] };
  pipelines[label] ??= device.createRenderPipeline({ layout: 'auto', vertex: { module }, fragment });
  const pass = encoder.beginRenderPass({ label, colorAttachments: [{ view: target, loadOp, storeOp: 'store' }] });
  bind(pass, pipelines[label], resources);
  pass.draw(3);
  pass.end();
}

for (let frame = 0; ; frame++) {
  const time = await new Promise(requestAnimationFrame);
  const exposure = query.has('fade') ? 1 / (1 + (frame % 8)) : number('exposure', 1);
  device.queue.writeBuffer(params, 0, new Float32Array([exposure, number('gain', 1), time]));
  device.queue.writeTexture({ texture: paint }, Uint8Array.of(240, number('paint', 120), 40, 255), {}, [1, 1]);
  const encoder = device.createCommandEncoder();
  const timestampWrites = { querySet, beginningOfPassWriteIndex: 0, endOfPassWriteIndex: 1 };
  const pass = encoder.beginComputePass({ label: 'Meter', timestampWrites });
  bind(pass, pipelines.meter, { 1: params, 2: levels });
  pass.dispatchWorkgroups(1);
  pass.end();
  encoder.resolveQuerySet(querySet, 0, 2, resolved, 0);
  encoder.copyBufferToBuffer(resolved, times);

  targets.reverse();
  const chain = [...targets];
  shade(encoder, 'Scene', chain[0], [paint]);
  for (const effect of query.get('insert') === 'grain' ? ['grain', 'Blur'] : ['Blur']) {
    shade(encoder, effect, chain[1], [chain[0]]);
    chain.reverse();
  }
  shade(encoder, 'Tonemap', context.getCurrentTexture(), { 0: chain[0], 1: params, 3: levels });
  if (query.get('insert') === 'overlay') shade(encoder, 'overlay', context.getCurrentTexture(), [paint], 'load');
  device.queue.submit([encoder.finish()]);
  await device.queue.onSubmittedWorkDone();
  // A software GPU shares its cores with the test.
  await new Promise((resolve) => setTimeout(resolve, 50));
}
