/** What a pipeline's shaders and fixed state can touch. */

import { findObject } from '../capture/lookup.ts';
import type { ProgrammableStage, RenderPipelineObject, ShaderModuleObject } from '../capture/objects.ts';
import { analyzeShader, type EntryPoint, type Shader, type Stage, type Unanalysed } from '../wgsl/shader.ts';
import type { Objects, Pipeline } from './calls.ts';

export interface PipelineStage {
  readonly stage: Stage;
  readonly descriptor: ProgrammableStage;
  readonly module: ShaderModuleObject | undefined;
  readonly entry: EntryPoint | Unanalysed;
}

const shaders = new WeakMap<ShaderModuleObject, Shader>();

function shaderOf(module: ShaderModuleObject): Shader {
  if (!shaders.has(module)) shaders.set(module, analyzeShader(module.code));
  return shaders.get(module)!;
}

/** In the order in which they run. */
export function stagesOf(capture: Objects, pipeline: Pipeline): PipelineStage[] {
  const describe = (stage: Stage, descriptor: ProgrammableStage): PipelineStage => {
    const module = findObject(capture, descriptor.module);
    return module?.type === 'shaderModule'
      ? { stage, descriptor, module, entry: shaderOf(module).entryPoint(stage, descriptor.entryPoint) }
      : { stage, descriptor, module: undefined, entry: { failure: 'the capture lacks it' } };
  };
  if (pipeline.type === 'computePipeline') return [describe('compute', pipeline.compute)];
  return [describe('vertex', pipeline.vertex), ...(pipeline.fragment ? [describe('fragment', pipeline.fragment)] : [])];
}

export function writesDepth({ depthStencil }: RenderPipelineObject): boolean {
  return depthStencil?.depthWriteEnabled === true;
}
