/** Encodes render passes: as recorded, with other load and store ops, merged, or cut short. */

import type { Capture } from '../../core/capture/capture.ts';
import type { RenderCommand, RenderPassCommand } from '../../core/capture/commands.ts';
import { mipExtent } from '../../core/capture/formats.ts';
import { objectOf } from '../../core/capture/lookup.ts';
import type { AttachmentChange } from '../../core/compiler/plan.ts';
import type { AttachmentSlot } from '../../core/graph/graph.ts';
import { encodeRenderCommand, type ObjectTable } from './commands.ts';

export interface RenderPart {
  readonly command: RenderPassCommand;
  readonly changes: readonly AttachmentChange[];
}

export interface RenderOptions {
  /** Ends the pass after this many draws. Those in bundles count one by one. */
  readonly draws?: number;
  /** Stores attachments that would be discarded, so that they can be looked at. Later readers then see them too. */
  readonly keepAttachments?: boolean;
  readonly timestampWrites?: GPURenderPassTimestampWrites;
}

function describePass(
  parts: readonly RenderPart[],
  table: ObjectTable,
  options: RenderOptions,
): GPURenderPassDescriptor {
  const [first, last] = [parts[0]!, parts.at(-1)!];
  const newLoad = (slot: AttachmentSlot) => first.changes.find((change) => change.slot === slot && change.load)?.load;
  function store(slot: AttachmentSlot, recorded: GPUStoreOp | undefined): GPUStoreOp | undefined {
    if (options.keepAttachments) return recorded && 'store';
    return last.changes.find((change) => change.slot === slot && change.store)?.store ?? recorded;
  }
  // A load that became a clear stands for contents that are zeros or unused, whatever clear value the page left set.
  const clearValue = <T>(loadOp: GPULoadOp | undefined, value: T, zero: T) => (loadOp === 'load' ? zero : value);

  const colorAttachments = first.command.colorAttachments.map((color, slot) => {
    if (!color) return null;
    const end = last.command.colorAttachments[slot] ?? color;
    return {
      view: table.view(color.view),
      depthSlice: color.depthSlice,
      resolveTarget: end.resolveTarget === undefined ? undefined : table.view(end.resolveTarget),
      clearValue: clearValue(color.loadOp, [...color.clearValue], [0, 0, 0, 0]),
      loadOp: newLoad(slot) ?? color.loadOp,
      storeOp: store(slot, end.storeOp)!,
    };
  });
  const depth = first.command.depthStencilAttachment;
  const depthEnd = last.command.depthStencilAttachment;
  const occlusion = parts.find(({ command }) => command.occlusionQuerySet !== undefined)?.command.occlusionQuerySet;
  return {
    label: parts.map(({ command }) => command.label).join(' + '),
    colorAttachments,
    depthStencilAttachment: depth && {
      ...depth,
      view: table.view(depth.view),
      depthClearValue: clearValue(depth.depthLoadOp, depth.depthClearValue, 0),
      depthLoadOp: newLoad('depth') ?? depth.depthLoadOp,
      depthStoreOp: store('depth', depthEnd?.depthStoreOp),
      stencilClearValue: clearValue(depth.stencilLoadOp, depth.stencilClearValue, 0),
      stencilLoadOp: newLoad('stencil') ?? depth.stencilLoadOp,
      stencilStoreOp: store('stencil', depthEnd?.stencilStoreOp),
    },
    occlusionQuerySet: occlusion === undefined ? undefined : (table.querySet(occlusion) ?? undefined),
    maxDrawCount: parts.length === 1 ? first.command.maxDrawCount : undefined,
    timestampWrites: options.timestampWrites,
  };
}

/** What a pass starts with. Pipelines and bindings need no reset: a valid pass sets all that it uses. */
function resetState(pass: GPURenderPassEncoder, command: RenderPassCommand, capture: Capture): void {
  const attachment = command.colorAttachments.find((color) => color) ?? command.depthStencilAttachment!;
  const view = objectOf(capture, attachment.view, 'view');
  const [width, height] = mipExtent(objectOf(capture, view.texture, 'texture'), view.baseMipLevel);
  pass.setViewport(0, 0, width, height, 0, 1);
  pass.setScissorRect(0, 0, width, height);
  pass.setBlendConstant([0, 0, 0, 0]);
  pass.setStencilReference(0);
}

/** The commands up to a draw, with bundles written out and an open query ended. */
function cutAfter(commands: readonly RenderCommand[], draws: number, capture: Capture): RenderCommand[] {
  const flat = commands.flatMap((command) =>
    command.op === 'executeBundles'
      ? command.bundles.flatMap((id) => objectOf(capture, id, 'bundle').commands)
      : [command],
  );
  const kept: RenderCommand[] = [];
  let inQuery = false;
  let drawn = 0;
  for (const command of flat) {
    if (drawn >= draws) break;
    kept.push(command);
    if (command.op.startsWith('draw')) drawn++;
    else if (command.op.endsWith('OcclusionQuery')) inQuery = command.op === 'beginOcclusionQuery';
  }
  return inQuery ? [...kept, { op: 'endOcclusionQuery' }] : kept;
}

/** Several parts become one render pass, which loads as the first does and ends as the last does. */
export function encodeRenderPass(
  encoder: GPUCommandEncoder,
  parts: readonly RenderPart[],
  table: ObjectTable,
  options: RenderOptions,
): void {
  const pass = encoder.beginRenderPass(describePass(parts, table, options));
  for (const [index, { command }] of parts.entries()) {
    if (index > 0) resetState(pass, command, table.capture);
    const isCut = options.draws !== undefined && index === parts.length - 1;
    const commands = isCut ? cutAfter(command.commands, options.draws, table.capture) : command.commands;
    for (const each of commands) encodeRenderCommand(pass, each, table);
  }
  pass.end();
}
