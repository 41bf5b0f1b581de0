/**
 * Where a copy is not allowed, texels travel through a carrier: a plain colour texture whose bytes
 * are the packed bytes of one layer or sample. A full-screen draw moves them in or out.
 */

import type { Aspect } from '../../core/capture/objects.ts';
import { ShaderStage } from '../../core/capture/usage.ts';
import { perDevice } from './storage.ts';

export type Scalar = 'f32' | 'u32' | 'i32';

export function carrierFormat(format: GPUTextureFormat, aspect: Aspect): GPUTextureFormat {
  if (aspect === 'color') return format;
  if (aspect === 'stencil') return 'r8uint';
  return format === 'depth16unorm' ? 'r16uint' : 'r32uint';
}

export function scalarOf(format: string, aspect: Aspect): Scalar {
  if (aspect === 'stencil' || format.endsWith('uint')) return 'u32';
  return format.endsWith('sint') ? 'i32' : 'f32';
}

/** Depth binds as unfilterable float, since compatibility mode cannot load from `texture_depth_*`. */
export function loadLayout(
  scalar: Scalar,
  viewDimension: GPUTextureViewDimension,
  multisampled = false,
): GPUTextureBindingLayout {
  const sampleType = ({ f32: 'unfilterable-float', u32: 'uint', i32: 'sint' } as const)[scalar];
  return { sampleType, viewDimension, multisampled };
}

/** A draw of one triangle over the whole target, which reads one texture. */
export interface Blit {
  /** The WGSL type of `source`, and its layout. */
  readonly sourceType: string;
  readonly binding: Pick<GPUBindGroupLayoutEntry, 'texture' | 'externalTexture'>;
  /** The fragment function's result type and body. It has `texel: vec2u` and the draw's `instance`. */
  readonly result: string;
  readonly body: string;
  readonly targets: readonly GPUColorTargetState[];
  readonly depthStencil?: GPUDepthStencilState;
  readonly multisample?: GPUMultisampleState;
}

function blitCode({ sourceType, result, body }: Blit): string {
  return `
    @group(0) @binding(0) var source: ${sourceType};
    struct Corner { @builtin(position) position: vec4f, @location(0) @interpolate(flat, either) instance: u32 }
    @vertex fn corner(@builtin(vertex_index) index: u32, @builtin(instance_index) instance: u32) -> Corner {
      return Corner(vec4f(f32(index & 1u) * 4 - 1, f32(index >> 1u) * 4 - 1, 0, 1), instance);
    }
    @fragment fn blit(corner: Corner) ${result && `-> ${result}`} {
      let texel = vec2u(corner.position.xy);
      let instance = corner.instance;
      ${body}
    }`;
}

const pipelines = perDevice<{ pipeline: GPURenderPipeline; layout: GPUBindGroupLayout }>();

/** Sets the blit's pipeline and source on the pass. `pass.draw(3, 1, 0, instance)` then runs it. */
export function bindBlit(
  device: GPUDevice,
  pass: GPURenderPassEncoder,
  blit: Blit,
  source: GPUTextureView | GPUExternalTexture,
): void {
  const { pipeline, layout } = pipelines(device, JSON.stringify(blit), () => {
    const module = device.createShaderModule({ code: blitCode(blit) });
    const entries = [{ binding: 0, visibility: ShaderStage.FRAGMENT, ...blit.binding }];
    const layout = device.createBindGroupLayout({ entries });
    const pipeline = device.createRenderPipeline({
      label: 'Passgraph blit',
      layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
      vertex: { module },
      fragment: { module, targets: [...blit.targets] },
      depthStencil: blit.depthStencil,
      multisample: blit.multisample,
    });
    return { pipeline, layout };
  });
  pass.setPipeline(pipeline);
  pass.setBindGroup(0, device.createBindGroup({ layout, entries: [{ binding: 0, resource: source }] }));
}

/** Runs a blit over all of a single-sampled colour texture. */
export function encodeBlit(
  device: GPUDevice,
  encoder: GPUCommandEncoder,
  blit: Blit,
  source: GPUTextureView | GPUExternalTexture,
  target: GPUTexture,
  instance = 0,
): void {
  const pass = encoder.beginRenderPass({
    colorAttachments: [{ view: target.createView(), loadOp: 'clear', storeOp: 'store' }],
  });
  bindBlit(device, pass, blit, source);
  pass.draw(3, 1, 0, instance);
  pass.end();
}
