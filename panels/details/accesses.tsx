import type { Access, Attachment, Binding, Pass } from '../../core/graph/graph.ts';
import { groupBy } from '../../core/groups.ts';
import type { PlanProps } from '../view.ts';
import { ResourceLink } from '../widgets/links.tsx';
import { Table } from '../widgets/table.tsx';
import { describeSpan, MODE_VERBS } from './wording.ts';

type Use = Access | Binding;
type Uses = [Use, ...Use[]];

const verbOf = (use: Use) => ('mode' in use ? MODE_VERBS[use.mode] : 'only binds');

/** Draws with a range each of one uniform buffer make one row. */
function gathered(uses: readonly Use[]): Uses[] {
  return [...groupBy(uses, (use) => `${use.resource} ${use.usage} ${verbOf(use)}`).values()] as Uses[];
}

/** What a pass touches: its writes, its reads, and last what it binds without touching. */
export function Accesses({ graph, plan, pass }: PlanProps & { pass: Pass }) {
  const operations = ({ slot, load, store }: Attachment) => {
    const change = plan.attachmentChanges.find((one) => one.pass === pass.id && one.slot === slot);
    const planned = change && ` (plan: ${change.load ?? load}, ${change.store ?? store})`;
    return `${typeof slot === 'number' ? `colour ${slot}` : slot}: ${load ? `${load}, ${store}` : 'read only'}${planned ?? ''}`;
  };
  const how = (access: Use) => {
    const isAttached = access.usage.endsWith('-attachment') || access.usage === 'depth-read';
    const attached = pass.attachments.filter(
      ({ resource, start, end }) =>
        isAttached && resource === access.resource && start < access.end && access.start < end,
    );
    const assumed = 'assumed' in access && access.assumed && `, assumed: ${access.assumed}`;
    return (attached.map(operations).join('; ') || access.usage) + (assumed || '');
  };
  const rows = gathered([
    ...pass.accesses.filter(({ mode }) => mode !== 'read'),
    ...pass.accesses.filter(({ mode }) => mode === 'read'),
    ...pass.boundOnly,
  ]);
  if (rows.length === 0) return <p class="dim">It touches nothing.</p>;
  const extent = (uses: Uses) =>
    uses.length > 2 ? `${uses.length} ranges` : uses.map((use) => describeSpan(graph, use)).join('; ');
  return (
    <Table
      label="Reads and writes"
      rows={rows}
      pageSize={12}
      columns={[
        { title: 'It', cell: ([use]) => verbOf(use) },
        {
          title: 'Resource',
          cell: (uses) => (
            <>
              <ResourceLink resource={uses[0].resource} afterPass={pass.id} /> <span class="dim">{extent(uses)}</span>
            </>
          ),
        },
        { title: 'As', cell: (uses) => <span class="dim">{[...new Set(uses.map(how))].join('; ')}</span> },
      ]}
    />
  );
}
