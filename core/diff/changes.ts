/** Compares two matched passes. */

import type { RenderPassCommand, TransferCommand } from '../capture/commands.ts';
import { findObject } from '../capture/lookup.ts';
import { commandOf } from '../graph/calls.ts';
import type { Attachment, AttachmentSlot, Span } from '../graph/graph.ts';
import { firstLine } from '../text.ts';
import { differingFields, type Catalogue } from './descriptors.ts';
import { quote, type Both } from './difference.ts';
import { compareCalls } from './draws.ts';
import type { Candidate } from './match.ts';
import { PairBuilder, type PairContext, type PassPair } from './pair.ts';

/** Ids, and places in buffers: what lies there is compared, wherever it lies. */
const NOT_OF_A_COPY = [
  'seq',
  'site',
  'buffer',
  'texture',
  'querySet',
  'firstQuery',
  'offset',
  'sourceOffset',
  'destinationOffset',
];

export function comparePasses(context: PairContext, catalogue: Catalogue, a: Candidate, b: Candidate): PassPair {
  const builder = new PairBuilder(context, a.pass, b.pass);
  if (a.label !== b.label && a.details().stem !== b.details().stem)
    builder.note('label', [`was called ${quote(a.pass.label)}`]);
  const rejected = [a.pass.rejected, b.pass.rejected];
  if (rejected.some((reason) => reason !== undefined)) {
    if (rejected[0] === undefined) builder.note('state', [`the browser now drops it: ${firstLine(rejected[1]!)}`]);
    if (rejected[1] === undefined) builder.note('state', ['the browser no longer drops it']);
    return builder.finish();
  }

  const commands = { a: commandOf(context.sides.a.capture, a.pass), b: commandOf(context.sides.b.capture, b.pass) };
  if (b.op === 'renderPass') compareAttachments(builder, catalogue, commands as Both<RenderPassCommand>);
  if (b.pass.kind === 'copy') compareTransfers(builder, catalogue, commands as Both<TransferCommand>);
  else compareCalls(builder, catalogue, { a: a.calls, b: b.calls });
  return builder.finish();
}

function settingsOf(command: RenderPassCommand, { slot, load, store, depthSlice, resolve }: Attachment) {
  const color = typeof slot === 'number' ? command.colorAttachments[slot] : undefined;
  const shared = command.depthStencilAttachment;
  const clear = color?.clearValue ?? (slot === 'depth' ? shared?.depthClearValue : shared?.stencilClearValue);
  return {
    view: (color ?? shared)!.view,
    resolveTarget: color?.resolveTarget,
    clear,
    fields: {
      loadOp: load,
      storeOp: store,

      depthSlice,
      resolves: Boolean(resolve),
    },
  };
}

function compareAttachments(builder: PairBuilder, catalogue: Catalogue, commands: Both<RenderPassCommand>): void {
  const { sides } = catalogue;
  const { a, b } = builder.pair;
  const slotName = (slot: AttachmentSlot) => (typeof slot === 'number' ? `color ${slot}` : slot);
  for (const { slot } of a.attachments) {
    if (!b.attachments.some((other) => other.slot === slot))
      builder.note('descriptor', [`${slotName(slot)} is no longer attached`]);
  }
  for (const after of b.attachments) {
    const before = a.attachments.find(({ slot }) => slot === after.slot);
    const note = (text: string) => builder.note('descriptor', [`${slotName(after.slot)} ${text}`]);
    if (!before) {
      note('is now attached');
      continue;
    }
    const [old, now] = [settingsOf(commands.a, before), settingsOf(commands.b, after)];
    differingFields(old.fields, now.fields, '').forEach(note);
    if (before.load === 'clear' && after.load === 'clear')
      builder.note('value', differingFields(old.clear, now.clear, `${slotName(after.slot)} clearValue`));
    for (const field of ['view', 'resolveTarget'] as const) {
      const changes = catalogue.changes(
        findObject(sides.a.capture, old[field] ?? -1),
        findObject(sides.b.capture, now[field] ?? -1),
      );
      for (const { text } of changes) note(field === 'view' ? text : `resolve target ${text}`);
    }
    if (before.load !== 'clear' && after.load !== 'clear') builder.input({ a: before, b: after });
    if (before.resolve && after.resolve) builder.output({ a: before.resolve, b: after.resolve });
    if (before.store === 'store' || after.store === 'store') builder.output({ a: before, b: after });
  }
}

function compareTransfers(builder: PairBuilder, { sides }: Catalogue, commands: Both<TransferCommand>): void {
  const ends =
    typeof (commands.b as { destination?: unknown }).destination === 'number' ? ['source', 'destination'] : [];
  builder.note('descriptor', differingFields(commands.a, commands.b, '', [...NOT_OF_A_COPY, ...ends]));
  const { a, b } = builder.pair;
  const shapeOf = (side: 'a' | 'b', { resource }: Span) => sides[side].graph.resources[resource]!.texture;
  for (const usage of ['copy-source', 'copy-destination']) {
    const before = a.accesses.filter((access) => access.usage === usage);
    for (const [index, after] of b.accesses
      .filter((access) => access.usage === usage)
      .slice(0, before.length)
      .entries()) {
      const spans = { a: before[index]!, b: after };
      builder.note(
        'descriptor',
        differingFields(shapeOf('a', spans.a), shapeOf('b', spans.b), usage.replace('copy-', '')),
      );
      if (after.mode !== 'overwrite') builder.input(spans, undefined, after.mode === 'write');
      if (after.mode !== 'read') builder.output(spans);
    }
  }
}
