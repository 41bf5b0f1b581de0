/** Lets resources share memory where their lifetimes are ordered: once as whole objects, and once in heaps. */

import type { Graph, ResourceId } from '../graph/graph.ts';
import { formatBytes, quoted, quotedList } from '../text.ts';
import { findRivals } from './conflicts.ts';
import type { Ordering } from './fences.ts';
import { type Handover, heapHandovers, objectHandovers } from './handovers.ts';
import { lifetimeOf, staysOf, type Tenant } from './lifetimes.ts';
import type { CompileOptions } from './options.ts';
import { type Layout, placeInHeaps } from './placement.ts';
import type { Decision, Plan } from './plan.ts';
import { poolObjects } from './pool.ts';
import { type Dependency, firstOf, lastOf, type Schedule, type StepId } from './schedule.ts';
import type { Target } from './targets.ts';

type MemoryPlan = 'lifetimes' | 'sharedObjects' | 'placements' | 'heaps' | 'onTile' | 'clears' | 'memory' | 'poolBytes';

export interface Aliasing {
  readonly plan: Pick<Plan, MemoryPlan>;
  /** By resource, the steps before which it takes its heap memory over from another. */
  readonly takeovers: ReadonlyMap<ResourceId, readonly StepId[]>;
  /** What the sharing relies on. Empty unless aliasing may add fences: the queues then give it already. */
  readonly dependencies: readonly Dependency[];
  readonly decisions: readonly Decision[];
}

export interface AliasInput {
  readonly graph: Graph;
  readonly schedule: Schedule;
  readonly ordering: Ordering;
  readonly tenants: readonly Tenant[];
  readonly onTile: ReadonlySet<ResourceId>;
  readonly target: Target;
}

export function alias(input: AliasInput, options: CompileOptions): Aliasing {
  const { graph, schedule, tenants, onTile, target } = input;
  const decisions: Decision[] = [];
  const decide = ({ resource }: Pick<Tenant, 'resource'>, reason: string) =>
    decisions.push({ phase: 'alias', resource: resource.id, reason });

  const parts = divide(input, options, decide);
  const objects = poolObjects(parts.sharing, parts.rivals);
  const shared = objects.filter((users) => users.length > 1);
  const layout = placeInHeaps(parts, schedule.steps.length, target.alignment, options);
  const inHeaps = heapHandovers(parts.sharing, layout.placements);

  const aliased = new Set<ResourceId>();
  for (const [owner, ...users] of shared) {
    aliased.add(owner!.resource.id);
    for (const user of users) {
      aliased.add(user.resource.id);
      decide(user, `reuses the object of ${quoted(owner!.resource)}: they are alike, and never alive at once`);
    }
  }
  const takeovers = new Map<ResourceId, StepId[]>();
  for (const { to, from } of inHeaps) {
    const others = from.map(({ resource }) => resource).filter((resource) => resource !== to.resource);
    if (others.length === 0) continue;
    for (const { id } of others) aliased.add(id);
    aliased.add(to.resource.id);
    if (!takeovers.has(to.resource.id)) {
      takeovers.set(to.resource.id, []);
      decide(to, `takes over heap memory from ${quotedList([...new Set(others)])}`);
    }
    takeovers.get(to.resource.id)!.push(to.steps[0]!);
  }

  const stays = staysOf(tenants.filter(({ resource }) => resource.transient || aliased.has(resource.id)));
  const cleared = stays.filter(({ needsZeros, resource }) => needsZeros && aliased.has(resource.id));
  const clears = cleared.map((stay) => ({
    resource: stay.resource.id,
    before: firstOf(schedule.steps[stay.steps[0]!]!).id,
  }));
  for (const resource of new Set(cleared.map((stay) => stay.resource))) {
    decide({ resource }, 'is cleared before use: it shares memory, and counts on starting as zeros');
  }

  const sum = (resources: readonly { bytes: number }[]) => resources.reduce((total, { bytes }) => total + bytes, 0);
  const memory = {
    recorded: sum(graph.resources.filter(({ transient }) => transient)),
    pooled: sum([...objects.map((users) => users[0]!), ...parts.apart].map(({ resource }) => resource)),
    placed: sum(layout.heaps.filter(({ lender }) => lender === undefined)),
    lowerBound: layout.lowerBound,
  };
  const totals = `${formatBytes(memory.pooled)} as whole objects and ${formatBytes(memory.placed)} in heaps`;
  decisions.push({ phase: 'alias', reason: `Transients of ${formatBytes(memory.recorded)} take ${totals}.` });

  const relied = options.aliasFences ? [...inHeaps, ...objectHandovers(shared)] : [];
  return {
    plan: {
      lifetimes: stays.map((stay) => lifetimeOf(schedule, stay)),
      sharedObjects: shared.map((users) => ({
        resources: users.map(({ resource }) => resource.id),
        bytes: users[0]!.resource.bytes,
      })),
      placements: layout.placements,
      heaps: layout.heaps,
      onTile: [...onTile],
      clears,
      memory,
      poolBytes: recentPeak(input, layout, options.poolFrames),
    },
    takeovers,
    dependencies: relied
      .filter(({ to }) => aliased.has(to.resource.id))
      .flatMap((each) => dependenciesOf(schedule, each)),
    decisions,
  };
}

