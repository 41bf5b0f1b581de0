/**
 * An encoder reports one error, at `finish`, and nothing says which command caused it. So the
 * commands are encoded again, one at a time and never submitted, until one gives the same error.
 */

import type { ComputePassCommand, EncoderCommand, RenderPassCommand } from '../../../core/capture/commands.ts';
import type { ObjectId } from '../../../core/capture/objects.ts';
import { firstLine } from '../../../core/text.ts';
import { guarded } from '../../contents/scopes.ts';
import {
  encodeBinding,
  encodeDispatch,
  encodeRenderCommand,
  encodeTransfer,
  type ObjectTable,
} from '../../replay/commands.ts';
import type { Encoding } from '../encoding.ts';
import { underlying } from '../tracking.ts';

type Working = Extract<EncoderCommand, { seq: number }>;

/** The page's own objects, by id. */
function tableOf({ uses }: Encoding): ObjectTable {
  const objects = new Map(uses.objects.map((object) => [object.id, object]));
  const native = <T>(id: ObjectId) => objects.get(id)!.native as T;
  const view = (id: ObjectId) => {
    const object = objects.get(id)!;
    return (object.native instanceof GPUTextureView ? object : underlying(object)).native as GPUTextureView;
  };
  const natives = { buffer: native, texture: native, querySet: native, pipeline: native, bindGroup: native };
  return { ...natives, bundle: native, view } as Omit<ObjectTable, 'capture'> as ObjectTable;
}

function timestampsOf({ timestampWrites }: RenderPassCommand | ComputePassCommand, table: ObjectTable) {
  return timestampWrites && { ...timestampWrites, querySet: table.querySet(timestampWrites.querySet)! };
}

function encodeRenderPass(encoder: GPUCommandEncoder, command: RenderPassCommand, table: ObjectTable): void {
  const { label, colorAttachments, depthStencilAttachment: depth, occlusionQuerySet, maxDrawCount } = command;
  const pass = encoder.beginRenderPass({
    label,
    colorAttachments: colorAttachments.map(
      (color) =>
        color && {
          ...color,
          view: table.view(color.view),
          resolveTarget: color.resolveTarget === undefined ? undefined : table.view(color.resolveTarget),
          clearValue: [...color.clearValue],
        },
    ),
    depthStencilAttachment: depth && { ...depth, view: table.view(depth.view) },
    occlusionQuerySet: occlusionQuerySet === undefined ? undefined : table.querySet(occlusionQuerySet)!,
    timestampWrites: timestampsOf(command, table),
    maxDrawCount,
  });
  for (const each of command.commands) encodeRenderCommand(pass, each, table);
  pass.end();
}

function encodeComputePass(encoder: GPUCommandEncoder, command: ComputePassCommand, table: ObjectTable): void {
  const pass = encoder.beginComputePass({ label: command.label, timestampWrites: timestampsOf(command, table) });
  for (const each of command.commands) {
    if ('seq' in each) encodeDispatch(pass, each, table);
    else if (each.op === 'setPipeline' || each.op === 'setBindGroup' || each.op === 'setImmediates') {
      encodeBinding(pass, each, table);
    }
  }
  pass.end();
}

/** The first of `count` things at which `fails` holds, given that it holds from there on. */
async function bisect(count: number, fails: (index: number) => Promise<boolean>): Promise<number> {
  let [low, high] = [0, count - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (await fails(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Null where no single command is at fault, as with a debug group that is left open. */
export async function findBlame(encoding: Encoding, message: string): Promise<Encoding['blame']> {
  const device = encoding.device.native;
  const table = tableOf(encoding);
  const fails = async (command: Working) => {
    const { error } = guarded(device, () => {
      const encoder = device.createCommandEncoder({ label: encoding.label });
      if (command.op === 'renderPass') encodeRenderPass(encoder, command, table);
      else if (command.op === 'computePass') encodeComputePass(encoder, command, table);
      else encodeTransfer(encoder, command, table);
      encoder.finish();
    });
    return firstLine((await error)?.message ?? '') === firstLine(message);
  };

  const working = encoding.commands.filter((command) => 'seq' in command);
  const failed = working.length === 1 ? [true] : await Promise.all(working.map(fails));
  const command = working[failed.indexOf(true)];
  if (!command) return null;
  const index = encoding.commands.indexOf(command);
  const dispatches = command.op === 'computePass' ? command.commands.filter((each) => 'seq' in each) : [];
  if (command.op !== 'computePass' || dispatches.length === 0) return { index, seq: command.seq };
  const upTo = (last: number) => command.commands.slice(0, command.commands.indexOf(dispatches[last]!) + 1);
  const first = await bisect(dispatches.length, (last) => fails({ ...command, commands: upTo(last) }));
  return { index, seq: dispatches[first]!.seq };
}
