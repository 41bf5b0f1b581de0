import type { Barrier, Plan, QueueId, State } from '../compiler/plan.ts';
import type { Graph, PassId, ResourceId, Usage } from '../graph/graph.ts';
import { cutIntoCells, indexBy, type Cells } from './cells.ts';
import { copyInFrame, spansOfBothCopies } from './recorded.ts';
import type { Schedule, Step } from './schedule.ts';
import type { Fault } from './violation.ts';

interface Cell {
  /** Null before its first use, which is free. */
  state: State | null;
  /** Until its first write or change of state, it is taken to start in all the states that read it. */
  open: boolean;
  holders: Set<QueueId>;
  /** By queue, the last step that used it since the last barrier that waited for its users. */
  users: Map<QueueId, PassId>;
  /** Whether the last of those wrote. */
  dirty: boolean;
  /** How it stood before its last change of state, since which it has only been read. Other queues acquire from that. */
  released: Pick<Cell, 'state' | 'holders' | 'users'> | null;
}

/** What one step does to one cell. */
interface Need {
  readonly resource: ResourceId;
  readonly usages: Set<Usage>;
  writes: boolean;
  keepsOld: boolean;
}

const unused = (): Cell => ({
  state: null,
  open: true,
  holders: new Set(),
  users: new Map(),
  dirty: false,
  released: null,
});
const within = (some: State, all: State) => some.every((usage) => all.includes(usage));
const same = (a: State, b: State) => within(a, b) && within(b, a);
const spell = (state: State) => state.join(' + ') || 'no state';

/** Walks every subresource's state through the barriers, and demands that each access finds its own. */
export function checkStates(graph: Graph, plan: Plan, schedule: Schedule, fault: Fault): void {
  const copy = copyInFrame(graph, plan);
  const cells = cutIntoCells(spansOfBothCopies(graph, plan, plan.barriers), unused);
  const barriersBefore = indexBy(plan.barriers, ({ before }) => schedule.stepOf(before));
  const isTracked = (resource: ResourceId) =>
    !(plan.options.resourceFlags[resource]?.untracked ?? graph.resources[resource]!.flags?.untracked);

  for (const step of schedule.steps) {
    const cellsNow: Cells<Cell> = (span) => cells(copy(span, step.passes[0]!.frame));
    const needs = needsOf(step, cellsNow);
    for (const barrier of barriersBefore.get(step) ?? []) {
      if (barrier.after !== undefined && !schedule.precedes(barrier.after, step.id)) {
        const [after, before] = [{ pass: barrier.after }, { pass: step.id }];
        fault(
          'barrier',
        )`A barrier on ${barrier} begins after ${after}, which may not have run when it ends at ${before}.`;
      }
      for (const cell of cellsNow(barrier)) applyBarrier(barrier, cell, needs.get(cell), { step, schedule, fault });
    }
    for (const [cell, need] of needs) if (isTracked(need.resource)) use(cell, need, { step, schedule, fault });
  }
}

function needsOf(step: Step, cells: Cells<Cell>): Map<Cell, Need> {
  const needs = new Map<Cell, Need>();
  for (const pass of step.passes) {
    for (const access of pass.accesses) {
      for (const cell of cells(access)) {
        const need = needs.get(cell) ?? {
          resource: access.resource,
          usages: new Set(),
          writes: false,
          keepsOld: false,
        };
        need.usages.add(access.usage);
        need.writes ||= access.mode !== 'read';
        need.keepsOld ||= access.mode !== 'overwrite' && pass.id === step.id;
        needs.set(cell, need);
      }
    }
  }
  return needs;
}

interface At {
  readonly step: Step;
  readonly schedule: Schedule;
  readonly fault: Fault;
}

function applyBarrier(barrier: Barrier, cell: Cell, need: Need | undefined, { step, schedule, fault }: At): void {
  const bad = fault('barrier');
  const here = { pass: step.id };
  const { kind, from, to, after } = barrier;
  if (kind === 'aliasing') {
    Object.assign(cell, unused(), { state: to, open: false, holders: new Set(to.length > 0 ? [step.queue] : []) });
    return;
  }

  // Several queues may each acquire one change of state, as long as they agree on it and only read.
  const acquires = cell.released && !need?.writes && !cell.holders.has(step.queue) && same(to, cell.state ?? []);
  const { state, holders, users } = acquires ? cell.released! : cell;
  if (state !== null) {
    const dropsContents = from.length === 0 && need?.keepsOld === false;
    if (!dropsContents && !(cell.open ? within : same)(state, from)) {
      bad`The barrier before ${here} takes ${barrier} from ${spell(from)}, but it is in ${spell(state)}.`;
    }
    if (kind !== 'ownership' && holders.size > 0 && !holders.has(step.queue)) {
      bad`The barrier before ${here} changes ${barrier}, which another queue owns.`;
    }
  }
  const begin = after === undefined ? step : schedule.stepOf(after);
  for (const user of users.values()) {
    if ((after !== undefined && user === begin.id) || schedule.precedes(user, begin.id)) continue;
    bad`The barrier on ${barrier} before ${here} can begin while ${{ pass: user }} still uses it.`;
  }

  if (acquires) cell.holders.add(step.queue);
  else {
    const released = { state, holders, users };
    Object.assign(cell, unused(), { state: to, open: false, holders: new Set([step.queue]), released });
  }
}

function use(cell: Cell, need: Need, { step, schedule, fault }: At): void {
  const bad = fault('barrier');
  const here = { pass: step.id };
  const usages = [...need.usages];
  if (cell.state === null || (cell.open && !need.writes)) {
    cell.state = [...new Set([...(cell.state ?? []), ...usages])];
    cell.holders.add(step.queue);
  }

  // A queue orders its own copies and attachment writes, but not its storage accesses.
  const isUnordered = (user: PassId) => need.usages.has('storage') || schedule.stepOf(user).queue !== step.queue;
  const rival = cell.dirty || need.writes ? [...cell.users.values()].find(isUnordered) : undefined;
  if (!(need.writes ? same : within)(usages, cell.state)) {
    bad`${here} needs ${need} in ${spell(usages)}, but it is in ${spell(cell.state)}.`;
  } else if (!cell.holders.has(step.queue)) {
    bad`${here} uses ${need}, which another queue owns.`;
  } else if (rival !== undefined) {
    bad`No barrier on ${need} stands between ${{ pass: rival }} and ${here}.`;
  }

  cell.users.set(step.queue, step.id);
  cell.dirty = need.writes;
  if (need.writes) Object.assign(cell, { open: false, holders: new Set([step.queue]), released: null });
}
