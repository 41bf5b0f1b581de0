/** Joins bind groups, their layouts and the shaders: what a call has bound, and what it does with it. */

import { findObject } from '../capture/lookup.ts';
import type { BindGroupObject, GpuObject, LayoutEntry, ObjectId } from '../capture/objects.ts';
import { BufferUsage, TextureUsage } from '../capture/usage.ts';
import type { ShaderVariable, VariableKind } from '../wgsl/shader.ts';
import type { Call, CommandOf, Objects, Pipeline } from './calls.ts';
import type { AccessMode, Usage } from './graph.ts';
import { stagesOf } from './pipelines.ts';

/** One entry of a bind group. */
export interface GroupBinding {
  readonly group: number;
  readonly binding: number;
  readonly bindGroup: BindGroupObject;
  /** A buffer, view, sampler or external texture. Absent where the capture lacks it. */
  readonly object: GpuObject | undefined;
  /** Null for a sampler. */
  readonly usage: Usage | null;
  /** A buffer's bound range, with its dynamic offset added. Both are 0 for other objects. */
  readonly offset: number;
  readonly size: number;
  /** Absent where no shader of the pipeline names it. */
  readonly variable: ShaderVariable | undefined;
  /** Null where it is bound and not accessed. */
  readonly mode: Exclude<AccessMode, 'overwrite'> | null;
  /** How much of the range, from its start, the variable's type spans. */
  readonly accessedSize: number;
  readonly fragmentOnly: boolean;
  readonly assumed: string | undefined;
}

interface Resolved {
  readonly bindings: readonly GroupBinding[];
  /** Indices into `bindings` of those that take a dynamic offset. */
  readonly dynamic: readonly number[];
}

const USAGES: { readonly [Kind in VariableKind]: Usage | null } = {
  uniform: 'uniform',
  storage: 'storage',
  'read-only-storage': 'storage-read',
  texture: 'sampled',
  'storage-texture': 'storage',
  'read-only-storage-texture': 'storage-read',
  sampler: null,
};

/** Every entry of every group that is set, whether the call's pipeline uses it or not. */
export function bindingsOf(capture: Objects, call: Call): GroupBinding[] {
  return call.groups.flatMap((set) => (set ? groupBindings(capture, set, call.pipeline ?? 'unknown') : []));
}

const resolved = new WeakMap<Objects['objects'], Map<ObjectId, Map<string, Resolved>>>();

/** With `none` for a pipeline, nothing is accessed. With `unknown`, all is. */
export function groupBindings(
  capture: Objects,
  { index, group, offsets }: CommandOf<'setBindGroup'>,
  pipeline: Pipeline | 'none' | 'unknown',
): readonly GroupBinding[] {
  const bindGroup = group === null ? undefined : findObject(capture, group);
  if (bindGroup?.type !== 'bindGroup') return [];
  if (!resolved.has(capture.objects)) resolved.set(capture.objects, new Map());
  const groups = resolved.get(capture.objects)!;
  if (!groups.has(bindGroup.id)) groups.set(bindGroup.id, new Map());
  const uses = groups.get(bindGroup.id)!;
  const key = `${index} ${typeof pipeline === 'string' ? pipeline : pipeline.id}`;
  if (!uses.has(key)) uses.set(key, resolve(capture, bindGroup, index, pipeline));

  const { bindings, dynamic } = uses.get(key)!;
  if (!offsets?.length) return bindings;
  const moved = bindings.slice();
  for (const [order, at] of dynamic.entries()) {
    moved[at] = { ...moved[at]!, offset: moved[at]!.offset + (offsets[order] ?? 0) };
  }
  if (dynamic.length === offsets.length) return moved;
  // Without the layout there is no telling which buffer moved, or to where.
  return bindings.map((binding) =>
    binding.object?.type === 'buffer'
      ? { ...binding, offset: 0, size: binding.object.size, accessedSize: binding.object.size }
      : binding,
  );
}

