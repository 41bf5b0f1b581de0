/** The frame, pass by pass. The planted faults are marked FAULT. */

import { frameValues } from './camera.ts';
import { createPipelines } from './pipelines.ts';
import { BLOOM_MIPS, createResources } from './resources.ts';
import type { Settings } from './settings.ts';
import { EMBERS, LAMPS, lampsAt } from './world.ts';

export interface Renderer {
  drawFrame(frame: number): void;
  /** A NaN would otherwise stay in the temporal history for ever. */
  forgetHistory(): void;
}

/** A pipeline with its one bind group. */
interface Step<Pipeline = GPURenderPipeline> {
  readonly pipeline: Pipeline;
  readonly group: GPUBindGroup;
}

function attach(view: GPUTextureView, loadOp: GPULoadOp = 'clear'): GPURenderPassColorAttachment {
  return { view, loadOp, storeOp: 'store' };
}

function use(pass: GPURenderPassEncoder, { pipeline, group }: Step): void {
  pass.setPipeline(pipeline);
  pass.setBindGroup(0, group);
}

export function createRenderer(device: GPUDevice, context: GPUCanvasContext, settings: Settings): Renderer {
  const format = navigator.gpu.getPreferredCanvasFormat();
  context.configure({ device, format });
  const { queue } = device;
  const pipelines = createPipelines(device, format);
  const r = createResources(device, settings);

  /** Binds the resources in order. A null skips a binding that the pipeline does not use. */
  function bind<Pipeline extends GPURenderPipeline | GPUComputePipeline>(
    pipeline: Pipeline,
    ...resources: (GPUBuffer | GPUTextureView | GPUSampler | null)[]
  ): Step<Pipeline> {
    const entries = resources.flatMap((resource, binding) =>
      resource ? [{ binding, resource: resource instanceof GPUBuffer ? { buffer: resource } : resource }] : [],
    );
    const layout = pipeline.getBindGroupLayout(0);
    return { pipeline, group: device.createBindGroup({ label: pipeline.label, layout, entries }) };
  }

  const steps = {
    shadow: bind(pipelines.shadow, null, r.sunView),
    shadowFromSharedView: bind(pipelines.shadow, null, r.cameraView),
    gBuffer: bind(pipelines.gBuffer, null, r.cameraView),
    simulate: bind(pipelines.simulate, r.frame, r.embers),
    cull: bind(pipelines.cull, r.frame, r.depth, r.lamps, r.tileLamps),
    occlude: bind(pipelines.occlude, r.frame, r.depth, r.normals),
    blurAcross: bind(pipelines.blurAcross, null, null, r.rawOcclusion, r.linear),
    blurDown: bind(pipelines.blurDown, null, null, r.halfBlurred, r.linear),
    shade: bind(
      pipelines.shade,
      r.frame,
      r.depth,
      r.normals,
      r.albedo,
      r.occlusion,
      r.shadow,
      r.linear,
      r.comparison,
      r.lamps,
      r.tileLamps,
    ),
    mirror: bind(pipelines.mirror, r.frame, r.depth, r.normals, r.albedo, r.lit),
    embers: bind(pipelines.embers, r.frame),
    lamps: bind(pipelines.lamps, r.frame),
    resolve: r.history.map((_, side) =>
      bind(pipelines.resolve, r.frame, r.depth, r.colour, r.history[1 - side]!, r.linear),
    ),
    extract: r.history.map((image) => bind(pipelines.extract, null, image, r.linear)),
    shrink: r.bloom.map((mip) => bind(pipelines.shrink, null, mip, r.linear)),
    spread: r.bloom.map((mip) => bind(pipelines.spread, null, mip, r.linear)),
    tonemap: r.history.map((image) => bind(pipelines.tonemap, r.frame, image, r.bloom[0]!, r.linear)),
    showNormals: bind(pipelines.showNormals, null, r.normals),
    radar: bind(pipelines.radar, r.frame, null, null, null, r.lamps),
  };

  let encoder: GPUCommandEncoder;
  let hasHistory = false;

  function screenPass(label: string, step: Step, target: GPUTextureView, loadOp?: GPULoadOp, vertices = 3): void {
    const pass = encoder.beginRenderPass({ label, colorAttachments: [attach(target, loadOp)] });
    use(pass, step);
    pass.draw(vertices);
    pass.end();
  }

  function solidPass(label: string, step: Step, targets: GPUTextureView[], depth: GPUTextureView): void {
    const pass = encoder.beginRenderPass({
      label,
      colorAttachments: targets.map((target) => attach(target)),
      depthStencilAttachment: { view: depth, depthClearValue: 1, depthLoadOp: 'clear', depthStoreOp: 'store' },
    });
    use(pass, step);
    pass.setVertexBuffer(0, r.vertices);
    pass.setVertexBuffer(1, r.instances);
    for (const mesh of r.meshes) pass.draw(mesh.vertexCount, mesh.instanceCount, mesh.firstVertex, mesh.firstInstance);
    pass.end();
  }

  function computePass(label: string, { pipeline, group }: Step<GPUComputePipeline>, x: number, y = 1): void {
    const pass = encoder.beginComputePass({ label });
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, group);
    pass.dispatchWorkgroups(x, y);
    pass.end();
  }

  function particlePass(): void {
    const pass = encoder.beginRenderPass({
      label: 'particles',
      colorAttachments: [attach(r.colour, 'load')],
      depthStencilAttachment: { view: r.depth, depthReadOnly: true },
    });
    use(pass, steps.embers);
    pass.setVertexBuffer(0, r.embers);
    pass.draw(4, EMBERS);
    use(pass, steps.lamps);
    pass.setVertexBuffer(0, r.lamps);
    pass.draw(4, LAMPS);
    pass.end();
  }

  function occlusionPasses(): void {
    encoder.pushDebugGroup('ambient occlusion');
    screenPass('SSAO', steps.occlude, r.rawOcclusion);
    screenPass('SSAO blur x', steps.blurAcross, r.halfBlurred);
    screenPass('SSAO blur y', steps.blurDown, r.occlusion);
    encoder.popDebugGroup();
  }

  function bloomPasses(side: number): void {
    encoder.pushDebugGroup('bloom');
    screenPass('bloom down 0', steps.extract[side]!, r.bloom[0]!);
    for (let mip = 1; mip < BLOOM_MIPS; mip++) screenPass(`bloom down ${mip}`, steps.shrink[mip - 1]!, r.bloom[mip]!);
    for (let mip = BLOOM_MIPS - 2; mip >= 0; mip--) {
      screenPass(`bloom up ${mip}`, steps.spread[mip + 1]!, r.bloom[mip]!, 'load');
    }
    encoder.popDebugGroup();
  }

  function drawFrame(frame: number): void {
    const { faults } = settings;
    const side = frame % 2;
    // FAULT: with `nan`, these uniforms push the rim light in lighting.wgsl out of range.
    const values = frameValues(frame, hasHistory, settings);
    queue.writeBuffer(r.frame, 0, values.uniforms);
    queue.writeBuffer(r.lamps, 0, lampsAt(values.time));
    encoder = device.createCommandEncoder({ label: 'frame' });

    // FAULT: nothing runs before the submit, so a shared buffer gives the shadow pass the camera's matrix.
    queue.writeBuffer(faults.overtaken ? r.cameraView : r.sunView, 0, values.sunView);
    solidPass('shadows', faults.overtaken ? steps.shadowFromSharedView : steps.shadow, [], r.shadow);
    queue.writeBuffer(r.cameraView, 0, values.cameraView);
    solidPass('G-buffer', steps.gBuffer, [r.albedo, r.normals], r.depth);

    // FAULT: nothing reads the debug view.
    if (faults.dead) screenPass('debug normals', steps.showNormals, r.debugView);

    computePass('particle simulation', steps.simulate, EMBERS / 64);
    computePass('light culling', steps.cull, Math.ceil(r.tiles[0] / 4), Math.ceil(r.tiles[1] / 4));
    occlusionPasses();
    screenPass('lighting', steps.shade, r.lit);
    screenPass('reflections', steps.mirror, r.colour);
    particlePass();
    screenPass('temporal AA', steps.resolve[side]!, r.history[side]!);
    bloomPasses(side);
    const canvas = context.getCurrentTexture().createView({ label: 'canvas' });
    screenPass('tonemap', steps.tonemap[side]!, canvas);

    if (faults.invalid) {
      // FAULT: it samples its own target. The browser drops the whole submit, and the UI with it.
      queue.submit([encoder.finish()]);
      encoder = device.createCommandEncoder({ label: 'overlay' });
      screenPass('lens flare', steps.spread[0]!, r.bloom[0]!, 'load');
    }
    screenPass('UI', steps.radar, canvas, 'load', 6);
    queue.submit([encoder.finish()]);
    hasHistory = true;
  }

  return { drawFrame, forgetHistory: () => void (hasHistory = false) };
}
