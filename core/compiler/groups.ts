/** Cuts each queue's work into command lists that take about as long as each other to record. */

import type { Span } from '../graph/graph.ts';
import type { CompileOptions } from './options.ts';
import type { Decision, RecordingGroup, State } from './plan.ts';
import { passesOf, type Schedule, type Step, type StepId } from './schedule.ts';
import { type StateInput, stateOf, walkStates } from './states.ts';
import type { Track } from './tracks.ts';

export interface Grouping {
  readonly groups: readonly RecordingGroup[];
  readonly decisions: readonly Decision[];
}

/** Recording takes time by the command, whatever the GPU then makes of it. */
function commandsIn(step: Step): number {
  return step.reduce((sum, { work }) => sum + 1 + (work?.draws ?? 0), 0);
}

export function groupForRecording(input: StateInput, { steps }: Schedule, options: CompileOptions): Grouping {
  const weights = steps.map(commandsIn);
  const byQueue: StepId[][] = [];
  steps.forEach((_, id) => (byQueue[input.queueOf[id]!] ??= []).push(id));
  const lanes = byQueue.filter((lane) => lane.length > 0);

  const wanted = Math.min(steps.length, Math.max(options.recordingGroups, lanes.length));
  const limit = leastLimit(lanes, weights, wanted);
  const lists = lanes.flatMap((lane) => cut(lane, weights, limit));
  while (lists.length < wanted) halveHeaviest(lists, weights);
  lists.sort((a, b) => a[0]! - b[0]!);

  const entryStates = findEntryStates(input, lists, steps.length);
  const groups = lists.map((list, index) => {
    const passes = passesOf(list.map((id) => steps[id]!));
    return { queue: input.queueOf[list[0]!]!, passes, entryStates: entryStates[index]! };
  });
  const reason = `Command lists: ${groups.length}. No other cut has a longest one below ${limit} passes and draws.`;
  return { groups, decisions: groups.length > 0 ? [{ phase: 'groups', reason }] : [] };
}

/** The least weight to which `wanted` lists can be held, by bisection. */
function leastLimit(lanes: readonly StepId[][], weights: readonly number[], wanted: number): number {
  let low = weights.reduce((most, weight) => Math.max(most, weight), 0);
  let high = weights.reduce((sum, weight) => sum + weight, 0);
  while (low < high) {
    const limit = Math.floor((low + high) / 2);
    let count = 0;
    for (const lane of lanes) {
      let load = Infinity;
      for (const id of lane) {
        if ((load += weights[id]!) <= limit) continue;
        count++;
        load = weights[id]!;
      }
    }
    if (count <= wanted) high = limit;
    else low = limit + 1;
  }
  return low;
}

function cut(lane: readonly StepId[], weights: readonly number[], limit: number): StepId[][] {
  const lists: StepId[][] = [];
  let load = Infinity;
  for (const id of lane) {
    if ((load += weights[id]!) > limit) {
      lists.push([]);
      load = weights[id]!;
    }
    lists[lists.length - 1]!.push(id);
  }
  return lists;
}

function halveHeaviest(lists: StepId[][], weights: readonly number[]): void {
  const weigh = (list: readonly StepId[]) => list.reduce((sum, id) => sum + weights[id]!, 0);
  const heaviest = lists.filter((list) => list.length > 1).reduce((a, b) => (weigh(b) > weigh(a) ? b : a));
  const kept = cut(heaviest, weights, weigh(heaviest) / 2)[0]!.length;
  lists.push(heaviest.splice(kept));
}

function findEntryStates(input: StateInput, lists: readonly StepId[][], stepCount: number) {
  const groupOf = new Int32Array(stepCount);
  lists.forEach((list, group) => list.forEach((id) => (groupOf[id] = group)));
  const entries = lists.map((): (Span & { end: number; state: State })[] => []);
  const lastTrack = lists.map((): Track | undefined => undefined);

  walkStates(input, (track, step, found) => {
    const group = groupOf[step]!;
    if (lastTrack[group] === track) return;
    lastTrack[group] = track;
    const { resource, start, end } = track;
    const list = entries[group]!;
    const last = list.length > 0 ? list[list.length - 1] : undefined;
    const state = stateOf(found);
    if (last?.resource === resource && last.end === start && last.state === state) last.end = end;
    else list.push({ resource, start, end, state });
  });
  return entries;
}
