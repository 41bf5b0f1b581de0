/** Edits of one render pass. */

import type { Capture } from '../../capture/capture.ts';
import type { DepthStencilAttachment, RenderCommand, RenderPassCommand } from '../../capture/commands.ts';
import { mipExtent } from '../../capture/formats.ts';
import { objectOf } from '../../capture/lookup.ts';
import type { AttachmentEdit } from '../edit.ts';

export function editAttachment(
  pass: RenderPassCommand,
  edit: Omit<AttachmentEdit, 'kind' | 'pass'>,
): RenderPassCommand {
  const { slot, load, store, clearTo = 0 } = edit;
  if (typeof slot === 'number') {
    const old = pass.colorAttachments[slot];
    if (!old) return pass;
    const colorAttachments = pass.colorAttachments.with(slot, {
      ...old,
      ...(load && { loadOp: load, clearValue: [clearTo, clearTo, clearTo, clearTo] }),
      ...(store && { storeOp: store }),
      ...(edit.dropResolve && { resolveTarget: undefined }),
    });
    return { ...pass, colorAttachments };
  }
  // A read-only or absent aspect must have no ops.
  if (!pass.depthStencilAttachment?.[`${slot}LoadOp`]) return pass;
  const depthStencilAttachment: DepthStencilAttachment = {
    ...pass.depthStencilAttachment,
    ...(load && { [`${slot}LoadOp`]: load, [`${slot}ClearValue`]: clearTo }),
    ...(store && { [`${slot}StoreOp`]: store }),
  };
  return { ...pass, depthStencilAttachment };
}

export function renderArea(capture: Capture, pass: RenderPassCommand): readonly [width: number, height: number] {
  const attachment = pass.colorAttachments.find((color) => color) ?? pass.depthStencilAttachment!;
  const view = objectOf(capture, attachment.view, 'view');
  const [width, height] = mipExtent(objectOf(capture, view.texture, 'texture'), view.baseMipLevel);
  return [width, height];
}

/** It loads as `first` does and ends as `second` does. At the seam, state returns to what a pass starts with. */
export function mergePasses(capture: Capture, first: RenderPassCommand, second: RenderPassCommand): RenderPassCommand {
  const [width, height] = renderArea(capture, first);
  const seam: RenderCommand[] = [
    { op: 'setViewport', x: 0, y: 0, width, height, minDepth: 0, maxDepth: 1 },
    { op: 'setScissorRect', x: 0, y: 0, width, height },
    { op: 'setBlendConstant', color: [0, 0, 0, 0] },
    { op: 'setStencilReference', reference: 0 },
  ];
  const [depth, depthEnd] = [first.depthStencilAttachment, second.depthStencilAttachment];
  return {
    ...second,
    maxDrawCount: undefined,
    colorAttachments: first.colorAttachments.map((color, slot) => {
      const end = second.colorAttachments[slot];
      return color && end ? { ...end, loadOp: color.loadOp, clearValue: color.clearValue } : null;
    }),
    depthStencilAttachment: depth && {
      ...depth,
      depthStoreOp: depthEnd?.depthStoreOp,
      stencilStoreOp: depthEnd?.stencilStoreOp,
    },
    commands: [...first.commands, ...seam, ...second.commands],
  };
}

/** The pass with every attachment kept across a cut: stored before it, or loaded after it. */
export function acrossCut(pass: RenderPassCommand, side: 'before' | 'after'): RenderPassCommand {
  const change = side === 'before' ? ({ store: 'store', dropResolve: true } as const) : ({ load: 'load' } as const);
  const slots = [...pass.colorAttachments.keys(), 'depth', 'stencil'] as const;
  return slots.reduce<RenderPassCommand>((edited, slot) => editAttachment(edited, { slot, ...change }), pass);
}
