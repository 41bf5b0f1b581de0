/** Objects that refer to no contents. They are made once and serve every execution of a replay. */

import type { Capture } from '../../core/capture/capture.ts';
import { findObject } from '../../core/capture/lookup.ts';
import type {
  ComputePipelineObject,
  GpuObject,
  ObjectId,
  ObjectOfType,
  ProgrammableStage,
  RenderPipelineObject,
} from '../../core/capture/objects.ts';
import { unreachable } from '../../core/errors.ts';
import type { Task } from '../../core/task.ts';

interface ProgramTypes {
  sampler: GPUSampler;
  shaderModule: GPUShaderModule;
  bindGroupLayout: GPUBindGroupLayout;
  derivedLayout: GPUBindGroupLayout;
  pipelineLayout: GPUPipelineLayout;
  computePipeline: GPUComputePipeline;
  renderPipeline: GPURenderPipeline;
}

export type ProgramObject = ObjectOfType<keyof ProgramTypes>;
export type Program = ProgramTypes[keyof ProgramTypes];
export type Programs = ReadonlyMap<ObjectId, Program>;
type Resolve = (id: ObjectId) => Program;

export function isProgram(object: GpuObject): object is ProgramObject {
  return dependencies(object) !== null;
}

/** The programs that a program is made from. Null for any other object. */
function dependencies(object: GpuObject): readonly ObjectId[] | null {
  const ids = (...fields: (ObjectId | 'auto' | null | undefined)[]) => fields.filter((id) => typeof id === 'number');
  switch (object.type) {
    case 'sampler':
    case 'shaderModule':
    case 'bindGroupLayout':
      return [];
    case 'derivedLayout':
      return [object.pipeline];
    case 'pipelineLayout':
      return ids(...object.bindGroupLayouts);
    case 'computePipeline':
      return ids(object.layout, object.compute.module);
    case 'renderPipeline':
      return ids(object.layout, object.vertex.module, object.fragment?.module);
    default:
      return null;
  }
}

function pipelineDescriptor(object: ComputePipelineObject | RenderPipelineObject, resolve: Resolve) {
  const stage = (state: ProgrammableStage) => ({ ...state, module: resolve(state.module) });
  const common = { label: object.label, layout: object.layout === 'auto' ? 'auto' : resolve(object.layout) };
  const descriptor =
    object.type === 'computePipeline'
      ? { ...common, compute: stage(object.compute) }
      : {
          ...common,
          vertex: stage(object.vertex),
          fragment: object.fragment && stage(object.fragment),
          primitive: object.primitive,
          depthStencil: object.depthStencil,
          multisample: object.multisample,
        };
  // A capture keeps enums as strings, which the browser checks.
  return descriptor as GPUComputePipelineDescriptor & GPURenderPipelineDescriptor;
}

export function createProgram(device: GPUDevice, object: ProgramObject, resolve: Resolve): Program {
  const { label } = object;
  switch (object.type) {
    case 'sampler':
      return device.createSampler({ ...object.state, label });
    case 'shaderModule':
      return device.createShaderModule({ label, code: object.code });
    case 'bindGroupLayout':
      return device.createBindGroupLayout({ label, entries: object.entries as GPUBindGroupLayoutEntry[] });
    case 'derivedLayout':
      return (resolve(object.pipeline) as GPURenderPipeline).getBindGroupLayout(object.index);
    case 'pipelineLayout':
      return device.createPipelineLayout({
        label,
        bindGroupLayouts: object.bindGroupLayouts.map((id) =>
          id === null ? null : (resolve(id) as GPUBindGroupLayout),
        ),
        immediateSize: object.immediateSize,
      });
    case 'computePipeline':
      return device.createComputePipeline(pipelineDescriptor(object, resolve));
    case 'renderPipeline':
      return device.createRenderPipeline(pipelineDescriptor(object, resolve));
    default:
      return unreachable(object);
  }
}

/** Rejects where the browser refuses the object. */
async function createChecked(device: GPUDevice, object: ProgramObject, resolve: Resolve): Promise<Program> {
  if (object.type === 'computePipeline') return device.createComputePipelineAsync(pipelineDescriptor(object, resolve));
  if (object.type === 'renderPipeline') return device.createRenderPipelineAsync(pipelineDescriptor(object, resolve));
  let program: Program;
  let outcome: Promise<GPUError | null>;
  device.pushErrorScope('validation');
  try {
    program = createProgram(device, object, resolve);
  } finally {
    outcome = device.popErrorScope();
  }
  const error = await outcome;
  if (error) throw new Error(error.message);
  return program;
}

/**
 * Makes all programs of a capture, pipelines side by side. Those that the browser refuses are left
 * out: an execution makes them again where they are used, so that the error falls on that pass.
 * Programs of `earlier` are taken over where neither they nor their parts have changed.
 */
export async function compilePrograms(
  capture: Capture,
  devices: readonly GPUDevice[],
  task: Task,
  earlier?: { readonly capture: Capture; readonly programs: Programs },
): Promise<Programs> {
  const programs = new Map<ObjectId, Program>();
  const pending = new Map<ObjectId, Promise<void>>();
  const objects = capture.objects.filter(isProgram);
  let done = 0;

  function reusable(object: ProgramObject, parts: readonly ObjectId[]): Program | undefined {
    if (!earlier || parts.some((id) => programs.get(id) !== earlier.programs.get(id))) return undefined;
    const before = findObject(earlier.capture, object.id);
    const unchanged = before === object || JSON.stringify(before) === JSON.stringify(object);
    return unchanged ? earlier.programs.get(object.id) : undefined;
  }

  async function compile(object: ProgramObject): Promise<void> {
    const parts = dependencies(object)!;
    await Promise.all(parts.map((id) => pending.get(id)));
    if (task.signal?.aborted || !parts.every((id) => programs.has(id))) return;
    const program =
      reusable(object, parts) ??
      (await createChecked(devices[object.device]!, object, (id) => programs.get(id)!).catch(() => undefined));
    if (program) programs.set(object.id, program);
    task.onProgress?.({ stage: 'Compiling pipelines', done: ++done, total: objects.length });
  }

  for (const object of objects) pending.set(object.id, compile(object));
  await Promise.all(pending.values());
  task.signal?.throwIfAborted();
  return programs;
}
