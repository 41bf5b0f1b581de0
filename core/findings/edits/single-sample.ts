/** Turns a multisampled pass into one that draws straight into its resolve targets. */

import type { Capture } from '../../capture/capture.ts';
import type { RenderPassCommand } from '../../capture/commands.ts';
import { findObject, objectOf } from '../../capture/lookup.ts';
import type { GpuObject, ObjectId } from '../../capture/objects.ts';
import { substituted } from './references.ts';

/** `added` gets the new objects. The depth attachment goes, so the draws must not use it. */
export function singleSampled(capture: Capture, pass: RenderPassCommand, added: GpuObject[]): RenderPassCommand {
  const copies = new Map<ObjectId, ObjectId>();
  function copy(object: GpuObject): void {
    if (copies.has(object.id)) return;
    const id = (added.at(-1) ?? capture.objects.at(-1)!).id + 1;
    added.push({ ...substituted(object, copies), id });
    copies.set(object.id, id);
  }

  for (const command of pass.commands) {
    if (command.op !== 'setPipeline') continue;
    const multisample = { count: 1, mask: 0xffffffff, alphaToCoverageEnabled: false };
    copy({ ...objectOf(capture, command.pipeline, 'renderPipeline'), multisample, depthStencil: undefined });
  }
  // A bind group for an `auto` layout fits only the pipeline that it was made for.
  for (const command of pass.commands) {
    if (command.op !== 'setBindGroup' || command.group === null) continue;
    const group = objectOf(capture, command.group, 'bindGroup');
    const layout = findObject(capture, group.layout);
    if (layout?.type !== 'derivedLayout' || !copies.has(layout.pipeline)) continue;
    copy(layout);
    copy(group);
  }

  return {
    ...pass,
    colorAttachments: pass.colorAttachments.map(
      (color) =>
        color && { view: color.resolveTarget!, clearValue: color.clearValue, loadOp: 'clear', storeOp: 'store' },
    ),
    depthStencilAttachment: undefined,
    commands: substituted(pass.commands, copies),
  };
}
