import type { Plan } from '../compiler/plan.ts';
import type { Graph, PassId, ResourceId, Root, Span } from '../graph/graph.ts';
import { cutIntoCells, indexBy, type Cells } from './cells.ts';
import { discarded } from './contents.ts';
import { allRoots, touchedSpans } from './recorded.ts';
import type { Schedule, Step } from './schedule.ts';
import type { Fault } from './violation.ts';

/** Where each resource lies. In a range, `resource` numbers the heap or the shared object. */
type Layout = ReadonlyMap<ResourceId, Span>;

interface Tenant {
  readonly resource: ResourceId;
  readonly ground: readonly { holder: Tenant | null }[];
  /** By queue: its own last use, and the last use by those from which it took the memory. */
  readonly lastUses: Map<number, PassId>;
  predecessors: { readonly resource: ResourceId; readonly pass: PassId }[];
}

interface Cell {
  /** The resource whose bytes may stand here. */
  garbageOf: ResourceId | null;
  /** Whether the page held zeros here. */
  zeros: boolean;
}

/** No two resources need the same memory at once, in the heaps or in the shared objects. */
export function checkMemory(graph: Graph, plan: Plan, schedule: Schedule, fault: Fault): void {
  const bad = fault('memory');
  for (const { resource, heap, offset, size } of plan.placements) {
    const fits = offset >= 0 && offset + size <= (plan.heaps[heap]?.bytes ?? -1);
    if (!fits || size < graph.resources[resource]!.bytes) bad`${{ resource }} does not fit its place in heap ${heap}.`;
  }
  const heaps: Layout = new Map(
    plan.placements.map(({ resource, heap, offset, size }) => [resource, range(heap, offset, offset + size)]),
  );
  const objects: Layout = new Map(
    plan.sharedObjects.flatMap(({ resources }, index) => resources.map((resource) => [resource, range(index, 0, 1)])),
  );

  const aliasing = plan.barriers.filter(({ kind }) => kind === 'aliasing');
  const announced = new Set(aliasing.map(({ resource, before }) => `${resource} ${before}`));
  walkLayout({ graph, plan, schedule, fault }, objects, () => {});
  walkLayout({ graph, plan, schedule, fault }, heaps, (resource, from, pass) => {
    if (announced.has(`${resource} ${pass}`)) return;
    fault('barrier')`${{ resource }} takes memory from ${{ resource: from }} at ${{ pass }} with no aliasing barrier.`;
  });
}

function range(resource: number, start: number, end: number): Span {
  return { resource, start, end };
}

interface Context {
  readonly graph: Graph;
  readonly plan: Plan;
  readonly schedule: Schedule;
  readonly fault: Fault;
}

