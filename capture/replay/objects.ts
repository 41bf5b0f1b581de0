/** Turns the ids in recorded commands into the GPU objects of one execution, as they are needed. */

import { objectOf } from '../../core/capture/lookup.ts';
import type { BindGroupEntry, ObjectId, ViewObject } from '../../core/capture/objects.ts';
import { TextureUsage } from '../../core/capture/usage.ts';
import { encodeBundleCommand, type ObjectTable } from './commands.ts';
import { createProgram, type Program } from './programs.ts';
import type { Replay } from './replay.ts';
import { type Stored, storedObject } from './storage.ts';

function memoized<T>(create: (id: ObjectId) => T): (id: ObjectId) => T {
  const made = new Map<ObjectId, T>();
  return (id) => {
    let value = made.get(id);
    if (value === undefined) made.set(id, (value = create(id)));
    return value;
  };
}

const PROGRAM_TYPES = [
  'sampler',
  'shaderModule',
  'bindGroupLayout',
  'derivedLayout',
  'pipelineLayout',
  'computePipeline',
  'renderPipeline',
] as const;

export function createObjectTable(replay: Replay, stored: (id: ObjectId) => Stored): ObjectTable {
  const { capture, devices, programs } = replay;

  const refusedProgram = memoized((id) => {
    const object = objectOf(capture, id, ...PROGRAM_TYPES);
    return createProgram(devices[object.device]!, object, program);
  });
  const program = (id: ObjectId): Program => programs.get(id) ?? refusedProgram(id);

  /** A view must not inherit the bits that a replay adds: storage use, for one, rules out sRGB. */
  function viewUsage(object: ViewObject): number {
    const texture = objectOf(capture, object.texture, 'texture');
    return (object.usage || texture.usage) & ~TextureUsage.TRANSIENT_ATTACHMENT;
  }

  const view = memoized((id) => {
    const object = objectOf(capture, id, 'view', 'externalTexture');
    if (object.type === 'externalTexture') return (stored(id) as GPUTexture).createView({ label: object.label });
    const format = object.format as GPUTextureFormat | undefined;
    return (stored(object.texture) as GPUTexture).createView({ ...object, format, usage: viewUsage(object) });
  });

  function bindingResource({ resource, offset, size }: BindGroupEntry): GPUBindingResource {
    const { type } = objectOf(capture, resource, 'buffer', 'view', 'externalTexture', 'sampler');
    if (type === 'buffer') return { buffer: stored(resource) as GPUBuffer, offset, size };
    return type === 'sampler' ? (program(resource) as GPUSampler) : view(resource);
  }

  const table: ObjectTable = {
    capture,
    buffer: (id) => stored(id) as GPUBuffer,
    texture: (id) => stored(id) as GPUTexture,
    querySet(id) {
      const object = storedObject(capture, id);
      return object.type === 'querySet' && object.queryType === 'timestamp' ? null : (stored(id) as GPUQuerySet);
    },
    view,
    pipeline: (id) => program(id) as GPURenderPipeline & GPUComputePipeline,
    bindGroup: memoized((id) => {
      const { device, label, layout, entries } = objectOf(capture, id, 'bindGroup');
      return devices[device]!.createBindGroup({
        label,
        layout: program(layout) as GPUBindGroupLayout,
        entries: entries.map((entry) => ({ binding: entry.binding, resource: bindingResource(entry) })),
      });
    }),
    bundle: memoized((id) => {
      const object = objectOf(capture, id, 'bundle');
      const encoder = devices[object.device]!.createRenderBundleEncoder({
        ...object,
        colorFormats: object.colorFormats as (GPUTextureFormat | null)[],
        depthStencilFormat: object.depthStencilFormat as GPUTextureFormat | undefined,
      });
      for (const command of object.commands) encodeBundleCommand(encoder, command, table);
      return encoder.finish({ label: object.label });
    }),
  };
  return table;
}
