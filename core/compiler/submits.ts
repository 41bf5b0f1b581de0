/** Cuts the order into as few submits as WebGPU's one queue allows. */

import type { Graph, Pass, PassId } from '../graph/graph.ts';
import { groupBy } from '../groups.ts';
import { quoted } from '../text.ts';
import type { Decision } from './plan.ts';
import { firstOf, type Schedule, type Step } from './schedule.ts';

export interface Submitting {
  readonly submits: readonly (readonly PassId[])[];
  readonly decisions: readonly Decision[];
}

export function cutSubmits(graph: Graph, { steps }: Schedule): Submitting {
  const shown = graph.roots.filter(({ kind }) => kind === 'readback' || kind === 'canvas');
  const outputs = groupBy(shown, ({ resource }) => resource);
  const deviceOf = ({ accesses }: Pass) => accesses[0] && (graph.resources[accesses[0].resource]!.device ?? 0);

  const submits: PassId[][] = [];
  const decisions: Decision[] = [];
  // The open submit's frame and device, its first pass to write each output, and an upload that came after it.
  let open: { frame: number; device: number | undefined; writers: Map<number, PassId> } | undefined;
  let upload: Pass | undefined;

  const writtenOutputs = (step: Step) =>
    step.flatMap(({ id, accesses }) =>
      accesses
        .filter(({ mode, resource }) => mode !== 'read' && outputs.has(resource))
        .map(({ resource }) => ({ id, resource })),
    );

  for (const step of steps) {
    const pass = firstOf(step);
    if (pass.kind === 'upload') {
      upload ??= pass;
      continue;
    }
    const device = deviceOf(pass);
    const written = step.some(({ accesses }) => accesses.some(({ resource }) => outputs.has(resource)))
      ? writtenOutputs(step)
      : [];
    let why: string | undefined;
    if (open?.frame === pass.frame) {
      const { writers } = open;
      const read = written.find(({ id, resource }) =>
        outputs.get(resource)!.some(({ position }) => position > (writers.get(resource) ?? Infinity) && position <= id),
      );
      if (upload) why = `the upload ${quoted(upload)} stands before it`;
      else if (read) why = `${quoted(graph.resources[read.resource]!)} is read back before it writes there again`;
      else if (device !== undefined && device !== (open.device ?? device)) why = 'it runs on another device';
    }
    if (why) decisions.push({ phase: 'groups', pass: pass.id, reason: `starts a new submit: ${why}` });
    if (why || open?.frame !== pass.frame) {
      open = { frame: pass.frame, device, writers: new Map() };
      submits.push([]);
    }
    upload = undefined;
    open.device ??= device;
    for (const { id, resource } of written) if (!open.writers.has(resource)) open.writers.set(resource, id);
    for (const { id } of step) submits[submits.length - 1]!.push(id);
  }
  return { submits, decisions };
}
