/** What a render pass does to its attachments, whatever it draws. */

import type { RenderPassCommand } from '../capture/commands.ts';
import { formatInfo, mipExtent } from '../capture/formats.ts';
import type { Aspect } from '../capture/objects.ts';
import { viewRanges } from './footprints.ts';
import type { Access, Attachment, Span } from './graph.ts';
import type { Scope, Viewed } from './scope.ts';

/**
 * A loaded and stored attachment counts as written even where no draw writes it: a plan may turn
 * the store into a discard, and earlier readers must then be ordered before it.
 */
export function attachmentAccesses({
  resource,
  start,
  end,
  slot,
  load,
  store,
  resolve,
  depthSlice,
}: Attachment): Access[] {
  const span = { resource, start, end, fragmentOnly: true };
  if (!load) return [{ usage: 'depth-read', mode: 'read', ...span }];
  const usage = typeof slot === 'number' ? 'color-attachment' : 'depth-attachment';
  const accesses: Access[] = [];
  // The other slices of a 3D texture are the same subresource, and stay as they were.
  if (depthSlice !== undefined) accesses.push({ usage, mode: load === 'load' ? 'readWrite' : 'write', ...span });
  else if (load === 'load' && store === 'store') accesses.push({ usage, mode: 'readWrite', ...span });
  else {
    if (load === 'load') accesses.push({ usage, mode: 'read', ...span });
    // Discard writes zeros, so it is a full overwrite just as a clear is.
    accesses.push({ usage, mode: 'overwrite', ...span });
  }
  if (resolve) accesses.push({ fragmentOnly: true, usage: 'resolve', mode: 'overwrite', ...resolve });
  return accesses;
}

function spanOf({ stored, shape, view }: Viewed, aspect: Aspect): Span | undefined {
  if (!formatInfo(shape.format).aspects.includes(aspect)) return undefined;
  const [start, end] = viewRanges(shape, view, [aspect])[0] ?? [0, 0];
  return start < end ? { resource: stored.id, start, end } : undefined;
}

/** Adds their accesses to the scope. `pixels` is the render area times its samples. */
export function addAttachments(scope: Scope, pass: RenderPassCommand): { attachments: Attachment[]; pixels: number } {
  const attachments: Attachment[] = [];
  let pixels = 0;
  const attach = (viewed: Viewed | undefined, aspect: Aspect, rest: Omit<Attachment, keyof Span>) => {
    const span = viewed && spanOf(viewed, aspect);
    if (!span) return;
    const { shape, view } = viewed;
    const [width, height] = mipExtent(shape, view.baseMipLevel);
    pixels = width * height * shape.sampleCount;
    attachments.push({ ...span, ...rest, ...(view.format && view.format !== shape.format && { format: view.format }) });
  };

  for (const [slot, color] of pass.colorAttachments.entries()) {
    if (!color) continue;
    const { loadOp: load, storeOp: store, depthSlice } = color;
    const viewed = scope.view(color.view);
    const target = color.resolveTarget === undefined ? undefined : scope.view(color.resolveTarget);
    const resolve = target && spanOf(target, 'color');
    attach(viewed, 'color', {
      slot,
      load,
      store,
      ...(resolve && { resolve }),
      ...(depthSlice !== undefined && { depthSlice }),
    });
  }
  const depthStencil = pass.depthStencilAttachment;
  if (depthStencil) {
    const viewed = scope.view(depthStencil.view);
    for (const slot of ['depth', 'stencil'] as const) {
      const load = depthStencil[`${slot}LoadOp`] ?? 'load';
      const store = depthStencil[`${slot}StoreOp`] ?? 'store';
      attach(viewed, slot, depthStencil[`${slot}ReadOnly`] ? { slot } : { slot, load, store });
    }
  }
  for (const access of attachments.flatMap(attachmentAccesses)) {
    scope.add(scope.table.list[access.resource], [[access.start, access.end]], access);
  }
  return { attachments, pixels };
}
