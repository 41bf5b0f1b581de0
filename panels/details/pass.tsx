import type { Pass, PassId } from '../../core/graph/graph.ts';
import { formatMs, plural } from '../../core/text.ts';
import { PassFlagControls } from '../controls/flags.tsx';
import { standingFindings, thumbnails, times } from '../state/results.ts';
import { selectResource } from '../state/selection.ts';
import { capture } from '../state/session.ts';
import type { PlanProps } from '../view.ts';
import { mainOutput } from '../graph/folds.ts';
import { Facts, Notice, Section } from '../widgets/blocks.tsx';
import { FindingLine } from '../widgets/finding-line.tsx';
import { CallStack, PassLink, ResourceLink, SiteLink } from '../widgets/links.tsx';
import { Badge, Mark } from '../widgets/marks.tsx';
import { PictureCanvas } from '../widgets/picture.tsx';
import { Table } from '../widgets/table.tsx';
import { Accesses } from './accesses.tsx';
import { Commands } from './commands.tsx';
import { Dependencies } from './edges.tsx';

type PassProps = PlanProps & { pass: Pass };

/** Advice that names more passes than this is about the frame, and would only repeat under each. */
const FEW_PASSES = 8;

function timeOf({ plan, pass }: PassProps) {
  const sample = times.value?.passes[pass.id];
  if (sample)
    return (
      <>
        {formatMs(sample.median)} ± {formatMs(sample.spread / 2)} <Mark basis="measured" />
      </>
    );
  const timed = plan.timeline.passes.find((one) => one.pass === pass.id);
  return (
    timed && (
      <>
        {formatMs(timed.end - timed.start)} <Mark basis="modelled" />
      </>
    )
  );
}

function Summary({ graph, plan, pass }: PassProps) {
  const picture = thumbnails.value?.get(pass.id);
  const output = mainOutput(graph, pass);
  const queue = plan.queues[plan.queueOf[pass.id] ?? -1];
  const { draws = 0, vertices = 0, invocations = 0 } = pass.work ?? {};
  const work =
    draws > 0
      ? `${plural(draws, 'draw')}, ${plural(vertices, 'vertex', 'vertices')}`
      : invocations > 0 && plural(invocations, 'invocation');
  return (
    <div class="details-summary padded">
      <Facts
        facts={[
          ['Pass', `${pass.kind}, frame ${pass.frame}${pass.submit === undefined ? '' : `, submit ${pass.submit}`}`],
          ['Label', pass.generatedLabel && 'none: the name is generated'],
          ['Groups', pass.groups.join(' › ')],
          ['Queue', queue?.name ?? <Badge>culled</Badge>],
          ['Work', work],
          ['Time', timeOf({ graph, plan, pass })],
          ['Source', pass.site !== undefined && capture.value?.sites[pass.site]?.[0] && <SiteLink site={pass.site} />],
        ]}
      />
      {picture && output && (
        <button
          type="button"
          class="link"
          title="Inspect its output"
          onClick={() => selectResource(output.resource, pass.id)}
        >
          <PictureCanvas picture={picture} label={`Output of ${pass.label}`} />
        </button>
      )}
    </div>
  );
}

function Reasons({ graph, plan, pass }: PassProps) {
  const decisions = plan.decisions.filter((decision) => decision.pass === pass.id);
  const links = (passes: readonly PassId[]) =>
    passes.length > 0 && (
      <div class="row">
        {passes.map((id) => (
          <PassLink pass={id} />
        ))}
      </div>
    );
  return (
    <>
      <Facts
        facts={[
          ...decisions.map(({ phase, reason }) => [phase, `It ${reason}`] as const),
          [
            'merged with',
            links(plan.merges.find((run) => run.includes(pass.id))?.filter((id) => id !== pass.id) ?? []),
          ],
          ['waits for', links(plan.fences.filter(({ wait }) => wait === pass.id).map(({ signal }) => signal))],
          ['signals', links(plan.fences.filter(({ signal }) => signal === pass.id).map(({ wait }) => wait))],
        ]}
      />
      <PassFlagControls graph={graph} plan={plan} pass={pass.id} />
    </>
  );
}

function Barriers({ plan, pass }: PassProps) {
  const barriers = plan.barriers.filter(({ before }) => before === pass.id);
  if (barriers.length === 0) return null;
  const state = (usages: readonly string[]) => usages.join(' + ') || 'undefined';
  return (
    <Section
      title="Barriers before it"
      note={
        <>
          {barriers.length} <Mark basis="modelled" />
        </>
      }
      closed
    >
      <Table
        label="Barriers"
        rows={barriers}
        pageSize={12}
        columns={[
          { title: 'Resource', cell: ({ resource }) => <ResourceLink resource={resource} /> },
          {
            title: 'Barrier',
            cell: ({ kind, from, to, after }) => (
              <>
                {kind}{' '}
                {kind !== 'aliasing' && (
                  <span class="dim">
                    {state(from)} → {state(to)}
                  </span>
                )}
                {after !== undefined && (
                  <div>
                    split, from <PassLink pass={after} />
                  </div>
                )}
              </>
            ),
          },
        ]}
      />
    </Section>
  );
}

export function PassDetails({ pass: id, ...frame }: PlanProps & { pass: PassId }) {
  const pass = frame.graph.passes[id]!;
  const findings =
    standingFindings.value?.filter(
      ({ passes, severity }) => passes.includes(id) && (severity !== 'advice' || passes.length <= FEW_PASSES),
    ) ?? [];
  const stack = capture.value?.sites[pass.site ?? -1];
  return (
    <>
      {pass.rejected && <Notice tone="error">The browser refused it, so it never ran: {pass.rejected}</Notice>}
      <Summary {...frame} pass={pass} />
      {findings.length > 0 && (
        <Section title="Findings" note={findings.length}>
          {findings.map((finding) => (
            <FindingLine finding={finding} />
          ))}
        </Section>
      )}
      <Section title="Compiler">
        <Reasons {...frame} pass={pass} />
      </Section>
      <Section title="Reads and writes">
        <Accesses {...frame} pass={pass} />
      </Section>
      <Dependencies {...frame} pass={id} />
      <Barriers {...frame} pass={pass} />
      {capture.value && <Commands capture={capture.value} graph={frame.graph} pass={pass} />}
      {stack && (
        <Section title="Call site" closed>
          <CallStack frames={stack} />
        </Section>
      )}
    </>
  );
}
