import { CANVAS_ROWS } from './canvas.ts';
import { createView, finishBundle, getBindGroupLayout } from './creation.ts';
import { ADAPTER_ROWS, DEVICE_ROWS, GPU_ROWS } from './device.ts';
import { ENCODER_ROWS } from './encoder.ts';
import { BUFFER_ROWS, destroy } from './mapping.ts';
import { COMPUTE_PASS_ROWS, DRAW_ROWS, RENDER_PASS_ROWS } from './passes.ts';
import { QUEUE_ROWS } from './queue.ts';
import { UNHOOKED, type Rows } from './row.ts';

interface Interfaces {
  GPU: GPU;
  GPUAdapter: GPUAdapter;
  GPUBindGroup: GPUBindGroup;
  GPUBindGroupLayout: GPUBindGroupLayout;
  GPUBuffer: GPUBuffer;
  GPUCanvasContext: GPUCanvasContext;
  GPUCommandBuffer: GPUCommandBuffer;
  GPUCommandEncoder: GPUCommandEncoder;
  GPUComputePassEncoder: GPUComputePassEncoder;
  GPUComputePipeline: GPUComputePipeline;
  GPUDevice: GPUDevice;
  GPUExternalTexture: GPUExternalTexture;
  GPUPipelineLayout: GPUPipelineLayout;
  GPUQuerySet: GPUQuerySet;
  GPUQueue: GPUQueue;
  GPURenderBundle: GPURenderBundle;
  GPURenderBundleEncoder: GPURenderBundleEncoder;
  GPURenderPassEncoder: GPURenderPassEncoder;
  GPURenderPipeline: GPURenderPipeline;
  GPUSampler: GPUSampler;
  GPUShaderModule: GPUShaderModule;
  GPUTexture: GPUTexture;
  GPUTextureView: GPUTextureView;
}

/** Every method of WebGPU. One that a browser has beyond these is a gap in a capture that meets it. */
export const METHODS: { readonly [Name in keyof Interfaces]: Rows<Interfaces[Name]> } = {
  GPU: GPU_ROWS,
  GPUAdapter: ADAPTER_ROWS,
  GPUBindGroup: {},
  GPUBindGroupLayout: {},
  GPUBuffer: BUFFER_ROWS,
  GPUCanvasContext: CANVAS_ROWS,
  GPUCommandBuffer: {},
  GPUCommandEncoder: ENCODER_ROWS,
  GPUComputePassEncoder: COMPUTE_PASS_ROWS,
  GPUComputePipeline: { getBindGroupLayout },
  GPUDevice: DEVICE_ROWS,
  GPUExternalTexture: {},
  GPUPipelineLayout: {},
  GPUQuerySet: { destroy },
  GPUQueue: QUEUE_ROWS,
  GPURenderBundle: {},
  GPURenderBundleEncoder: { ...DRAW_ROWS, finish: finishBundle },
  GPURenderPassEncoder: RENDER_PASS_ROWS,
  GPURenderPipeline: { getBindGroupLayout },
  GPUSampler: {},
  GPUShaderModule: { getCompilationInfo: UNHOOKED },
  GPUTexture: { createView, destroy },
  GPUTextureView: {},
};
