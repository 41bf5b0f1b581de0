/** Counts a pass's work. An indirect call's true count is on the GPU, so it is taken from what is bound. */

import type { Call, Objects } from './calls.ts';
import { bufferInputs } from './footprints.ts';
import type { Access, Work } from './graph.ts';
import { stagesOf } from './pipelines.ts';
import type { Stored } from './resources.ts';

/** About one vector for each invocation. */
const BYTES_PER_INVOCATION = 16;

function vertexCount(call: Call): number {
  const { command, indexBuffer, pipeline } = call;
  if (command.op === 'draw') return command.vertexCount * command.instanceCount;
  if (command.op === 'drawIndexed') return command.indexCount * command.instanceCount;
  if (command.op === 'drawIndexedIndirect' && indexBuffer) {
    return Math.floor(indexBuffer.size / (indexBuffer.format === 'uint16' ? 2 : 4));
  }
  const layouts = pipeline?.type === 'renderPipeline' ? pipeline.vertex.buffers : [];
  const counts = bufferInputs(call).map(({ usage, slot, start, end }) => {
    const stride = usage === 'vertex' ? layouts[slot]?.arrayStride : 0;
    return stride ? Math.floor((end - start) / stride) : 0;
  });
  return Math.max(3, ...counts);
}

export function renderWork(calls: readonly Call[], pixels: number): Work {
  const vertices = calls.reduce((sum, call) => sum + vertexCount(call), 0);
  return { draws: calls.length, vertices, invocations: 0, pixels };
}

export function dispatchWork(
  capture: Objects,
  { command, pipeline }: Call,
  accesses: readonly Access[],
  resources: readonly Stored[],
): Work {
  const stage = pipeline && stagesOf(capture, pipeline)[0];
  const size = stage && !('failure' in stage.entry) ? stage.entry.workgroupSize(stage.descriptor.constants) : 1;
  const written = accesses.reduce((most, { mode, resource, start, end }) => {
    const { bytes, units } = resources[resource]!;
    return mode === 'read' ? most : Math.max(most, (bytes * (end - start)) / units);
  }, 0);
  const invocations =
    command.op === 'dispatchWorkgroups'
      ? command.x * command.y * command.z * size
      : Math.max(size, Math.ceil(written / BYTES_PER_INVOCATION));
  return { draws: 0, vertices: 0, invocations, pixels: 0 };
}
