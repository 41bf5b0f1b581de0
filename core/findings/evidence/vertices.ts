/** Works out where the vertices of a small draw land, from its shader and the buffers that it reads. */

import type { Capture } from '../../capture/capture.ts';
import type { RenderPipelineObject, ShaderModuleObject } from '../../capture/objects.ts';
import { bindingsOf } from '../../graph/bindings.ts';
import type { Call } from '../../graph/calls.ts';
import type { PassId } from '../../graph/graph.ts';
import { stagesOf } from '../../graph/pipelines.ts';
import { parse } from '../../wgsl/parse.ts';
import type { Module } from '../../wgsl/syntax.ts';
import type { WgslType } from '../../wgsl/types.ts';
import { bytesBefore } from './contents.ts';
import type { Evidence } from './evidence.ts';
import { clipPosition } from './vertex-shader.ts';
import type { Value } from './vertex-values.ts';

/** A quad drawn as two triangles. */
const MOST_VERTICES = 6;
const LARGEST_UNIFORM = 1024;

const modules = new WeakMap<ShaderModuleObject, Module>();

function decoded(type: WgslType, view: DataView, at: number): Value {
  const each = (count: number, item: (index: number) => Value) =>
    Array.from({ length: count }, (_, index) => item(index));
  const scalar = (name: string, offset: number) => {
    if (name === 'f32') return view.getFloat32(offset, true);
    return name === 'f16'
      ? undefined
      : BigInt(name === 'i32' ? view.getInt32(offset, true) : view.getUint32(offset, true));
  };
  switch (type.kind) {
    case 'scalar':
      return scalar(type.scalar, at);
    case 'vector':
      return each(type.count, (index) => scalar(type.scalar, at + index * 4));
    case 'struct':
      return new Map(type.members.map(({ name, offset, type: inner }) => [name, decoded(inner, view, at + offset)]));
    default:
      return each(type.count, (index) => decoded(type.element, view, at + index * type.stride));
  }
}

type Reader = (buffer: number, offset: number, size: number) => DataView | undefined;

function indicesOf({ command, indexBuffer }: Call, read: Reader): number[] | undefined {
  if (command.op !== 'draw' && command.op !== 'drawIndexed') return undefined;
  const length = command.op === 'draw' ? command.vertexCount : command.indexCount;
  if (length > MOST_VERTICES || command.instanceCount !== 1) return undefined;
  if (command.op === 'draw') return Array.from({ length }, (_, at) => command.firstVertex + at);
  const width = indexBuffer?.format === 'uint16' ? 2 : 4;
  const view = indexBuffer && read(indexBuffer.buffer, indexBuffer.offset + command.firstIndex * width, length * width);
  const indexAt = (at: number) => (width === 2 ? view!.getUint16(at * 2, true) : view!.getUint32(at * 4, true));
  return view && Array.from({ length }, (_, at) => command.baseVertex + indexAt(at));
}

function attributeOf(call: Call, pipeline: RenderPipelineObject, location: number, vertex: number, read: Reader) {
  for (const [slot, layout] of pipeline.vertex.buffers.entries()) {
    const attribute = layout?.attributes.find(({ shaderLocation }) => shaderLocation === location);
    const [bound, floats] = [call.vertexBuffers[slot], /^float32(?:x([234]))?$/.exec(attribute?.format ?? '')];
    if (!floats || !bound || layout!.stepMode !== 'vertex') continue;
    const count = Number(floats[1] ?? 1);
    const view = read(bound.buffer!, bound.offset + vertex * layout!.arrayStride + attribute!.offset, count * 4);
    return view && [0, 0, 0, 1].map((missing, at) => (at < count ? view.getFloat32(at * 4, true) : missing));
  }
  return undefined;
}

function uniformOf(capture: Capture, call: Call, name: string, read: Reader): Value {
  const binding = bindingsOf(capture, call).find(({ variable }) => variable?.name === name);
  const type = binding?.variable?.type;
  if (!type || binding.object?.type !== 'buffer' || type.size > Math.min(LARGEST_UNIFORM, binding.size))
    return undefined;
  const view = read(binding.object.id, binding.offset, type.size);
  return view && decoded(type, view, 0);
}

/** In clip space. Undefined for a larger draw, and where any part of any position is not known. */
export function positionsOf(evidence: Evidence, pass: PassId, call: Call): number[][] | undefined {
  const { capture } = evidence;
  const { pipeline, command } = call;
  if (!capture || pipeline?.type !== 'renderPipeline') return undefined;
  const read: Reader = (buffer, offset, size) => {
    const bytes = offset >= 0 ? bytesBefore(evidence, pass, { buffer, offset, size }) : undefined;
    return bytes && new DataView(bytes.buffer);
  };
  const indices = indicesOf(call, read);
  const { module, entry } = stagesOf(capture, pipeline)[0]!;
  if (!indices || !module || 'failure' in entry) return undefined;
  if (!modules.has(module)) modules.set(module, parse(module.code));

  const constants = new Map(Object.entries(pipeline.vertex.constants ?? {}));
  const positions: number[][] = [];
  for (const vertex of indices) {
    const builtins = new Map([
      ['vertex_index', BigInt(vertex)],
      ['instance_index', BigInt('firstInstance' in command ? command.firstInstance : 0)],
    ]);
    const position = clipPosition(modules.get(module)!, entry.name, {
      builtin: (name) => builtins.get(name),
      attribute: (location) => attributeOf(call, pipeline, location, vertex, read),
      global: (name) => constants.get(name) ?? uniformOf(capture, call, name, read),
    });
    if (!position) return undefined;
    positions.push(position);
  }
  return positions;
}
