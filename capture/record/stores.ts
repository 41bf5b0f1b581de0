/** Which resources of a bind group a shader may store to. Only those need their contents saved twice. */

import type { ProgrammableStage } from '../../core/capture/objects.ts';
import { BufferUsage, TextureUsage } from '../../core/capture/usage.ts';
import { analyzeShader, type Shader, type Stage } from '../../core/wgsl/shader.ts';
import { hasType, underlying, type Tracked } from './tracking.ts';

/** Null where it is not known. */
type Bindings = readonly number[] | null;

const shaders = new WeakMap<Tracked, Shader>();

function referent(object: Tracked, id: unknown): Tracked | undefined {
  return object.uses.objects.find((each) => each.id === id);
}

function storedByStage(pipeline: Tracked, stage: Stage, given: ProgrammableStage | undefined, group: number): Bindings {
  if (!given) return [];
  const module = referent(pipeline, given.module);
  if (!hasType(module, 'shaderModule')) return null;
  const shader = shaders.get(module) ?? analyzeShader(module.body.code);
  shaders.set(module, shader);
  const entry = shader.entryPoint(stage, given.entryPoint);
  if ('failure' in entry) return null;
  return entry.variables.flatMap((variable) => (variable.writes && variable.group === group ? variable.binding : []));
}

function storedThrough(layout: Tracked | undefined): Bindings {
  if (hasType(layout, 'bindGroupLayout')) {
    return layout.body.entries.flatMap(({ binding, buffer, storageTexture }) =>
      buffer?.type === 'storage' || (storageTexture && storageTexture.access !== 'read-only') ? binding : [],
    );
  }
  if (!hasType(layout, 'derivedLayout')) return null;
  const { index } = layout.body;
  const pipeline = referent(layout, layout.body.pipeline);
  if (!hasType(pipeline, 'computePipeline') && !hasType(pipeline, 'renderPipeline')) return null;
  // A group of an explicit layout also fits other pipelines, so this one's shaders do not settle it.
  const explicit = referent(pipeline, pipeline.body.layout);
  if (hasType(explicit, 'pipelineLayout'))
    return storedThrough(referent(explicit, explicit.body.bindGroupLayouts[index]));
  const { body } = pipeline;
  return body.type === 'computePipeline'
    ? storedByStage(pipeline, 'compute', body.compute, index)
    : storedByStage(pipeline, 'fragment', body.fragment, index);
}

function isStorage(object: Tracked): boolean {
  const { body } = underlying(object);
  if (body.type === 'buffer') return (body.usage & BufferUsage.STORAGE) !== 0;
  return body.type === 'texture' && (body.usage & TextureUsage.STORAGE_BINDING) !== 0;
}

function storesOfGroup({ body, uses }: Tracked<'bindGroup'>): Tracked[] {
  const byId = new Map(uses.objects.map((object) => [object.id, object]));
  const bindings = storedThrough(byId.get(body.layout));
  return body.entries.flatMap(({ binding, resource }) => {
    const object = byId.get(resource);
    return object && isStorage(object) && (bindings?.includes(binding) ?? true) ? underlying(object) : [];
  });
}

/** For a bind group or a bundle. The answer waits until a capture asks, since it may take parsing a shader. */
export function noteStores(object: Tracked): void {
  if (!object.resources.some(isStorage)) return;
  let known: readonly Tracked[] | undefined;
  const find = () =>
    hasType(object, 'bindGroup') ? storesOfGroup(object) : object.uses.objects.flatMap((each) => each.stores?.() ?? []);
  object.stores = () => (known ??= find());
}
