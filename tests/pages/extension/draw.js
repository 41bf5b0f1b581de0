// A script for windows and for workers of both types. It clears a tiny canvas in a pass with the given label.

globalThis.wasHookedFirst = Symbol.for('passgraph.agent') in globalThis;

/** Buffers of up to 32 MiB, with each word different. Gives a function for each that encodes a read of it. */
function makeInputs(device, mebibytes) {
  if (mebibytes === 0) return [];
  const code = `@group(0) @binding(0) var<storage> words: array<u32>;
    @group(0) @binding(1) var<storage, read_write> sum: u32;
    @compute @workgroup_size(1) fn main() { sum += words[sum % arrayLength(&words)]; }`;
  const pipeline = device.createComputePipeline({
    layout: 'auto',
    compute: { module: device.createShaderModule({ code }) },
  });
  const sum = device.createBuffer({ size: 4, usage: GPUBufferUsage.STORAGE });
  return Array.from({ length: Math.ceil(mebibytes / 32) }, (_, nth) => {
    const size = Math.min(32, mebibytes - 32 * nth) * 2 ** 20;
    const buffer = device.createBuffer({ size, usage: GPUBufferUsage.STORAGE, mappedAtCreation: true });
    const words = new Uint32Array(buffer.getMappedRange());
    for (let index = 0; index < words.length; index++) words[index] = Math.imul(index + (nth << 23), 0x9e3779b1);
    buffer.unmap();
    const entries = [buffer, sum].map((each, binding) => ({ binding, resource: { buffer: each } }));
    const group = device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries });
    return (encoder) => {
      const pass = encoder.beginComputePass();
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, group);
      pass.dispatchWorkgroups(1);
      pass.end();
    };
  });
}

globalThis.startDrawing = async (
  label,
  { frames = Infinity, mebibytes = 0, canvas = new OffscreenCanvas(4, 4) } = {},
) => {
  const device = await (await navigator.gpu.requestAdapter()).requestDevice();
  const context = canvas.getContext('webgpu');
  context.configure({ device, format: 'rgba8unorm' });
  const scene = (globalThis.scene = { device, frame: 0, frames });
  const inputs = makeInputs(device, mebibytes);
  const draw = () => {
    const encoder = device.createCommandEncoder();
    for (const input of inputs) input(encoder);
    const view = context.getCurrentTexture().createView();
    const clearValue = [(scene.frame % 255) / 255, 0, 1, 1];
    encoder
      .beginRenderPass({ label, colorAttachments: [{ view, clearValue, loadOp: 'clear', storeOp: 'store' }] })
      .end();
    device.queue.submit([encoder.finish()]);
    // A timer also runs in a tab that is not in front.
    if (++scene.frame < scene.frames) setTimeout(draw, 50);
  };
  draw();
};
