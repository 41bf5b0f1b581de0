import type { AttachmentChange, Plan } from '../compiler/plan.ts';
import type { Attachment, Graph, Pass, PassId, Span } from '../graph/graph.ts';
import { cutIntoCells, overlap, type Cells } from './cells.ts';
import { recordedEvents, touchedSpans } from './recorded.ts';
import type { Fault } from './violation.ts';

interface Cell {
  /** Why the plan may hold other bytes here than the page did. */
  spoiled: { readonly pass: PassId; readonly because: string } | null;
  /** Whether the page held zeros here. */
  zeros: boolean;
  writer: Pass | null;
}

/**
 * Follows what culling, changed load and store ops and double buffering take away, and demands
 * that no live pass and no root ever sees it.
 */
export function checkContents(graph: Graph, plan: Plan, fault: Fault): void {
  const bad = fault('contents');
  const cells = cutIntoCells<Cell>(touchedSpans(graph, plan), (resource) => {
    const { transient, canvas = false } = graph.resources[resource]!;
    return { spoiled: null, zeros: transient || canvas, writer: null };
  });
  const forced = new Set(plan.options.forceCull);
  const doubled = new Set(plan.doubleBuffered);
  const changes = new Map(plan.attachmentChanges.map((change) => [`${change.pass} ${change.slot}`, change]));
  // Within a merged run only the first pass loads and only the last stores.
  const loadsNothing = new Set(plan.merges.flatMap((run) => run.slice(1)));
  const storesNothing = new Set(plan.merges.flatMap((run) => run.slice(0, -1)));

  const look = (span: Span, frame: number, who: { pass: PassId } | string) => {
    const { resource } = span;
    for (const { spoiled, writer } of cells(span)) {
      if (spoiled) bad`${who} needs ${{ resource }} from ${{ pass: spoiled.pass }}, ${spoiled.because}.`;
      if (doubled.has(resource) && writer && (frame - writer.frame) % 2 !== 0) {
        bad`${who} needs ${{ resource }} from ${{ pass: writer.id }}, which wrote the other of its two copies.`;
      }
    }
  };

  for (const event of recordedEvents(graph, plan)) {
    if (!('accesses' in event)) {
      look(event, event.frame, `The ${event.kind} output of frame ${event.frame}`);
      continue;
    }
    const pass = event.id;
    if (plan.queueOf[pass] == null) {
      const pinned = event.keep || event.flags?.neverCull || plan.options.passFlags[pass]?.neverCull;
      if (pinned && !forced.has(pass) && !event.rejected) bad`${{ pass }} must not be culled.`;
      // The user asked to see what a forced cull does.
      write(cells, event, forced.has(pass) ? 'forget' : 'culled');
      continue;
    }

    const changeOf = ({ slot }: Attachment): Partial<AttachmentChange> => changes.get(`${pass} ${slot}`) ?? {};
    const cleared = event.attachments.filter(
      (attachment) => attachment.load === 'load' && changeOf(attachment).load === 'clear' && !loadsNothing.has(pass),
    );
    const lost = cleared.filter((attachment) => cells(attachment).some(({ zeros }) => !zeros));
    for (const access of event.accesses) {
      const looks = access.mode === 'read' || access.mode === 'readWrite';
      if (looks && !cleared.some((attachment) => overlap(attachment, access))) look(access, event.frame, { pass });
    }
    write(cells, event, 'live');

    const spoil = (span: Span, because: string) => cells(span).forEach((cell) => (cell.spoiled = { pass, because }));
    for (const attachment of lost) {
      if (attachment.store === 'store') spoil(attachment, 'which no longer loads it');
      if (attachment.resolve) spoil(attachment.resolve, 'which no longer loads what it resolves');
      // Depth and stencil decide what the other attachments get.
      if (typeof attachment.slot !== 'number') bad`${{ pass }} tests against ${attachment}, which it no longer loads.`;
    }
    for (const attachment of event.attachments) {
      const { load, store } = changeOf(attachment);
      if (attachment.load === 'clear' && load === 'load') bad`${{ pass }} no longer clears ${attachment}.`;
      if (storesNothing.has(pass) || !store || store === attachment.store) continue;
      spoil(attachment, store === 'discard' ? 'which no longer stores it' : 'which no longer discards it');
    }
  }
}

function write(cells: Cells<Cell>, pass: Pass, fate: 'live' | 'culled' | 'forget'): void {
  for (const access of pass.accesses) {
    if (access.mode === 'read') continue;
    for (const cell of cells(access)) {
      if (fate === 'culled') cell.spoiled = { pass: pass.id, because: 'which is culled' };
      else if (fate === 'forget' || access.mode === 'overwrite') cell.spoiled = null;
      cell.zeros = false;
      cell.writer = pass;
    }
  }
  for (const attachment of discarded(pass)) for (const cell of cells(attachment)) cell.zeros = true;
}

/** A discard writes zeros. With a depth slice it reaches only a part of its subresource. */
export function discarded(pass: Pass): Attachment[] {
  return pass.attachments.filter(({ store, depthSlice }) => store === 'discard' && depthSlice === undefined);
}
