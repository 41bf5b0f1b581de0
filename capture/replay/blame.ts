/** Finds where a difference begins, and which phase of the compiler brought it in. */

import type { Phase } from '../../core/compiler/plan.ts';
import type { Edge, Graph, PassId, ResourceId, Root } from '../../core/graph/graph.ts';
import type { FirstDifference } from '../../core/results/verification.ts';
import type { Task } from '../../core/task.ts';
import type { Baseline } from './baseline.ts';
import { type Trace, traceWrites } from './digests.ts';
import { type Schedule, writtenBy } from './execution.ts';
import { type Output, outputsOf } from './outputs.ts';
import { labelOf } from './regions.ts';
import { type Candidate, compareWithPage, compareWithRun, runWindow } from './window.ts';

const RACE_ATTEMPTS = 6;

interface Write {
  readonly pass: PassId;
  readonly resource: ResourceId;
}

function earliest(
  graph: Graph,
  writes: readonly Write[],
  turnOf = (pass: PassId) => pass,
): FirstDifference | undefined {
  const [first] = writes.toSorted((a, b) => turnOf(a.pass) - turnOf(b.pass) || a.pass - b.pass);
  return (
    first && { label: graph.passes[first.pass]!.label, resource: labelOf(graph, first.resource), pass: first.pass }
  );
}

function lastWrites(outputs: readonly Output[]): Write[] {
  return outputs.flatMap(({ writers, root }) => writers.map((pass) => ({ pass, resource: root.resource })));
}

/** Where nothing finer is known, the first pass that leaves one of these outputs behind. */
export function firstWriter(graph: Graph, outputs: readonly Output[]): FirstDifference | undefined {
  return earliest(graph, lastWrites(outputs));
}

/**
 * Walks the data flow back from outputs that differ, for as long as the writes differ too. Going
 * forward would stop at harmless differences, such as a store that nothing reads, now discarded.
 */
function sourceOf(graph: Graph, outputs: readonly Output[], a: Trace, b: Trace): FirstDifference | undefined {
  const differs = ({ pass, resource }: Write) =>
    a.digests.get(pass)?.get(resource) !== b.digests.get(pass)?.get(resource);
  const inflow = graph.passes.map((): Edge[] => []);
  for (const edge of graph.edges) if (edge.flow) inflow[edge.to]!.push(edge);
  const found = lastWrites(outputs).filter(differs);
  const walked = new Set<PassId>();
  for (const { pass } of found) {
    // What fed a culled pass is culled with it, and is not to blame.
    if (walked.has(pass) || !b.digests.has(pass)) continue;
    walked.add(pass);
    found.push(...inflow[pass]!.map(({ from, resource }) => ({ pass: from, resource })).filter(differs));
  }
  const turns = new Map([...b.digests.keys()].map((pass, turn) => [pass, turn]));
  return earliest(graph, found, (pass) => turns.get(pass) ?? -1);
}

/** The first pass that fails when each runs in a submit of its own. */
export async function firstFailure({ replay, graph, schedule }: Candidate, task: Task) {
  const { firstError } = await traceWrites(replay, graph, schedule, task);
  if (!firstError || replay.lost() !== null) return undefined;
  const pass = graph.passes[firstError.pass]!;
  const [written] = writtenBy(pass);
  return { label: pass.label, resource: written === undefined ? '' : labelOf(graph, written), pass: pass.id };
}

/** The first pass whose writes vary between equal runs, on the way to the unstable outputs. */
export async function firstRace({ recorded, unstable }: Baseline, task: Task): Promise<FirstDifference | undefined> {
  const { replay, graph } = recorded;
  const outputs = recorded.outputs.filter((_, index) => unstable.has(index));
  const reference = await traceWrites(replay, graph, {}, task);
  for (let attempt = 0; attempt < RACE_ATTEMPTS && !reference.firstError; attempt++) {
    const trace = await traceWrites(replay, graph, {}, task);
    const source = trace.firstError ? undefined : sourceOf(graph, outputs, reference, trace);
    if (source) return source;
  }
  return firstWriter(graph, outputs);
}

/** Of the page's intermediate results the capture has only the last, so those stand in for a trace. */
export async function firstUnfaithful(recorded: Candidate, differing: readonly Output[]) {
  const { replay, graph } = recorded;
  const saved = new Set(replay.capture.final.map(({ object }) => object));
  const atEnd = { kind: 'untouched', start: 0, frame: graph.frames - 1, position: graph.passes.length } as const;
  const roots = graph.resources
    .filter(({ object }) => saved.has(object ?? -1))
    .map(({ id, units }): Root => ({ ...atEnd, resource: id, end: units }));
  const finals = { ...recorded, outputs: outputsOf(replay.capture, graph, roots) };
  const result = await runWindow(finals);
  const { differences } = await compareWithPage(finals, result).finally(result.close);
  // An earlier frame would win with its canvas, which says less than an intermediate of the last one.
  const lastOf = (outputs: readonly Output[]) =>
    lastWrites(outputs).filter(({ pass }) => graph.passes[pass]!.frame === atEnd.frame);
  const inLastFrame = lastOf([...differing, ...finals.outputs.filter((_, index) => differences.has(index))]);
  return earliest(graph, inLastFrame) ?? firstWriter(graph, differing);
}

/** Each takes one more of the plan's changes away. The first that mends the run names the phase. */
function undoings({ plan, order }: Schedule): [Phase, Schedule][] {
  if (!plan) return [];
  const unshared = { plan, order, memory: 'own' } as const;
  const serial = { ...unshared, order: undefined };
  const single = { ...serial, plan: { ...plan, doubleBuffered: [] } };
  const untightened = { ...single, tighten: false };
  const unmerged = { ...untightened, merge: false };
  const steps: [Phase, Schedule, applies: boolean][] = [
    ['alias', unshared, true],
    ['fences', serial, order !== undefined],
    ['queues', single, plan.doubleBuffered.length > 0],
    ['tighten', untightened, plan.attachmentChanges.length > 0],
    ['merge', unmerged, plan.merges.length > 0],
    ['sort', { ...unmerged, order: plan.order.toSorted((a, b) => a - b) }, true],
  ];
  return steps.filter(([, , applies]) => applies).map(([phase, schedule]) => [phase, schedule]);
}

async function phaseAtFault(baseline: Baseline, candidate: Candidate, task: Task): Promise<Phase> {
  for (const [phase, schedule] of undoings(candidate.schedule)) {
    task.signal?.throwIfAborted();
    const { failure, differences } = await compareWithRun(
      { ...candidate, schedule },
      baseline.result,
      baseline.unstable,
    );
    if (!failure && differences.size === 0) return phase;
  }
  return 'cull';
}

/** For a plan's run that failed, or that differs in these outputs. */
export async function blamePlan(
  baseline: Baseline,
  candidate: Candidate,
  differing: readonly Output[],
  task: Task,
): Promise<FirstDifference | undefined> {
  const { replay, graph } = candidate;
  const phase = await phaseAtFault(baseline, candidate, task);
  if (differing.length === 0) {
    const failure = await firstFailure(candidate, task);
    return failure && { ...failure, phase };
  }
  // Inside a merged pass nothing can be looked at, so merges stay only where they are the cause.
  const trace = await traceWrites(replay, graph, { ...candidate.schedule, merge: phase === 'merge' }, task);
  const reference = await traceWrites(baseline.recorded.replay, graph, {}, task);
  const traced = !trace.firstError && !reference.firstError;
  const first = (traced && sourceOf(graph, differing, reference, trace)) || firstWriter(graph, differing);
  return first && { ...first, phase };
}
