import { useMemo } from 'preact/hooks';
import { findObject } from '../../core/capture/lookup.ts';
import { BufferUsage, TextureUsage } from '../../core/capture/usage.ts';
import type { Access, Graph, Pass, PassId, Resource, ResourceId } from '../../core/graph/graph.ts';
import { formatBytes, plural } from '../../core/text.ts';
import { ResourceFlagControls } from '../controls/flags.tsx';
import { describeSpan, MODE_VERBS } from '../details/wording.ts';
import { selectResource } from '../state/selection.ts';
import { capture } from '../state/session.ts';
import type { PlanProps } from '../view.ts';
import { Facts, Section } from '../widgets/blocks.tsx';
import { Button, Select } from '../widgets/controls.tsx';
import { PassLink, ResourceLink, SiteLink } from '../widgets/links.tsx';
import { Mark } from '../widgets/marks.tsx';
import { Table } from '../widgets/table.tsx';
import { ResourceViewer } from './viewer.tsx';

interface Use {
  readonly pass: Pass;
  readonly accesses: readonly Access[];
  readonly write: Access | undefined;
}

function usesOf(graph: Graph, resource: ResourceId): Use[] {
  return graph.passes.flatMap((pass) => {
    const accesses = pass.accesses.filter((access) => access.resource === resource);
    return accesses.length > 0 ? { pass, accesses, write: accesses.find(({ mode }) => mode !== 'read') } : [];
  });
}

function describeShape({ texture, kind, units }: Resource): string {
  if (!texture) return kind === 'querySet' ? plural(units, 'query', 'queries') : '';
  const { size, dimension, format, mipLevelCount, sampleCount } = texture;
  return [
    `${size.slice(0, Number.parseInt(dimension)).join('×')} ${format}`,
    dimension === '2d' && size[2] > 1 && plural(size[2], 'layer'),
    mipLevelCount > 1 && plural(mipLevelCount, 'mip'),
    sampleCount > 1 && plural(sampleCount, 'sample'),
  ]
    .filter(Boolean)
    .join(', ');
}

function Versions({
  graph,
  resource,
  uses,
  afterPass,
}: {
  graph: Graph;
  resource: ResourceId;
  uses: readonly Use[];
  afterPass?: PassId;
}) {
  const writes = uses.filter(({ write }) => write);
  // A version that nothing picked is the last that the first frame leaves, or else the first there is.
  const fallback = writes.findLast(({ pass }) => pass.frame === writes[0]!.pass.frame)?.pass.id ?? -1;
  const index = writes.findLastIndex(({ pass }) => pass.id <= (afterPass ?? fallback));
  const current = writes[index];
  const show = (at: number) => selectResource(resource, writes[at]?.pass.id ?? -1);
  const choices = writes.map(({ pass }, at) => {
    return [at, `after ${pass.label}${graph.frames > 1 ? ` (frame ${pass.frame})` : ''}`] as const;
  });
  const discarded = current?.pass.attachments.some((one) => one.resource === resource && one.store === 'discard');
  return (
    <Section title="Contents" note={`version ${index + 2} of ${writes.length + 1}`}>
      <div class="resource-versions">
        <Button icon="left" title="Previous version" disabled={index < 0} onClick={() => show(index - 1)} />
        <Select label="Version" hideLabel value={index} choices={[[-1, 'at the start'], ...choices]} onChange={show} />
        <Button
          icon="right"
          title="Next version"
          disabled={index === writes.length - 1}
          onClick={() => show(index + 1)}
        />
      </div>
      {discarded && <p class="dim">Shown as drawn. The pass then discards it, so later passes see zeros.</p>}
      <ResourceViewer
        key={graph.resources[resource]!.texture && current?.write!.start}
        graph={graph}
        resource={resource}
        pass={current?.pass.id}
        start={current?.write!.start}
        moment={{ kind: 'version', afterPass: current?.pass.id }}
      />
    </Section>
  );
}

function describeUse(graph: Graph, { accesses }: Use): string {
  const phrases = accesses.map((access) => {
    return [MODE_VERBS[access.mode], describeSpan(graph, access), `as ${access.usage}`].filter(Boolean).join(' ');
  });
  const distinct = [...new Set(phrases)];
  return distinct.slice(0, 3).join('; ') + (distinct.length > 3 ? `; and ${distinct.length - 3} more` : '');
}

/** The body of the details pane while a resource is selected. */
export function ResourceDetails(props: PlanProps & { resource: ResourceId; afterPass?: PassId }) {
  const { graph, plan, resource: id, afterPass } = props;
  const resource = graph.resources[id]!;
  const uses = useMemo(() => usesOf(graph, id), [graph, id]);
  const object = capture.value && findObject(capture.value, resource.object ?? -1);
  const bits = Object.entries(resource.texture ? TextureUsage : BufferUsage).filter(([, bit]) => resource.usage & bit);
  const sharers = plan.sharedObjects
    .find(({ resources }) => resources.includes(id))
    ?.resources.filter((other) => other !== id);
  const placement = plan.placements.find((placed) => placed.resource === id);
  const decisions = plan.decisions.filter((decision) => decision.resource === id && decision.pass === undefined);
  return (
    <>
      {capture.value && <Versions graph={graph} resource={id} uses={uses} afterPass={afterPass} />}
      <Section title="Description">
        <Facts
          facts={[
            ['Shape', describeShape(resource)],
            [
              'Size',
              <>
                {formatBytes(resource.bytes)} <Mark basis={resource.texture ? 'modelled' : 'measured'} />
              </>,
            ],
            ['Usage', bits.map(([name]) => name).join(', ')],
            [
              'Lifetime',
              resource.transient ? 'transient' : ['imported', resource.importedBecause].filter(Boolean).join(': '),
            ],
            ['Created at', object?.site !== undefined && <SiteLink site={object.site} />],
          ]}
        />
      </Section>
      <Section title="In the plan">
        <Facts
          facts={[
            [
              'Shares an object with',
              sharers?.length
                ? sharers.map((other) => (
                    <div>
                      <ResourceLink resource={other} />
                    </div>
                  ))
                : null,
            ],
            [
              'Placed',
              placement && (
                <>
                  at {formatBytes(placement.offset)} in heap {placement.heap} <Mark basis="modelled" />
                </>
              ),
            ],
          ]}
        />
        {decisions.map(({ reason }) => (
          <p>It {reason}</p>
        ))}
        <ResourceFlagControls graph={graph} plan={plan} resource={id} />
      </Section>
      <Section title="Used by" note={uses.length}>
        <Table
          label="Passes that use it"
          rows={uses}
          pageSize={25}
          columns={[
            { title: 'Frame', cell: ({ pass }) => pass.frame, numeric: true },
            { title: 'Pass', cell: ({ pass }) => <PassLink pass={pass.id} /> },
            { title: 'Access', cell: (use) => describeUse(graph, use) },
          ]}
        />
      </Section>
    </>
  );
}
