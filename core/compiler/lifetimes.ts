/** Finds the stretches in which each resource needs its memory. */

import { BufferUsage } from '../capture/usage.ts';
import type { Graph, Resource, ResourceId, Root } from '../graph/graph.ts';
import { endsBefore, type Ordering } from './fences.ts';
import type { CompileOptions } from './options.ts';
import type { Lifetime } from './plan.ts';
import { firstOf, lastOf, type Schedule, type StepId } from './schedule.ts';
import type { History } from './tracks.ts';

/** One lifetime, in steps. */
export interface Stay {
  readonly resource: Resource;
  readonly steps: readonly StepId[];
  /** The last of its steps on each queue that it uses. */
  readonly exits: readonly StepId[];
  readonly fromStart: boolean;
  readonly toEnd: boolean;
  /** It counts on a new resource being all zeros. */
  readonly needsZeros: boolean;
}

/** A transient, or an imported resource that could lend its memory between its stays. */
export interface Tenant {
  readonly resource: Resource;
  readonly stays: readonly Stay[];
  /** Why it cannot share, worded to follow "keeps its own memory:". */
  readonly apart: string | undefined;
}

export function firstStep({ steps, fromStart }: Stay): StepId {
  return fromStart ? -1 : steps[0]!;
}

export function staysOf(tenants: readonly Tenant[]): Stay[] {
  const stays: Stay[] = [];
  for (const tenant of tenants) for (const stay of tenant.stays) stays.push(stay);
  return stays;
}

/** Whether all of `stay` is over when `step` starts, however the queues interleave. */
export function isOver(ordering: Ordering, { exits, toEnd }: Stay, step: StepId): boolean {
  for (const exit of exits) if (!endsBefore(ordering, exit, step)) return false;
  return !toEnd;
}

export function lifetimeOf({ steps }: Schedule, stay: Stay): Lifetime {
  const [first, last] = [firstOf(steps[stay.steps[0]!]!).id, lastOf(steps[stay.steps.at(-1)!]!).id];
  const lifetime = { resource: stay.resource.id, first, last };
  if (!stay.fromStart && !stay.toEnd) return lifetime;
  return { ...lifetime, ...(stay.fromStart && { fromStart: true }), ...(stay.toEnd && { toEnd: true }) };
}

export function findTenants(
  graph: Graph,
  schedule: Schedule,
  history: History,
  ordering: Ordering,
  doubled: ReadonlySet<ResourceId>,
  options: CompileOptions,
): Tenant[] {
  const rootKinds = new Map<number, Root['kind']>();
  for (const { resource, kind } of graph.roots) {
    if (!rootKinds.has(resource) || !outlastsWindow(kind)) rootKinds.set(resource, kind);
  }
  const findStays = stayFinder(schedule, history, ordering);

  const tenants: Tenant[] = [];
  for (const resource of graph.resources) {
    if (history.touches[resource.id]!.length === 0) continue;
    const root = rootKinds.get(resource.id);
    const bar = doubled.has(resource.id) ? 'it is double-buffered' : whyNeverShared(resource);
    if (resource.transient) {
      const stays = findStays(resource, root !== undefined);
      const apart =
        bar ??
        (root && (root === 'untouched' ? 'it may be read after the frames seen' : 'it is used outside the graph')) ??
        (stays.every((stay) => hasOneEntry(ordering, stay.steps)) ? undefined : 'two queues may each use it first');
      tenants.push({ resource, stays, apart });
    } else if (options.lendImported && !bar && !resource.flags?.imported && (!root || outlastsWindow(root))) {
      const stays = findStays(resource, true);
      const lends = stays.length > 1 || !stays[0]!.fromStart;
      const ordered = stays.every((stay) => stay.fromStart || hasOneEntry(ordering, stay.steps));
      if (lends && ordered) tenants.push({ resource, stays, apart: undefined });
    }
  }
  return tenants;
}

function outlastsWindow(kind: Root['kind']): boolean {
  return kind === 'carried' || kind === 'untouched';
}

function whyNeverShared({ kind, usage, canvas, flags }: Resource): string | undefined {
  if (flags?.untracked) return 'it is flagged untracked';
  if (canvas) return 'the browser owns it';
  if (kind === 'querySet') return 'it is a query set';
  if (kind === 'buffer' && usage & (BufferUsage.MAP_READ | BufferUsage.MAP_WRITE)) return 'it is mappable';
  return undefined;
}

/** Memory is handed over before one step, so that step must come before all the others. */
function hasOneEntry(ordering: Ordering, steps: readonly StepId[]): boolean {
  for (let at = 1; at < steps.length; at++) if (!endsBefore(ordering, steps[0]!, steps[at]!)) return false;
  return true;
}

function stayFinder({ steps }: Schedule, { tracks, touches }: History, ordering: Ordering) {
  // By step, for the resource at hand: the earliest step whose data it needs, how many units it replaces, and
  // whether it needs any that no step has written.
  const source = new Int32Array(steps.length);
  const replaced = new Float64Array(steps.length);
  const needsInitial = new Uint8Array(steps.length);
  const frameOf = (step: StepId) => firstOf(steps[step]!).frame;

  function traceFlow({ id, transient }: Resource): void {
    for (const step of touches[id]!) {
      source[step] = step;
      replaced[step] = needsInitial[step] = 0;
    }
    for (const { uses, start, end } of tracks[id]!) {
      let written = -1;
      for (const { step, needsOld, writer } of uses) {
        if (!needsOld) replaced[step]! += end - start;
        else if (written < 0 && transient) needsInitial[step] = 1;
        else source[step] = Math.min(source[step]!, written);
        if (writer >= 0) written = step;
      }
    }
  }

  function stayOf(resource: Resource, within: StepId[], fromStart: boolean, toEnd: boolean): Stay {
    const exits: StepId[] = [];
    let [seen, needsZeros] = [0, false];
    for (let at = within.length - 1; at >= 0; at--) {
      const step = within[at]!;
      const queue = 1 << ordering.queueOf[step]!;
      if (!(seen & queue)) exits.push(step);
      seen |= queue;
      needsZeros ||= needsInitial[step] === 1;
    }
    return { resource, steps: within, exits, fromStart, toEnd, needsZeros };
  }

  return (resource: Resource, outlasts: boolean): Stay[] => {
    traceFlow(resource);
    const list = touches[resource.id]!;
    const stays: Stay[] = [];
    let [end, earliest] = [list.length, Infinity];
    for (let at = list.length - 1; at >= 0; at--) {
      const step = list[at]!;
      earliest = Math.min(earliest, source[step]!);
      // An imported resource may hold more than the window looks at, so only a whole overwrite starts it afresh.
      const fresh =
        earliest >= step &&
        (replaced[step] === resource.units ||
          (resource.transient && (at === 0 || frameOf(list[at - 1]!) !== frameOf(step))));
      if (at > 0 && !(fresh && canCut(list, at, end))) continue;
      stays.push(stayOf(resource, list.slice(at, end), !fresh, outlasts && end === list.length));
      end = at;
    }
    return stays.reverse();
  };

  /** The steps before a cut must be over by then on every queue, and those after it must not have begun. */
  function canCut(list: readonly StepId[], at: number, end: number): boolean {
    const [step, all] = [list[at]!, (1 << ordering.queues) - 1];
    for (let [before, seen] = [at - 1, 0]; before >= 0 && seen !== all; before--) {
      if (!endsBefore(ordering, list[before]!, step)) return false;
      seen |= 1 << ordering.queueOf[list[before]!]!;
    }
    return hasOneEntry(ordering, list.slice(at, end));
  }
}