function walkLayout(
  { graph, plan, schedule, fault }: Context,
  layout: Layout,
  onTakeover: (resource: ResourceId, from: ResourceId, pass: PassId) => void,
): void {
  const bad = fault('memory');
  const whole = (resource: ResourceId) => range(resource, 0, graph.resources[resource]!.units);
  const spans = [...touchedSpans(graph, plan), ...graph.resources.map(({ id }) => whole(id))];
  const cells = cutIntoCells<Cell>(spans, (id) => ({ garbageOf: null, zeros: graph.resources[id]!.transient }));
  const ground = cutIntoCells<Tenant['ground'][number]>(layout.values(), () => ({ holder: null }));
  const tenants = new Map<ResourceId, Tenant>(
    [...layout].map(([resource, at]) => [
      resource,
      { resource, ground: ground(at), lastUses: new Map(), predecessors: [] },
    ]),
  );
  const spoil = (resource: ResourceId, by: ResourceId) =>
    cells(whole(resource)).forEach((cell) => (cell.garbageOf = by));
  const moveIn = (tenant: Tenant) => {
    const evicted = new Set(tenant.ground.flatMap(({ holder }) => (holder && holder !== tenant ? holder : [])));
    for (const plot of tenant.ground) plot.holder = tenant;
    for (const other of evicted) spoil(other.resource, tenant.resource);
    return [...evicted];
  };

  // The window repeats, so a transient finds what its neighbours left in the frame before.
  const isTransient = (tenant: Tenant) => graph.resources[tenant.resource]!.transient;
  const imported = [...tenants.values()].filter((tenant) => !isTransient(tenant));
  for (const tenant of [...tenants.values()].filter(isTransient).concat(imported)) {
    const [neighbour] = moveIn(tenant);
    if (neighbour && isTransient(tenant)) spoil(tenant.resource, neighbour.resource);
  }
  for (const plot of [...tenants.values()].flatMap((tenant) => tenant.ground)) {
    if (plot.holder && isTransient(plot.holder)) plot.holder = null;
  }

  const look = (span: Span, who: { pass: PassId } | string) => {
    const other = cells(span).find(({ garbageOf }) => garbageOf !== null)?.garbageOf;
    if (other != null) bad`${who} needs ${span}, whose memory has since held ${{ resource: other }}.`;
  };
  const clears = indexBy(plan.clears, ({ before }) => before);
  const roots = allRoots(graph, plan);
  const rootsAfter = rootsByLastWriter(graph, plan, roots);
  const lifetimes = declaredLifetimes(plan);

  for (const step of schedule.steps) {
    for (const tenant of usedBy(step).flatMap((resource) => tenants.get(resource) ?? [])) {
      const { resource } = tenant;
      const evicted = moveIn(tenant);
      if (evicted.length > 0) {
        tenant.predecessors = evicted.flatMap((other) =>
          [...other.lastUses.values()].map((pass) => ({ resource: other.resource, pass })),
        );
        onTakeover(resource, evicted[0]!.resource, step.id);
      }
      for (const other of evicted.filter((other) => lifetimes.covers(other.resource, step.id))) {
        bad`${{ resource }} and ${{ resource: other.resource }} overlap in memory and are both live at ${{ pass: step.id }}.`;
      }
      for (const { resource: other, pass } of tenant.predecessors) {
        if (schedule.precedes(pass, step.id)) continue;
        bad`${{ resource }} and ${{ resource: other }} overlap in memory, and nothing makes ${{ pass }} end before ${{ pass: step.id }} starts.`;
      }
      tenant.lastUses.set(step.queue, step.id);
    }
    for (const pass of step.passes) {
      for (const { resource } of clears.get(pass.id) ?? []) {
        for (const cell of cells(whole(resource))) cell.garbageOf = cell.zeros ? null : (cell.garbageOf ?? resource);
      }
      runPass(plan, pass, cells, look);
      for (const root of rootsAfter.get(pass.id) ?? []) look(root, `The ${root.kind} output of frame ${root.frame}`);
    }
  }
  for (const root of roots) if (root.kind === 'carried' || root.kind === 'untouched') look(root, 'A later frame');
}

function usedBy(step: Step): ResourceId[] {
  const uses = step.passes.flatMap((pass) => [...pass.accesses, ...pass.boundOnly]);
  return [...new Set(uses.map(({ resource }) => resource))];
}

function runPass(
  plan: Plan,
  pass: Graph['passes'][number],
  cells: Cells<Cell>,
  look: (span: Span, who: { pass: PassId }) => void,
): void {
  for (const attachment of pass.attachments.filter(({ load }) => load === 'load')) {
    const change = plan.attachmentChanges.find((entry) => entry.pass === pass.id && entry.slot === attachment.slot);
    if (change?.load === 'clear') for (const cell of cells(attachment)) cell.garbageOf = null;
  }
  for (const access of pass.accesses) {
    if (access.mode === 'read' || access.mode === 'readWrite') look(access, { pass: pass.id });
  }
  for (const access of pass.accesses.filter(({ mode }) => mode !== 'read')) {
    for (const cell of cells(access)) {
      if (access.mode === 'overwrite') cell.garbageOf = null;
      cell.zeros = false;
    }
  }
  for (const attachment of discarded(pass)) for (const cell of cells(attachment)) cell.zeros = true;
}

/** A root is taken right after the last live pass that writes any of it. */
function rootsByLastWriter(graph: Graph, plan: Plan, roots: readonly Root[]): Map<PassId | undefined, Root[]> {
  const writes = plan.order.flatMap((pass) =>
    graph.passes[pass]!.accesses.filter(({ mode }) => mode !== 'read').map((access) => ({ ...access, pass })),
  );
  const writesTo = indexBy(writes, ({ resource }) => resource);
  const lastWriter = (root: Root) =>
    writesTo
      .get(root.resource)
      ?.findLast(({ pass, start, end }) => pass < root.position && start < root.end && root.start < end);
  return indexBy(roots, (root) => lastWriter(root)?.pass);
}

function declaredLifetimes(plan: Plan): { covers(resource: ResourceId, pass: PassId): boolean } {
  const position = new Map(plan.order.map((pass, index) => [pass, index]));
  const byResource = indexBy(plan.lifetimes, ({ resource }) => resource);
  return {
    covers: (resource, pass) =>
      (byResource.get(resource) ?? []).some(
        ({ first, last }) => position.get(first)! <= position.get(pass)! && position.get(pass)! <= position.get(last)!,
      ),
  };
}
