/** Replays a capture with the edits of findings, to learn whether a fix is safe and what a bug costs. */

import type { Edit } from '../../core/findings/edit.ts';
import { applyEdits } from '../../core/findings/edits/apply.ts';
import type { Finding } from '../../core/findings/finding.ts';
import type { Intention, Proof, Proofs } from '../../core/findings/proof.ts';
import { trafficPerFrame } from '../../core/findings/traffic.ts';
import { InputError } from '../../core/errors.ts';
import { quoted } from '../../core/findings/wording.ts';
import type { Graph, Root } from '../../core/graph/graph.ts';
import { reconstruct } from '../../core/graph/reconstruct.ts';
import type { OutputDifference } from '../../core/results/verification.ts';
import type { Task } from '../../core/task.ts';
import { formatBytes, plural } from '../../core/text.ts';
import { type Baseline, baselineOf, type ChangeResult, tryEdit } from './edits.ts';
import type { Replay } from './replay.ts';

export interface ProofOptions {
  /** Whether to time each fix that holds. That takes many more replays than the verdict does. */
  readonly timed?: boolean;
}

/** What a frame leaves in an object that it made, used and let go is no output once that object is reused. */
function outputsUnder({ roots, resources }: Graph, edits: readonly Edit[]): Root[] {
  const reused = new Set(edits.flatMap((edit) => (edit.kind === 'reuse' ? [edit.object, edit.instead] : [])));
  return roots.filter(({ kind, resource }) => kind !== 'untouched' || !reused.has(resources[resource]!.object!));
}

async function withBaseline<T>(
  replay: Replay,
  graph: Graph,
  edits: readonly Edit[],
  task: Task,
  work: (baseline: Baseline) => Promise<T>,
) {
  task.onProgress?.({ stage: 'Replaying the recorded frames', done: 0, total: 0 });
  const baseline = await baselineOf(replay, graph, task, outputsUnder(graph, edits));
  try {
    return await work(baseline);
  } finally {
    baseline.close();
  }
}

function describe({ resource, output, differing, total, unit }: OutputDifference): string {
  const name = output.startsWith(`${resource},`) ? `the ${output}` : `${quoted({ label: resource })} (${output})`;
  return `${differing.toLocaleString('en-US')} of ${total.toLocaleString('en-US')} ${unit} of ${name}`;
}

/** Why a replay settles nothing. */
function excuse({ verdict, run }: ChangeResult): string {
  const cause = verdict === 'unstable' ? 'the frames differ from one replay to the next' : 'the replay is incomplete';
  return [`No answer: ${cause}.`, run.notes[0]].filter(Boolean).join(' ');
}

function summaryOf(result: ChangeResult, frames: number): string {
  const { comparedBytes, differences, notes } = result.run;
  if (result.verdict === 'identical') {
    return `All ${formatBytes(comparedBytes)} of output stay the same, over ${plural(frames, 'frame')}.`;
  }
  if (result.verdict !== 'different') return excuse(result);
  return differences[0] ? `Withdrawn: the fix changes ${describe(differences[0])}.` : `Withdrawn. ${notes[0] ?? ''}`;
}

async function proveEdits(baseline: Baseline, edits: readonly Edit[], timed: boolean, task: Task): Promise<Proof> {
  const { replay, graph } = baseline.recorded;
  const edited = applyEdits(replay.capture, graph, edits);
  const quiet = { signal: task.signal };
  const result = await tryEdit(baseline, edited, {}, quiet);
  const { verdict, run } = result;
  // Timestamps see neither uploads nor the cost of a submit.
  const isOffGpu = (edit: Edit) =>
    edit.kind === 'join-submit' || (edit.kind === 'drop' && graph.passes[edit.pass]!.kind === 'upload');
  const timing = { cost: true, clock: edits.some(isOffGpu) ? ('wall-clock' as const) : undefined };
  const { cost } = timed && verdict === 'identical' ? await tryEdit(baseline, edited, timing, quiet) : result;
  return {
    verdict,
    summary: summaryOf(result, graph.frames),
    comparedBytes: run.comparedBytes,
    differences: run.differences,
    trafficBytes: Math.round(trafficPerFrame(graph) - trafficPerFrame(reconstruct(edited))),
    ...(cost && { cost }),
  };
}

const fixesOf = (findings: readonly Finding[]) => findings.flatMap(({ fix }) => fix ?? []);

/** Replays with this one fix. */
export async function prove(replay: Replay, graph: Graph, { fix, rule }: Finding, task: Task = {}): Promise<Proof> {
  if (!fix) throw new InputError(`This ${rule} finding has no fix that can be replayed.`);
  return withBaseline(replay, graph, fix, task, (baseline) => proveEdits(baseline, fix, true, task));
}

/** Replays each fix alone, and then all that hold at once. Findings with no fix are passed over. */
export async function proveAll(
  replay: Replay,
  graph: Graph,
  findings: readonly Finding[],
  task: Task = {},
  { timed = true }: ProofOptions = {},
): Promise<Proofs> {
  const fixable = findings.filter(({ fix }) => fix);
  if (fixable.length === 0) return { each: {}, together: null };
  return withBaseline(replay, graph, fixesOf(fixable), task, async (baseline) => {
    const each: { [id: string]: Proof } = {};
    const total = fixable.length + 1;
    for (const [done, { id, rule, fix }] of fixable.entries()) {
      task.onProgress?.({ stage: `Proving ${rule}`, done, total });
      each[id] = await proveEdits(baseline, fix!, timed, task);
    }
    const holding = fixable.filter(({ id }) => each[id]!.verdict === 'identical');
    if (holding.length < 2) return { each, together: holding[0] ? each[holding[0].id]! : null };
    task.onProgress?.({ stage: 'Proving the fixes together', done: total - 1, total });
    return {
      each,
      together: await proveEdits(baseline, fixesOf(holding), timed, task),
    };
  });
}

/** Replays what the page probably meant, beside what it did. */
export async function showIntended(
  replay: Replay,
  graph: Graph,
  finding: Finding,
  task: Task = {},
): Promise<Intention> {
  const { intended, rule } = finding;
  if (!intended) throw new InputError(`What the page meant cannot be replayed for this ${rule} finding.`);
  return withBaseline(replay, graph, intended, task, async (baseline) => {
    const result = await tryEdit(baseline, applyEdits(replay.capture, graph, intended), { pictures: true }, task);
    const { verdict, run, pictures } = result;
    const shown = run.differences.findLast(({ output }) => output.startsWith('canvas')) ?? run.differences[0];
    return {
      verdict,
      summary: shown
        ? `The fault changes ${describe(shown)}.`
        : verdict === 'identical'
          ? `The fault changes no output in these ${plural(graph.frames, 'frame')}.`
          : excuse(result),
      differences: shown ? [shown, ...run.differences.filter((each) => each !== shown)] : [],
      pictures: pictures ? { actual: pictures.before, intended: pictures.after } : null,
    };
  });
}
