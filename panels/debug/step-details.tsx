import { useState } from 'preact/hooks';
import type { Access, Graph, ResourceId } from '../../core/graph/graph.ts';
import type { NonFinite } from '../../core/results/debugging.ts';
import { describeNonFinite } from '../resource/wording.ts';
import { ResourceViewer } from '../resource/viewer.tsx';
import { capture } from '../state/session.ts';
import { Notice, Section } from '../widgets/blocks.tsx';
import { Button, Checkbox } from '../widgets/controls.tsx';
import { CallStack, PassLink, ResourceLink, SiteLink } from '../widgets/links.tsx';
import type { Standing } from './jobs.ts';
import { move, setSkipped, target } from './state.ts';

function Links({ resources }: { resources: readonly ResourceId[] }) {
  return <>{resources.map((resource, index) => [index > 0 && ', ', <ResourceLink resource={resource} />])}</>;
}

function NonFiniteNotice({ found }: { found: NonFinite }) {
  return (
    <Notice tone="warning">
      <ResourceLink resource={found.resource} afterPass={found.pass} /> has {describeNonFinite(found)}, the first at (
      {found.x}, {found.y}){found.mip > 0 && ` of mip ${found.mip}`}.{' '}
      {found.inherited.length === 0 ? (
        'No texture that this pass reads had any.'
      ) : (
        <>
          There were some already in <Links resources={found.inherited} />.
        </>
      )}
    </Notice>
  );
}

function DrawSlider({ step, count }: { step: number; count: number }) {
  const draws = target.value.draws ?? count;
  const show = (next: number) => move({ to: { step, draws: next } });
  return (
    <div class="row">
      <span class="dim">Draws</span>
      <Button icon="left" title="One draw fewer" disabled={draws === 0} onClick={() => show(draws - 1)} />
      <input
        type="range"
        aria-label="Draws shown"
        min={0}
        max={count}
        value={draws}
        onInput={(event) => show(event.currentTarget.valueAsNumber)}
      />
      <Button icon="right" title="One draw more" disabled={draws === count} onClick={() => show(draws + 1)} />
      <span>
        {draws} of {count}
      </span>
    </div>
  );
}

/** The first access to each resource that can be looked at, textures first. */
function distinct(graph: Graph, accesses: readonly Access[]): Access[] {
  const firsts = new Map(accesses.toReversed().map((access) => [access.resource, access]));
  const ofKind = (kind: string) =>
    [...firsts.values()].reverse().filter((a) => graph.resources[a.resource]!.kind === kind);
  return [...ofKind('texture'), ...ofKind('buffer')];
}

export function StepDetails({ graph, now }: { graph: Graph; now: Standing }) {
  const { setup, position } = now;
  const step = now.steps[position.step]!;
  const { error, nonFinite, differing } = now.outcomes[position.step]!;
  const passes = step.passes.map((id) => graph.passes[id]!);
  const site = capture.value?.sites[passes[0]!.site ?? -1];
  const accesses = passes.flatMap((pass) => pass.accesses);
  const sides = {
    Outputs: distinct(
      graph,
      accesses.filter(({ mode }) => mode !== 'read'),
    ),
    Inputs: distinct(
      graph,
      accesses.filter(({ mode }) => mode === 'read' || mode === 'readWrite'),
    ),
  };
  const discarded = passes
    .at(-1)!
    .attachments.filter(({ store }) => store === 'discard')
    .map((one) => one.resource);

  const [chosen, choose] = useState<{ step: number; side: keyof typeof sides; resource: ResourceId } | null>(null);
  const faulty = nonFinite[0]?.resource ?? differing[0];
  const isChosen = chosen?.step === step.passes[0];
  const side = isChosen ? chosen!.side : 'Outputs';
  const shown =
    sides[side].find(({ resource }) => resource === (isChosen ? chosen!.resource : faulty)) ??
    sides.Outputs.find(({ resource }) => !discarded.includes(resource)) ??
    sides.Outputs[0];
  // An input that the step also writes is shown as the step found it, and a discarded output as it was drawn.
  const at =
    side === 'Inputs' && sides.Outputs.some(({ resource }) => resource === shown?.resource)
      ? { step: position.step - 1 }
      : side === 'Outputs' && discarded.includes(shown?.resource ?? -1)
        ? { draws: step.draws, ...position }
        : position;

  return (
    <>
      <div class="padded column debug-heading">
        {passes.map((pass) => (
          <div class="row" key={pass.id}>
            <h3>
              <PassLink pass={pass.id} />
            </h3>
            <SiteLink site={pass.site} />
            <span class="fill" />
            <Checkbox
              label="Turn off"
              value={setup.skip.includes(pass.id)}
              onChange={(off) => setSkipped(pass.id, off)}
            />
          </div>
        ))}
      </div>
      {error !== null && (
        <Notice tone="error">
          <pre class="verbatim">{error}</pre>
        </Notice>
      )}
      {step.state === 'rejected' && (
        <Notice tone="info">
          {error === null
            ? 'This pass is valid, but it never ran in the page: another one made the browser drop its whole submit.'
            : 'The page’s browser dropped the whole submit, so nothing in it ran.'}
        </Notice>
      )}
      {error !== null && site && (
        <Section title="Call stack">
          <CallStack frames={site} />
        </Section>
      )}
      {nonFinite.map((found) => (
        <NonFiniteNotice found={found} />
      ))}
      {differing.length > 0 && (
        <Notice tone="info">
          After this step <Links resources={differing} /> {differing.length > 1 ? 'differ' : 'differs'} from the
          recorded order.
        </Notice>
      )}
      <div class="padded column debug-heading">
        {step.state === 'runs' && step.draws > 0 && <DrawSlider step={position.step} count={step.draws} />}
        {(['Inputs', 'Outputs'] as const).map(
          (name) =>
            sides[name].length > 0 && (
              <div class="row debug-resources" role="group" aria-label={name}>
                <span class="dim">{name}</span>
                {sides[name].map(({ resource }) => (
                  <Button
                    icon={graph.resources[resource]!.kind}
                    pressed={name === side && resource === shown?.resource}
                    onClick={() => choose({ step: step.passes[0]!, side: name, resource })}
                  >
                    <span class="ellipsis">{graph.resources[resource]!.label}</span>
                  </Button>
                ))}
              </div>
            ),
        )}
      </div>
      {shown && (
        <div class="padded">
          <ResourceViewer
            key={`${shown.resource} ${shown.start}`}
            graph={graph}
            resource={shown.resource}
            start={shown.start}
            pass={step.passes[0]}
            moment={{ kind: 'step', setup, position: at }}
          />
        </div>
      )}
    </>
  );
}