function resolve(
  capture: Objects,
  bindGroup: BindGroupObject,
  group: number,
  pipeline: Pipeline | 'none' | 'unknown',
): Resolved {
  const layout = layoutOf(capture, bindGroup.layout);
  const stages = typeof pipeline === 'string' ? [] : stagesOf(capture, pipeline);
  const failure = stages.map(({ entry }) => ('failure' in entry ? entry.failure : '')).find(Boolean);
  const assumed =
    pipeline === 'unknown'
      ? 'the capture does not hold all that the call does'
      : failure && `its shader could not be analysed: ${failure}`;

  const dynamic: number[] = [];
  const bindings = bindGroup.entries.map(({ binding, resource, offset = 0, size = 0 }, at): GroupBinding => {
    const object = findObject(capture, resource);
    const declared = layout.get(binding);
    if (declared?.dynamic) dynamic.push(at);
    const usage = declared ? declared.usage : widestUsage(capture, object);
    const uses = stages.flatMap(({ stage, entry }) =>
      ('failure' in entry ? [] : entry.variables)
        .filter((variable) => variable.group === group && variable.binding === binding)
        .map((variable) => ({ stage, variable })),
    );
    const active = uses.filter(({ variable }) => variable.reads || variable.writes);
    const reads = Boolean(assumed) || active.some(({ variable }) => variable.reads);
    const writes = assumed ? usage === 'storage' : active.some(({ variable }) => variable.writes);
    const spanned = assumed ? size : Math.max(0, ...active.map(({ variable }) => variable.type?.size ?? size));
    return {
      group,
      binding,
      bindGroup,
      object,
      usage,
      offset,
      size,
      variable: (active.at(-1) ?? uses[0])?.variable,
      mode: writes ? (reads ? 'readWrite' : 'write') : reads ? 'read' : null,
      accessedSize: Math.min(size, spanned),
      fragmentOnly: !assumed && active.length > 0 && active.every(({ stage }) => stage === 'fragment'),
      assumed,
    };
  });
  return { bindings, dynamic };
}

type Layout = ReadonlyMap<number, { readonly usage: Usage | null; readonly dynamic: boolean }>;

/** Empty where it cannot be known, as for the auto layout of a shader that could not be analysed. */
function layoutOf(capture: Objects, id: ObjectId | null | undefined): Layout {
  const layout = findObject(capture, id ?? -1);
  if (layout?.type === 'bindGroupLayout') {
    return new Map(
      layout.entries.map((entry) => [
        entry.binding,
        { usage: declaredUsage(entry), dynamic: entry.buffer?.hasDynamicOffset === true },
      ]),
    );
  }
  if (layout?.type !== 'derivedLayout') return new Map();
  const pipeline = findObject(capture, layout.pipeline);
  if (pipeline?.type !== 'renderPipeline' && pipeline?.type !== 'computePipeline') return new Map();
  if (pipeline.layout !== 'auto') {
    const parent = findObject(capture, pipeline.layout);
    const inner = parent?.type === 'pipelineLayout' ? parent.bindGroupLayouts[layout.index] : null;
    // Ids fall along every chain of references, which a corrupt capture could otherwise make endless.
    return inner != null && inner < layout.id ? layoutOf(capture, inner) : new Map();
  }
  const entries = stagesOf(capture, pipeline).map(({ entry }) => entry);
  if (entries.some((entry) => 'failure' in entry)) return new Map();
  return new Map(
    entries
      .flatMap((entry) => ('failure' in entry ? [] : entry.variables))
      .filter((variable) => variable.group === layout.index)
      .map((variable) => [variable.binding, { usage: USAGES[variable.kind], dynamic: false }]),
  );
}

function declaredUsage({ buffer, storageTexture, sampler }: LayoutEntry): Usage | null {
  if (buffer) return USAGES[buffer.type];
  if (storageTexture) return storageTexture.access === 'read-only' ? 'storage-read' : 'storage';
  return sampler ? null : 'sampled';
}

/** The most that the object's usage bits allow a shader to do. */
function widestUsage(capture: Objects, object: GpuObject | undefined): Usage | null {
  if (object?.type === 'buffer') return object.usage & BufferUsage.STORAGE ? 'storage' : 'uniform';
  if (object?.type !== 'view') return object?.type === 'externalTexture' ? 'sampled' : null;
  const texture = findObject(capture, object.texture);
  const bits = object.usage || (texture?.type === 'texture' ? texture.usage : 0);
  return bits & TextureUsage.STORAGE_BINDING ? 'storage' : 'sampled';
}
