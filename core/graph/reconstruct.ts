/** Rebuilds the frame graph of a capture. */

import type { Capture } from '../capture/capture.ts';
import { scanFrames, type Draft, type FrameEvent } from './events.ts';
import type { Graph, Pass, PassId, Resource, ResourceId } from './graph.ts';
import { linkPasses } from './link.ts';
import { namePass, nameResources, numbering } from './names.ts';
import { ResourceTable, type Stored } from './resources.ts';
import { findRoots } from './roots.ts';
import { importReasons } from './transients.ts';

export interface FullWrite {
  readonly pass: PassId;
  readonly resource: ResourceId;
}

export interface ReconstructOptions {
  /** Storage writes that a replay has proven to cover their target. Ids are the same with and without them. */
  readonly fullWrites?: readonly FullWrite[];
}

type Frames = readonly (readonly FrameEvent[])[];

const isDraft = (event: FrameEvent) => event.event === 'pass';

export function reconstruct(capture: Capture, { fullWrites = [] }: ReconstructOptions = {}): Graph {
  // A command that was not recorded may have read or written anything, so nothing can be called dead.
  const gap = capture.gaps.find(({ kind }) => kind !== 'contents');
  const doubt = gap && `the capture is incomplete: ${gap.reason}`;

  const table = new ResourceTable(capture);
  const scanned = scanFrames(table, capture.frames, Boolean(gap));
  // The watch goes on to add objects that only it uses, and those are no part of the graph.
  const stored = table.list.slice();
  const labels = nameResources(stored, scanned.flat().filter(isDraft));
  const watched = gap ? [] : scanFrames(table, capture.watch, false);
  const [recorded, watch] = withFullWrites(scanned, watched, fullWrites);

  const roots = findRoots(stored, recorded, watch);
  const reasons = importReasons(stored, accessesOf(recorded), accessesOf(watch), roots);
  const passes = passesOf(capture, recorded, stored, labels, doubt);
  return {
    frames: capture.frames.length,
    watchedFrames: watch.length,
    passes,
    resources: stored.map((entry, id) => resourceOf(entry, labels[id]!, reasons[id] ?? doubt)),
    roots,
    edges: linkPasses(passes, roots),
  };
}

function accessesOf(frames: Frames) {
  return frames.map((events) =>
    events.filter(isDraft).map(({ body, rejected }) => (rejected === undefined ? body.accesses : [])),
  );
}

function resourceOf(
  { id, kind, bytes, units, texture, object }: Stored,
  label: string,
  importedBecause: string | undefined,
): Resource {
  const textureBindingViewDimension = object.type === 'texture' && object.textureBindingViewDimension;
  return {
    id,
    kind,
    label,
    bytes,
    units,
    ...(texture && { texture }),
    usage: 'usage' in object ? object.usage : 0,
    transient: importedBecause === undefined,
    object: object.id,
    ...(!object.label && { generatedLabel: true }),
    ...(importedBecause && { importedBecause }),
    ...(object.type === 'texture' && object.canvas && { canvas: true }),
    ...(textureBindingViewDimension && { textureBindingViewDimension }),
    ...(object.device !== 0 && { device: object.device }),
  };
}

function passesOf(
  capture: Capture,
  recorded: Frames,
  stored: readonly Stored[],
  labels: readonly string[],
  doubt: string | undefined,
): Pass[] {
  const passes: Pass[] = [];
  const ownLabel = ({ command }: Draft) => ('label' in command ? command.label : '');
  let submits = 0;
  for (const [frame, events] of recorded.entries()) {
    const submitOf = capture.frames[frame]!.ops.map(({ op }) => (op === 'submit' ? submits++ : undefined));
    const drafts = events.filter(isDraft);
    const unique = numbering(drafts.map(ownLabel));
    for (const [index, draft] of drafts.entries()) {
      const { body, command, origin, groups, rejected } = draft;
      const id = passes.length;
      const submit = submitOf[origin.op];
      const continues = drafts[index - 1]?.command === command && origin.dispatch !== undefined;
      const keep = doubt ?? (draft.incomplete ? 'it uses an object that the capture lacks' : undefined);
      passes.push({
        id,
        frame,
        label: ownLabel(draft) || unique(namePass(capture, draft, stored, labels)),
        groups,
        origin,
        ...body,
        ...(!ownLabel(draft) && { generatedLabel: true }),
        ...(command.site !== undefined && { site: command.site }),
        ...(submit !== undefined && { submit }),
        ...(body.kind === 'compute' && { computePass: continues ? passes[id - 1]!.computePass! : id }),
        ...(rejected === undefined
          ? keep && { keep, ...(body.kind === 'render' && { unmergeable: keep }) }
          : { rejected, accesses: [], boundOnly: [], attachments: [] }),
      });
    }
  }
  return passes;
}

/**
 * Turns proven storage writes into overwrites. The watch cannot be replayed, so its passes take the
 * proof from the window's, where all that make the same calls on the same resource have it.
 */
function withFullWrites(recorded: Frames, watch: Frames, fullWrites: readonly FullWrite[]): [Frames, Frames] {
  if (fullWrites.length === 0) return [recorded, watch];
  const proven = new Set(fullWrites.map(({ pass, resource }) => `${pass} ${resource}`));
  const alike = new Map<string, boolean>();
  const promote = (frames: Frames, covers: (signature: string, pass: PassId, resource: ResourceId) => boolean) => {
    let pass = -1;
    return frames.map((events) =>
      events.map((event): FrameEvent => {
        if (!isDraft(event)) return event;
        pass++;
        let calls: string | undefined;
        const accesses = event.body.accesses.map((access) => {
          const { usage, mode, resource, start, end } = access;
          if (usage !== 'storage' || mode !== 'write') return access;
          calls ??= JSON.stringify(event.calls.map(({ pipeline, command }) => [pipeline?.id, { ...command, seq: 0 }]));
          const full = covers(`${resource} ${start} ${end} ${calls}`, pass, resource);
          return full ? { ...access, mode: 'overwrite' as const } : access;
        });
        return { ...event, body: { ...event.body, accesses } };
      }),
    );
  };
  return [
    promote(recorded, (signature, pass, resource) => {
      const full = proven.has(`${pass} ${resource}`);
      alike.set(signature, full && alike.get(signature) !== false);
      return full;
    }),
    promote(watch, (signature) => alike.get(signature) === true),
  ];
}
