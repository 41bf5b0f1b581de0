import type { Capture } from '../../capture/capture.ts';
import type { ComputePassCommand, EncoderCommand, QueueOp, RenderPassCommand } from '../../capture/commands.ts';
import type { GpuObject } from '../../capture/objects.ts';
import { commandOf } from '../../graph/calls.ts';
import type { Graph, PassId } from '../../graph/graph.ts';
import type { Edit } from '../edit.ts';

import { reuseObjects } from './references.ts';
import { editAttachment, mergePasses } from './render-pass.ts';
import { singleSampled } from './single-sample.ts';
import { editSubmits } from './submits.ts';

type Recorded = EncoderCommand | QueueOp;

/** The capture as the page would have made it with these changes. Ids, blobs and outputs stay as they are. */
export function applyEdits(capture: Capture, graph: Graph, edits: readonly Edit[]): Capture {
  const ofKind = <Kind extends Edit['kind']>(kind: Kind) =>
    edits.filter((edit): edit is Extract<Edit, { kind: Kind }> => edit.kind === kind);
  /** Null where it is dropped. */
  const replacements = new Map<Recorded, Recorded | null>();
  const latest = <T extends Recorded>(recorded: T) =>
    (replacements.has(recorded) ? replacements.get(recorded) : recorded) as T | null;
  const original = <T extends Recorded = RenderPassCommand>(pass: PassId) =>
    commandOf(capture, graph.passes[pass]!) as T;
  function change<T extends Recorded = RenderPassCommand>(pass: PassId, edit: (command: T) => T | null): void {
    const command = latest(original<T>(pass));
    if (command) replacements.set(original(pass), edit(command));
  }

  for (const edit of ofKind('attachment')) change(edit.pass, (command) => editAttachment(command, edit));

  const added: GpuObject[] = [];
  const flattened = new Set(ofKind('single-sample').map(({ pass }) => pass));
  for (const pass of flattened) change(pass, (command) => singleSampled(capture, command, added));

  for (const { pass } of ofKind('drop')) {
    const { dispatch } = graph.passes[pass]!.origin!;
    change<ComputePassCommand>(pass, (command) => {
      if (dispatch === undefined) return null;
      const dropped = original<ComputePassCommand>(pass).commands[dispatch];
      return { ...command, commands: command.commands.filter((each) => each !== dropped) };
    });
  }

  for (const { pass, into } of ofKind('merge').sort((a, b) => a.pass - b.pass)) {
    const first = latest(original(pass));
    // A pass that no longer has its samples shares no attachment with its neighbour.
    if (!first || !latest(original(into)) || flattened.has(pass) || flattened.has(into)) continue;
    change(into, (second) => mergePasses(capture, first, second));
    change(pass, () => null);
  }

  const edited = (op: QueueOp) => {
    if (op.op !== 'submit') return latest(op);
    const buffers = op.buffers.map(({ label, commands }) => ({
      label,
      commands: commands.flatMap((each) => latest(each) ?? []),
    }));
    return { ...op, buffers };
  };
  const deferred = ofKind('defer-upload').map(({ pass }) => ({
    frame: graph.passes[pass]!.frame,
    op: graph.passes[pass]!.origin!.op,
  }));
  const frames = capture.frames.map((frame, index) => {
    const here = (places: readonly { frame: number; op: number }[]) =>
      new Set(places.filter((place) => place.frame === index).map(({ op }) => op));
    return { ...frame, ops: editSubmits(frame.ops.map(edited), here(ofKind('join-submit')), here(deferred)) };
  });

  const objects = added.length > 0 ? [...capture.objects, ...added] : capture.objects;
  const substitutes = new Map(ofKind('reuse').map(({ object, instead }) => [object, instead]));
  return reuseObjects({ ...capture, objects, frames }, substitutes);
}
