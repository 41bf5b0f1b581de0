import { useMemo, useState } from 'preact/hooks';
import { reachabilityOf } from '../../core/compiler/reachability.ts';
import type { Access, Edge, Graph, PassId } from '../../core/graph/graph.ts';
import { incidenceOf } from '../graph/relations.ts';
import { selection } from '../state/selection.ts';
import type { PlanProps } from '../view.ts';
import { Section } from '../widgets/blocks.tsx';
import { Select } from '../widgets/controls.tsx';
import { PassLink, ResourceLink } from '../widgets/links.tsx';
import { Badge } from '../widgets/marks.tsx';
import { Table } from '../widgets/table.tsx';
import { describeSpan, MODE_VERBS } from './wording.ts';

const HAZARD_NAMES = { RAW: 'read after write', WAR: 'write after read', WAW: 'write after write' };
const MOST_EDGES = 50;

function consequence({ hazard, flow }: Edge): string {
  if (hazard === 'RAW') return 'The second needs what the first wrote.';
  if (hazard === 'WAR') return 'No data flows, but the second would destroy what the first must see.';
  return flow
    ? 'The second may leave some of what the first wrote.'
    : 'No data flows, but in the other order the wrong version would remain.';
}

/** The two accesses that meet. Where a pass has none that fits, the hazard comes from a root that it writes. */
function accessesOf(graph: Graph, { from, to, resource, hazard }: Edge): [Access | undefined, Access | undefined] {
  const of = (pass: PassId, reading: boolean) =>
    graph.passes[pass]!.accesses.filter(
      (access) => access.resource === resource && (reading ? access.mode.startsWith('read') : access.mode !== 'read'),
    );
  const [earlier, later] = [of(from, hazard === 'WAR'), of(to, hazard === 'RAW')];
  for (const first of earlier) {
    const second = later.find(({ start, end }) => start < first.end && first.start < end);
    if (second) return [first, second];
  }
  return [earlier[0], later[0]];
}

function EdgeReason({ graph, plan, edge }: PlanProps & { edge: Edge }) {
  const [first, second] = accessesOf(graph, edge);
  const how = (access: Access | undefined) =>
    access && <span class="dim"> ({[access.usage, describeSpan(graph, access)].filter(Boolean).join(', ')})</span>;
  const verb = (access: Access | undefined) => (access ? MODE_VERBS[access.mode] : 'leaves, for the page to use,');
  const [signal, wait] = [plan.queueOf[edge.from], plan.queueOf[edge.to]];
  const assumed = first?.assumed ?? second?.assumed;
  return (
    <div class="details-edge">
      <Badge tone={edge.flow ? 'info' : 'neutral'}>
        {edge.hazard}: {HAZARD_NAMES[edge.hazard]}
      </Badge>
      <p>
        <PassLink pass={edge.from} /> {verb(first)} <ResourceLink resource={edge.resource} afterPass={edge.from} />
        {how(first)}, then <PassLink pass={edge.to} /> {verb(second)} it{how(second)}.
      </p>
      <p class="dim">
        {consequence(edge)}
        {assumed && ` The access is assumed, not known: ${assumed}.`}
        {signal == null || wait == null
          ? ' The plan has no such edge, since it culls one of them.'
          : signal !== wait &&
            ` In the plan it crosses from ${plan.queues[signal]!.name} to ${plan.queues[wait]!.name}.`}
      </p>
    </div>
  );
}

export function EdgeReasons({ edges, ...frame }: PlanProps & { edges: readonly Edge[] }) {
  return (
    <>
      {edges.slice(0, MOST_EDGES).map((edge) => (
        <EdgeReason {...frame} edge={edge} />
      ))}
      {edges.length > MOST_EDGES && <p class="dim">And {edges.length - MOST_EDGES} more.</p>}
    </>
  );
}

function Neighbours({ title, edges, end }: { title: string; edges: readonly Edge[]; end: 'from' | 'to' }) {
  if (edges.length === 0) return null;
  const why = (edge: Edge) => (
    <button
      type="button"
      class="link"
      title="Why this edge exists"
      onClick={() => (selection.value = { kind: 'edges', edges: [edge] })}
    >
      {edge.hazard}
    </button>
  );
  return (
    <Table
      label={title}
      rows={edges}
      pageSize={12}
      columns={[
        { title, cell: (edge) => <PassLink pass={edge[end]} /> },
        { title: 'Through', cell: (edge) => <ResourceLink resource={edge.resource} afterPass={edge.from} /> },
        { title: 'Why', numeric: true, cell: why },
      ]}
    />
  );
}

function OrderAgainst({ graph, plan, pass }: PlanProps & { pass: PassId }) {
  const [chosen, choose] = useState<PassId | null>(null);
  const { whyOrdered } = useMemo(() => reachabilityOf(graph.passes.length, graph.edges), [graph]);
  const others = graph.passes.filter(
    ({ id, kind, frame }) => id !== pass && kind !== 'upload' && frame === graph.passes[pass]!.frame,
  );
  // The choice outlives the selection, which may move to that very pass or to another frame.
  const other = others.some(({ id }) => id === chosen) ? chosen : null;
  const path = other === null ? undefined : whyOrdered(pass, other);
  return (
    <>
      <Select
        label="Other pass"
        value={other}
        choices={[[null, 'Choose…'], ...others.map(({ id, label }) => [id, label] as const)]}
        onChange={choose}
      />
      {path === null && <p>No chain of hazards joins the two, so they may overlap.</p>}
      {path && <EdgeReasons graph={graph} plan={plan} edges={path} />}
    </>
  );
}

export function Dependencies(props: PlanProps & { pass: PassId }) {
  const { incoming, outgoing } = incidenceOf(props.graph);
  const [before, after] = [incoming[props.pass]!, outgoing[props.pass]!];
  return (
    <>
      <Section title="Dependencies" note={`${before.length} in, ${after.length} out`} closed>
        <Neighbours title="Waits for" edges={before} end="from" />
        <Neighbours title="Holds up" edges={after} end="to" />
        {before.length + after.length === 0 && (
          <p class="dim">It shares no resource with another pass that writes or reads.</p>
        )}
      </Section>
      <Section title="Can it overlap another pass?" closed>
        <OrderAgainst {...props} />
      </Section>
    </>
  );
}