/** Divides the tenants into those that may share, with their rivals, and those that stay apart. */
function divide(
  { tenants, onTile, ordering }: AliasInput,
  options: CompileOptions,
  decide: (tenant: Tenant, reason: string) => void,
) {
  let sharing: Tenant[] = [];
  const apart: Tenant[] = [];
  const keepApart = (tenant: Tenant, why: string | undefined) => {
    if (!tenant.resource.transient) return;
    apart.push(tenant);
    if (why) decide(tenant, `keeps its own memory: ${why}`);
  };
  for (const tenant of tenants) {
    if (onTile.has(tenant.resource.id)) decide(tenant, 'stays on tile: each render pass clears it and discards it');
    else if (tenant.apart || !options.alias) keepApart(tenant, tenant.apart);
    else sharing.push(tenant);
  }

  for (;;) {
    const rivals = findRivals(sharing, ordering);
    if (rivals) return { sharing, rivals, apart };
    sharing = sharing.toSorted((a, b) => b.resource.bytes - a.resource.bytes);
    for (const tenant of sharing.splice(sharing.length >> 1)) {
      keepApart(tenant, 'it is among the smallest of thousands that are alive at once');
    }
  }
}

function dependenciesOf({ steps }: Schedule, { to, from }: Handover): Dependency[] {
  if (to.fromStart) return [];
  const entry = to.steps[0]!;
  const link = (a: StepId, b: StepId) => ({ from: lastOf(steps[a]!).id, to: firstOf(steps[b]!).id });
  return [
    ...from.flatMap((stay) => stay.steps.filter((step) => step < entry).map((step) => link(step, entry))),
    ...to.steps.slice(1).map((step) => link(entry, step)),
  ];
}

/** A pool grows to the most that one of the last frames reached into the heaps, and then lets the rest go. */
function recentPeak({ graph, schedule, tenants }: AliasInput, { heaps, placements }: Layout, frames: number): number {
  const placementOf = new Map(placements.map((placement) => [placement.resource, placement]));
  const frameOf = (step: StepId) => firstOf(schedule.steps[step]!).frame;
  const since = Math.max(0, graph.frames - frames);
  const reached = Array.from({ length: graph.frames - since }, () => new Float64Array(heaps.length));
  for (const { resource, stays } of tenants) {
    const placement = placementOf.get(resource.id);
    if (!placement || heaps[placement.heap]!.lender !== undefined) continue;
    for (const { steps, toEnd } of stays) {
      const last = toEnd ? graph.frames - 1 : frameOf(steps.at(-1)!);
      for (let frame = Math.max(since, frameOf(steps[0]!)); frame <= last; frame++) {
        const tops = reached[frame - since]!;
        tops[placement.heap] = Math.max(tops[placement.heap]!, placement.offset + placement.size);
      }
    }
  }
  return reached.reduce(
    (peak, tops) =>
      Math.max(
        peak,
        tops.reduce((sum, top) => sum + top, 0),
      ),
    0,
  );
}
