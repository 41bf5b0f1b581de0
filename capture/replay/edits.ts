/** Holds a change, an edited capture or a plan, against the recorded window: same outputs, and at what cost. */

import type { Capture } from '../../core/capture/capture.ts';
import type { Plan } from '../../core/compiler/plan.ts';
import type { Graph } from '../../core/graph/graph.ts';
import { reconstruct } from '../../core/graph/reconstruct.ts';
import type { CostComparison } from '../../core/results/timing.ts';
import type { Picture, Run, Verdict } from '../../core/results/verification.ts';
import type { Task } from '../../core/task.ts';
import { imageOf } from '../../core/texels/decode.ts';
import { toPicture } from '../../core/texels/picture.ts';
import { readPieces } from '../contents/read.ts';
import type { Baseline } from './baseline.ts';
import { firstWriter } from './blame.ts';
import type { Output } from './outputs.ts';
import { deriveReplay } from './replay.ts';
import { compareCosts, type TimingOptions } from './timing.ts';
import { gravest, judge, whyIncomplete } from './verdicts.ts';
import { type Candidate, runWindow, type WindowResult } from './window.ts';

export { type Baseline, baselineOf } from './baseline.ts';

export interface ChangeOptions extends TimingOptions {
  /** Also measures both sides, unless the changed one fails. */
  readonly cost?: boolean;
  /** Also gives the last canvas of both sides, unless there is none or the changed one fails. */
  readonly pictures?: boolean;
}

export interface ChangeResult {
  /** Unlike `run.verdict`, it also counts the capture's gaps and unstable outputs. */
  readonly verdict: Verdict;
  readonly run: Run;
  readonly cost?: CostComparison;
  readonly pictures?: { readonly before: Picture; readonly after: Picture };
}

async function canvasPictures(baseline: Baseline, changed: Candidate): Promise<ChangeResult['pictures']> {
  const index = changed.outputs.findLastIndex(({ root }) => root.kind === 'canvas');
  const region = changed.outputs[index]?.region;
  if (region?.kind !== 'texels') return undefined;
  const pictureOf = async ({ snapshots }: WindowResult) => {
    const bytes = await readPieces(snapshots[index]!.device, snapshots[index]!);
    return toPicture(imageOf(region.shape, 0, 'color', bytes), { range: [0, 1] });
  };
  const result = await runWindow(changed);
  try {
    return { before: await pictureOf(baseline.result), after: await pictureOf(result) };
  } finally {
    result.close();
  }
}

async function tryChange(baseline: Baseline, name: string, changed: Candidate, options: ChangeOptions, task: Task) {
  const { replay, graph, outputs } = baseline.recorded;
  const comparison = await baseline.test(changed, task);
  const differing = baseline.stable(comparison).map(([index]) => outputs[index]!);
  const judged = judge(baseline, name, 'replay', comparison, firstWriter(graph, differing));
  const excuses = whyIncomplete(replay.capture);
  const run = { ...judged, notes: [...judged.notes, ...excuses] };
  const verdict = gravest([
    run.verdict,
    excuses.length > 0 ? 'incomplete' : 'identical',
    baseline.unstable.size > 0 ? 'unstable' : 'identical',
  ]);
  if (comparison.failure) return { verdict, run };
  return {
    verdict,
    run,
    ...(options.cost && { cost: await compareCosts(baseline.recorded, changed, task, options) }),
    ...(options.pictures && { pictures: await canvasPictures(baseline, changed) }),
  };
}

export function tryPlan(
  baseline: Baseline,
  plan: Plan,
  options: ChangeOptions = {},
  task: Task = {},
): Promise<ChangeResult> {
  return tryChange(baseline, 'plan', { ...baseline.recorded, schedule: { plan } }, options, task);
}

/** The same outputs in the edited window: by object, and at the same present or readback. Null for one that is gone. */
function matchOutputs({ replay, graph, outputs }: Candidate, edited: Capture, editedGraph: Graph): (Output | null)[] {
  const resourceOf = new Map(editedGraph.resources.map(({ id, object }) => [object, id]));
  const positionOf = new Map(
    editedGraph.roots.map(({ frame, op, position }) => [edited.frames[frame]?.ops[op ?? -1]?.seq, position]),
  );
  return outputs.map((output) => {
    const { root, region } = output;
    const resource = resourceOf.get(graph.resources[root.resource]!.object);
    const seq = replay.capture.frames[root.frame]?.ops[root.op ?? -1]?.seq;
    const position = seq === undefined ? editedGraph.passes.length : positionOf.get(seq);
    if (resource === undefined || position === undefined) return null;
    return { ...output, root: { ...root, resource, position }, region: { ...region, resource } };
  });
}

/** `edited` must keep the ids of objects, and the `seq` of each present and readback. */
export async function tryEdit(
  baseline: Baseline,
  edited: Capture,
  options: ChangeOptions = {},
  task: Task = {},
): Promise<ChangeResult> {
  const graph = reconstruct(edited);
  const matched = matchOutputs(baseline.recorded, edited, graph);
  const gone = baseline.recorded.outputs.filter((_, index) => !matched[index]);
  if (gone.length > 0) {
    const notes = gone.map(({ label, name }) => `The edited frame no longer has "${label}" (${name}).`);
    return {
      verdict: 'different',
      run: { name: 'edit', verdict: 'different', comparedBytes: 0, differences: [], notes },
    };
  }
  const replay = await deriveReplay(baseline.recorded.replay, edited, task);
  const outputs = matched.filter((output) => output !== null);
  return tryChange(baseline, 'edit', { replay, graph, schedule: {}, outputs }, options, task);
}
