/** Walks a pass's draws and dispatches, each with the state that it runs in. */

import type { Capture } from '../capture/capture.ts';
import type {
  ComputeCommand,
  ComputePassCommand,
  DispatchCommand,
  DrawCommand,
  EncoderCommand,
  QueueOp,
  RenderCommand,
  RenderPassCommand,
} from '../capture/commands.ts';
import { findObject } from '../capture/lookup.ts';
import type { BundleObject, Color, ComputePipelineObject, ObjectId, RenderPipelineObject } from '../capture/objects.ts';
import { InputError, unreachable } from '../errors.ts';
import type { Pass } from './graph.ts';

export type Objects = Pick<Capture, 'objects'>;
export type Pipeline = RenderPipelineObject | ComputePipelineObject;
export type CommandOf<Op> = Extract<RenderCommand, { readonly op: Op }>;

/** What a bundle neither inherits nor leaves behind. Each part is the command that set it. */
export interface BoundState {
  /** Absent where none is set, or the capture lacks it. */
  readonly pipeline: Pipeline | undefined;
  readonly groups: readonly (CommandOf<'setBindGroup'> | undefined)[];
  readonly vertexBuffers: readonly (CommandOf<'setVertexBuffer'> | undefined)[];
  readonly indexBuffer: CommandOf<'setIndexBuffer'> | undefined;
  readonly immediates: readonly number[];
}

/** What a bundle inherits. Absent parts are as the pass began. */
export interface PassState {
  readonly viewport?: CommandOf<'setViewport'>;
  readonly scissor?: CommandOf<'setScissorRect'>;
  readonly blendConstant?: Color;
  readonly stencilReference?: number;
  readonly occlusionQuery?: number | undefined;
  /** The debug groups opened within the pass, outermost first. */
  readonly debugGroups: readonly string[];
}

export interface Call extends BoundState {
  readonly command: DrawCommand | DispatchCommand;
  /** An index into the pass's commands. For a draw in a bundle, that of its `executeBundles`. */
  readonly index: number;
  /** When the page encoded it into the pass. A bundle's own commands are older. */
  readonly seq: number;
  readonly bundle: BundleObject | undefined;
  readonly state: PassState;
}

/** Bundles multiply commands, so a small file could ask for endless work. */
const MAX_COMMANDS = 2 ** 23;
/** Far above any device's limits on groups, slots and bytes of immediates. */
const MAX_SLOT = 4096;
/** Debug groups deeper than this are left out of names. */
export const MAX_GROUP_DEPTH = 64;
const UNBOUND: BoundState = {
  pipeline: undefined,
  groups: [],
  vertexBuffers: [],
  indexBuffer: undefined,
  immediates: [],
};

function replaced<T>(list: readonly T[], index: number, item: T): readonly T[] {
  if (index >= MAX_SLOT) return list;
  const copy = list.slice();
  copy[index] = item;
  return copy;
}

/** `onCommand` sees every command, those of bundles too, which a render pass's usage scope needs. */
export function walkCalls(
  capture: Objects,
  pass: RenderPassCommand | ComputePassCommand,
  onCommand?: (command: RenderCommand | ComputeCommand) => void,
): Call[] {
  const calls: Call[] = [];
  let { pipeline, groups, vertexBuffers, indexBuffer, immediates } = UNBOUND;
  let state: PassState = { debugGroups: [] };
  let walked = 0;
  let depth = 0;
  const unbind = () => ({ pipeline, groups, vertexBuffers, indexBuffer, immediates } = UNBOUND);

  function step(command: RenderCommand | ComputeCommand, index: number, bundle?: BundleObject, executed?: number) {
    if (++walked > MAX_COMMANDS) throw new InputError(`A pass runs more than ${MAX_COMMANDS} commands.`);
    onCommand?.(command);
    switch (command.op) {
      case 'draw':
      case 'drawIndexed':
      case 'drawIndirect':
      case 'drawIndexedIndirect':
      case 'dispatchWorkgroups':
      case 'dispatchWorkgroupsIndirect': {
        const seq = executed ?? command.seq;
        calls.push({ command, index, seq, bundle, pipeline, groups, vertexBuffers, indexBuffer, immediates, state });
        break;
      }
      case 'setPipeline': {
        const object = findObject(capture, command.pipeline);
        pipeline = object?.type === 'renderPipeline' || object?.type === 'computePipeline' ? object : undefined;
        break;
      }
      case 'setBindGroup':
        groups = replaced(groups, command.index, command.group === null ? undefined : command);
        break;
      case 'setVertexBuffer':
        vertexBuffers = replaced(vertexBuffers, command.slot, command.buffer === null ? undefined : command);
        break;
      case 'setIndexBuffer':
        indexBuffer = command;
        break;
      case 'setImmediates': {
        const { offset, bytes } = command;
        const before = immediates;
        const length = Math.min(MAX_SLOT, Math.max(before.length, offset + bytes.length));
        immediates = Array.from({ length }, (_, at) => bytes[at - offset] ?? before[at] ?? 0);
        break;
      }
      case 'executeBundles':
        for (const object of command.bundles.map((id: ObjectId) => findObject(capture, id))) {
          unbind();
          if (object?.type === 'bundle') for (const inner of object.commands) step(inner, index, object, command.seq);
        }
        // Even an empty list clears the bindings.
        unbind();
        break;
      case 'setViewport':
        state = { ...state, viewport: command };
        break;
      case 'setScissorRect':
        state = { ...state, scissor: command };
        break;
      case 'setBlendConstant':
        state = { ...state, blendConstant: command.color };
        break;
      case 'setStencilReference':
        state = { ...state, stencilReference: command.reference };
        break;
      case 'beginOcclusionQuery':
        state = { ...state, occlusionQuery: command.index };
        break;
      case 'endOcclusionQuery':
        state = { ...state, occlusionQuery: undefined };
        break;
      case 'pushDebugGroup':
        if (++depth <= MAX_GROUP_DEPTH) state = { ...state, debugGroups: [...state.debugGroups, command.label] };
        break;
      case 'popDebugGroup':
        depth = Math.max(0, depth - 1);
        state = { ...state, debugGroups: state.debugGroups.slice(0, depth) };
        break;
      case 'insertDebugMarker':
        break;
      default:
        unreachable(command);
    }
  }

  for (const [index, command] of pass.commands.entries()) step(command, index);
  return calls;
}

/** The encoder command or the upload behind a pass. Absent in a graph written by hand. */
export function commandOf(capture: Capture, { frame, origin }: Pass): EncoderCommand | QueueOp | undefined {
  const op = origin && capture.frames[frame]?.ops[origin.op];
  return op?.op === 'submit' ? op.buffers[origin?.buffer ?? -1]?.commands[origin?.command ?? -1] : op;
}

const dispatches = new WeakMap<ComputePassCommand, ReadonlyMap<number | undefined, Call>>();

/** A render pass's draws, or a compute node's one dispatch. Other passes have no calls. */
export function callsOf(capture: Capture, pass: Pass): Call[] {
  const command = commandOf(capture, pass);
  if (command?.op === 'renderPass') return walkCalls(capture, command);
  if (command?.op !== 'computePass') return [];
  if (!dispatches.has(command)) {
    dispatches.set(command, new Map(walkCalls(capture, command).map((call) => [call.index, call])));
  }
  const call = dispatches.get(command)!.get(pass.origin?.dispatch);
  return call ? [call] : [];
}
