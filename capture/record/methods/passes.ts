/** The methods of pass encoders and bundle encoders. */

import type { DebugCommand } from '../../../core/capture/commands.ts';
import { bytesOf, color, handle, integer, sequence, toInteger } from '../descriptors/idl.ts';
import { state } from '../state.ts';
import type { Uses } from '../tracking.ts';
import type { CommandRow, Rows } from './row.ts';

function command(encode: CommandRow['encode'], types?: CommandRow['types']): CommandRow {
  return { kind: 'command', encode, types };
}

export const DEBUG_COMMANDS = {
  pushDebugGroup: (args) => ({ op: 'pushDebugGroup', label: String(args[0]) }),
  popDebugGroup: () => ({ op: 'popDebugGroup' }),
  insertDebugMarker: (args) => ({ op: 'insertDebugMarker', label: String(args[0]) }),
} satisfies Record<DebugCommand['op'], (args: readonly unknown[]) => DebugCommand>;

/** An omitted size runs to the end of the buffer. */
export function rangeIn(buffer: unknown, givenOffset: unknown, givenSize: unknown) {
  const offset = toInteger(givenOffset);
  const size = givenSize === undefined ? ((buffer as GPUBuffer | null)?.size ?? offset) - offset : toInteger(givenSize);
  return { offset, size };
}

function indirect(args: readonly unknown[], uses: Uses) {
  return { seq: ++state.seq, buffer: uses.idOf(args[0]), offset: toInteger(args[1]) };
}

const integers = sequence(integer);
const handles = sequence(handle);

function dynamicOffsets(args: readonly unknown[], uses: Uses): number[] {
  if (args.length < 5) return integers.read(args[2], uses);
  const start = toInteger(args[3]);
  return Array.from((args[2] as Uint32Array).subarray(start, start + toInteger(args[4])));
}

const common = {
  pushDebugGroup: command(DEBUG_COMMANDS.pushDebugGroup),
  popDebugGroup: command(DEBUG_COMMANDS.popDebugGroup),
  insertDebugMarker: command(DEBUG_COMMANDS.insertDebugMarker),
  setPipeline: command((args, { uses }) => ({ op: 'setPipeline', pipeline: uses.idOf(args[0]) })),
  setBindGroup: {
    kind: 'command',
    types: [null, null, integers],
    // The number of arguments picks the overload.
    needsCopy: (args) => args.length === 3,
    encode(args, { uses }) {
      const index = toInteger(args[0]);
      const group = args[1] == null ? null : uses.idOf(args[1]);
      const offsets = args[2] === undefined ? undefined : dynamicOffsets(args, uses);
      return offsets?.length ? { op: 'setBindGroup', index, group, offsets } : { op: 'setBindGroup', index, group };
    },
  } satisfies CommandRow,
  setImmediates: command((args) => ({
    op: 'setImmediates',
    offset: toInteger(args[0]),
    bytes: Array.from(bytesOf(args[1], args[2], args[3])),
  })),
};

export const DRAW_ROWS = {
  ...common,
  setVertexBuffer: command((args, { uses }) => ({
    op: 'setVertexBuffer',
    slot: toInteger(args[0]),
    buffer: args[1] == null ? null : uses.idOf(args[1]),
    ...rangeIn(args[1], args[2], args[3]),
  })),
  setIndexBuffer: command((args, { uses }) => ({
    op: 'setIndexBuffer',
    buffer: uses.idOf(args[0]),
    format: String(args[1]) as GPUIndexFormat,
    ...rangeIn(args[0], args[2], args[3]),
  })),
  draw: command((args) => ({
    op: 'draw',
    seq: ++state.seq,
    vertexCount: toInteger(args[0]),
    instanceCount: toInteger(args[1], 1),
    firstVertex: toInteger(args[2]),
    firstInstance: toInteger(args[3]),
  })),
  drawIndexed: command((args) => ({
    op: 'drawIndexed',
    seq: ++state.seq,
    indexCount: toInteger(args[0]),
    instanceCount: toInteger(args[1], 1),
    firstIndex: toInteger(args[2]),
    baseVertex: toInteger(args[3]),
    firstInstance: toInteger(args[4]),
  })),
  drawIndirect: command((args, { uses }) => ({ op: 'drawIndirect', ...indirect(args, uses) })),
  drawIndexedIndirect: command((args, { uses }) => ({ op: 'drawIndexedIndirect', ...indirect(args, uses) })),
};

const end = command((_, list) => void list.onEnd?.());

export const RENDER_PASS_ROWS: Rows<GPURenderPassEncoder> = {
  ...DRAW_ROWS,
  setViewport: command((args) => ({
    op: 'setViewport',
    x: Number(args[0]),
    y: Number(args[1]),
    width: Number(args[2]),
    height: Number(args[3]),
    minDepth: Number(args[4]),
    maxDepth: Number(args[5]),
  })),
  setScissorRect: command((args) => ({
    op: 'setScissorRect',
    x: toInteger(args[0]),
    y: toInteger(args[1]),
    width: toInteger(args[2]),
    height: toInteger(args[3]),
  })),
  setBlendConstant: command(
    (args, { uses }) => ({ op: 'setBlendConstant', color: color.read(args[0], uses) }),
    [color],
  ),
  setStencilReference: command((args) => ({ op: 'setStencilReference', reference: toInteger(args[0]) })),
  beginOcclusionQuery: command((args) => ({ op: 'beginOcclusionQuery', index: toInteger(args[0]) })),
  endOcclusionQuery: command(() => ({ op: 'endOcclusionQuery' })),
  executeBundles: command(
    (args, { uses }) => ({ op: 'executeBundles', seq: ++state.seq, bundles: handles.read(args[0], uses) }),
    [handles],
  ),
  end,
};

export const COMPUTE_PASS_ROWS: Rows<GPUComputePassEncoder> = {
  ...common,
  dispatchWorkgroups: command((args) => ({
    op: 'dispatchWorkgroups',
    seq: ++state.seq,
    x: toInteger(args[0]),
    y: toInteger(args[1], 1),
    z: toInteger(args[2], 1),
  })),
  dispatchWorkgroupsIndirect: command((args, { uses }) => ({
    op: 'dispatchWorkgroupsIndirect',
    ...indirect(args, uses),
  })),
  end,
};
