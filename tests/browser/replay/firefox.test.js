import { expect, test } from 'vitest';
import { compile } from '../../../core/compiler/compile.ts';
import { reconstruct } from '../../../core/graph/reconstruct.ts';
import { captureScript } from '../../support/capturing.js';
import { useFirefox } from '../../support/firefox.js';
import { captureFrame } from '../../support/frames.js';
import { verifyCapture, verifyPlan } from '../../support/replaying.js';

const rig = useFirefox();

test('a second implementation passes a sound plan and catches a needed store discarded', async () => {
  const capture = await captureFrame(rig, 'chain');
  const graph = reconstruct(capture);
  const idOf = (label) => graph.passes.find((pass) => pass.label === label).id;
  const plan = compile(graph, { async: 'manual', passFlags: { [idOf('measure')]: { queue: 'async' } } });
  expect((await verifyPlan(rig, capture, plan)).summary).toMatch(/^Identical/);

  const pass = graph.passes.findLast(({ label }) => label === 'blur').id;
  const attachmentChanges = [...plan.attachmentChanges, { pass, slot: 0, store: 'discard' }];
  const { verdict, runs } = await verifyPlan(rig, capture, { ...plan, attachmentChanges });
  expect(verdict).toBe('different');
  expect(runs.at(-1).firstDifference).toMatchObject({ pass, phase: 'tighten' });
});

/** Carries depths into the window that use all 24 bits, and reads them back through a shader. */
async function carriedDepth({ device, frame, start }) {
  const module = device.createShaderModule({
    code: `
      @group(0) @binding(0) var depths: texture_depth_2d;
      @group(0) @binding(1) var<storage, read_write> copy: array<f32>;
      @vertex fn corner(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {
        return vec4f(f32(i & 1) * 4 - 1, f32(i >> 1) * 4 - 1, 0, 1);
      }
      @fragment fn noise(@builtin(position) at: vec4f) -> @builtin(frag_depth) f32 {
        return fract(sin(dot(at.xy, vec2f(12.9, 78.2))) * 437.5) * 0.99 + at.x * 1e-5;
      }
      @compute @workgroup_size(1) fn read(@builtin(global_invocation_id) at: vec3u) {
        copy[at.y * 64 + at.x] = textureLoad(depths, at.xy, 0);
      }`,
  });
  const format = 'depth24plus-stencil8';
  const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.TEXTURE_BINDING;
  const depth = device.createTexture({ label: 'old depth', size: [64, 64], format, usage });
  const submit = (encode) => {
    const encoder = device.createCommandEncoder();
    encode(encoder).end();
    device.queue.submit([encoder.finish()]);
  };
  submit((encoder) => {
    const depthStencilAttachment = { view: depth.createView(), depthClearValue: 0, stencilReadOnly: true };
    Object.assign(depthStencilAttachment, { depthLoadOp: 'clear', depthStoreOp: 'store' });
    const pass = encoder.beginRenderPass({ colorAttachments: [], depthStencilAttachment });
    const depthStencil = { format, depthWriteEnabled: true, depthCompare: 'always' };
    const stages = { vertex: { module }, fragment: { module, targets: [] } };
    pass.setPipeline(device.createRenderPipeline({ layout: 'auto', ...stages, depthStencil }));
    pass.draw(3);
    return pass;
  });
  const pipeline = device.createComputePipeline({ layout: 'auto', compute: { module } });
  const buffer = device.createBuffer({ size: 64 * 64 * 4, usage: GPUBufferUsage.STORAGE });
  const entries = [depth.createView({ aspect: 'depth-only' }), { buffer }].map((resource, binding) => ({
    binding,
    resource,
  }));
  start();

  submit((encoder) => {
    const pass = encoder.beginComputePass();
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
    pass.dispatchWorkgroups(64, 64);
    return pass;
  });
  frame();
}

test('depth that Mesa does not restore exactly is incomplete, by name, and not different', async () => {
  const capture = await captureScript(rig, carriedDepth, { frames: 1, watch: 0, late: true });
  expect((await verifyCapture(rig, capture)).summary).toMatch(/^Incomplete.*restore the depth of "old depth"/);
});
