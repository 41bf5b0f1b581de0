import type { Access, Attachment, Binding, Pass } from '../../core/graph/graph.ts';
import type { PlanProps } from '../view.ts';
import { ResourceLink } from '../widgets/links.tsx';
import { Table } from '../widgets/table.tsx';
import { describeSpan, MODE_VERBS } from './wording.ts';

/** What a pass touches: its writes, its reads, and last what it binds without touching. */
export function Accesses({ graph, plan, pass }: PlanProps & { pass: Pass }) {
  const operations = ({ slot, load, store }: Attachment) => {
    const change = plan.attachmentChanges.find((one) => one.pass === pass.id && one.slot === slot);
    const planned = change && ` (plan: ${change.load ?? load}, ${change.store ?? store})`;
    return `${typeof slot === 'number' ? `colour ${slot}` : slot}: ${load ? `${load}, ${store}` : 'read only'}${planned ?? ''}`;
  };
  const how = (access: Access | Binding) => {
    const isAttached = access.usage.endsWith('-attachment') || access.usage === 'depth-read';
    const attached = pass.attachments.filter(
      ({ resource, start, end }) =>
        isAttached && resource === access.resource && start < access.end && access.start < end,
    );
    const assumed = 'assumed' in access && access.assumed && `, assumed: ${access.assumed}`;
    return (attached.map(operations).join('; ') || access.usage) + (assumed || '');
  };
  const rows: (Access | Binding)[] = [
    ...pass.accesses.filter(({ mode }) => mode !== 'read'),
    ...pass.accesses.filter(({ mode }) => mode === 'read'),
    ...pass.boundOnly,
  ];
  if (rows.length === 0) return <p class="dim">It touches nothing.</p>;
  return (
    <Table
      label="Reads and writes"
      rows={rows}
      pageSize={12}
      columns={[
        { title: 'It', cell: (access) => ('mode' in access ? MODE_VERBS[access.mode] : 'only binds') },
        {
          title: 'Resource',
          cell: (access) => (
            <>
              <ResourceLink resource={access.resource} afterPass={pass.id} />{' '}
              <span class="dim">{describeSpan(graph, access)}</span>
            </>
          ),
        },
        { title: 'As', cell: (access) => <span class="dim">{how(access)}</span> },
      ]}
    />
  );
}
