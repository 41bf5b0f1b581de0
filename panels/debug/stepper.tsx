import { useEffect } from 'preact/hooks';
import { meets, type StopCondition } from '../../core/results/debugging.ts';
import { formatMs, plural } from '../../core/text.ts';
import { isRunning } from '../state/activity.ts';
import { selectedPass } from '../state/selection.ts';
import { options, setOptions } from '../state/session.ts';
import type { PlanProps } from '../view.ts';
import { EmptyState } from '../widgets/blocks.tsx';
import { Button, Checkbox, Divider, Select } from '../widgets/controls.tsx';
import { Icon } from '../widgets/icon.tsx';
import { Badge, Mark } from '../widgets/marks.tsx';
import { Popover } from '../widgets/popover.tsx';
import { VirtualList } from '../widgets/virtual-list.tsx';
import type { Standing } from './jobs.ts';
import { follow, isFollowing, move, setup, standing, STEPPING, stopAt, target, toggled } from './state.ts';
import { StepDetails } from './step-details.tsx';

const CONDITIONS = [
  { condition: 'error', tone: 'error', badge: 'invalid', label: 'A validation error' },
  { condition: 'non-finite', tone: 'warning', badge: 'NaN/∞', label: 'A NaN or an infinity in a float texture' },
  { condition: 'difference', tone: 'info', badge: 'differs', label: 'A difference from the recorded order' },
] as const satisfies readonly { condition: StopCondition; [other: string]: string }[];

function Isolation() {
  const { async, alias, cull, merge } = options.value;
  const { order, skip } = setup.value;
  const disabled = order !== 'plan';
  return (
    <div class="column">
      <p class="dim">
        {disabled ? 'These apply when the order is “Compiled plan”.' : 'If the fault goes away, that phase causes it.'}
      </p>
      <Checkbox
        label="Async off"
        value={async === 'off'}
        disabled={disabled}
        onChange={(on) => setOptions({ async: on ? 'off' : 'auto' })}
      />
      <Checkbox
        label="Extend lifetimes (no aliasing)"
        value={!alias}
        disabled={disabled}
        onChange={(on) => setOptions({ alias: !on })}
      />
      <Checkbox label="Culling off" value={!cull} disabled={disabled} onChange={(on) => setOptions({ cull: !on })} />
      <Checkbox label="Merging off" value={!merge} disabled={disabled} onChange={(on) => setOptions({ merge: !on })} />
      {skip.length > 0 && (
        <Button onClick={() => (setup.value = { order, skip: [] })}>Turn {plural(skip.length, 'pass')} back on</Button>
      )}
    </div>
  );
}

export function StepperControls() {
  const steps = standing.value?.steps ?? [];
  const { step } = target.value;
  const [atStart, atEnd] = [step < 0, step >= steps.length - 1];
  const selected = steps.findIndex(({ passes }) => passes.includes(selectedPass.value ?? -1));
  const goTo = (index: number) => () => move({ to: { step: index } });
  return (
    <>
      <Button icon="reload" title="Back to the start" disabled={atStart} onClick={goTo(-1)} />
      <Button icon="left" title="Step back" disabled={atStart} onClick={goTo(step - 1)} />
      <Button icon="right" title="Step forward" disabled={atEnd} onClick={goTo(step + 1)} />
      <Button
        icon="play"
        variant="primary"
        title="Run until a stop condition is met"
        disabled={atEnd}
        onClick={() => move({ to: { step }, thenRunUntil: stopAt.value })}
      >
        Run
      </Button>
      {selected >= 0 && selected !== step && <Button onClick={goTo(selected)}>Run to the selected pass</Button>}
      <Popover title="Where a run stops" label={`Stop at (${stopAt.value.length})`} icon="down">
        <div class="column">
          {CONDITIONS.map(({ condition, label }) => (
            <Checkbox
              label={label}
              value={stopAt.value.includes(condition)}
              onChange={(on) => (stopAt.value = toggled(stopAt.value, condition, on))}
            />
          ))}
        </div>
      </Popover>
      <Divider />
      <Select
        label="Order"
        value={setup.value.order}
        choices={
          [
            ['recorded', 'As recorded'],
            ['plan', 'Compiled plan'],
          ] as const
        }
        onChange={(order) => (setup.value = { ...setup.value, order })}
      />
      <Popover title="Switches that isolate a fault" label="Isolate" icon="down">
        <Isolation />
      </Popover>
    </>
  );
}

function StepRow({ graph, now, index }: Pick<PlanProps, 'graph'> & { now: Standing; index: number }) {
  const { passes, label, state } = now.steps[index]!;
  const { kind, frame } = graph.passes[passes[0]!]!;
  const outcome = now.outcomes[index];
  return (
    <>
      <span class="debug-frame dim" title={`Frame ${frame}`}>
        {graph.frames > 1 && `f${frame}`}
      </span>
      <Icon name={kind} tone={kind} />
      <span class={`ellipsis fill ${index > now.position.step ? 'dim' : ''}`}>{label}</span>
      {state !== 'runs' && <Badge>{state}</Badge>}
      {CONDITIONS.map(
        ({ condition, tone, badge }) => outcome && meets(outcome, condition) && <Badge tone={tone}>{badge}</Badge>,
      )}
      <span class="debug-time dim">{outcome && state === 'runs' && formatMs(outcome.ms)}</span>
    </>
  );
}

/** The first step to meet each condition, or else the news that none has. */
function Firsts({ now: { steps, outcomes } }: { now: Standing }) {
  const firsts = CONDITIONS.map((look) => ({ ...look, step: outcomes.findIndex((one) => meets(one, look.condition)) }));
  const found = firsts.filter(({ step }) => step >= 0);
  return (
    <div class="debug-firsts row" role="status">
      <span class="dim">
        {outcomes.length} of {plural(steps.length, 'step')} checked
      </span>
      <Mark basis="measured" />
      {found.length === 0 && outcomes.length > 0 && (
        <Badge tone="good" icon="check">
          {outcomes.length < steps.length ? 'no fault so far' : 'no fault'}
        </Badge>
      )}
      {found.map(({ tone, badge, step }) => (
        <span>
          <Badge tone={tone}>{badge}</Badge> first at{' '}
          <button type="button" class="link" onClick={() => move({ to: { step } })}>
            {steps[step]!.label}
          </button>
        </span>
      ))}
    </div>
  );
}

export function StepperBody({ graph, plan }: PlanProps) {
  useEffect(() => follow(graph, plan), [graph, plan, setup.value]);
  const now = standing.value;
  // For one render after Measure has refined the graph, the standing is still that of the last graph.
  if (!now || !isFollowing(graph)) {
    if (isRunning(STEPPING) || now) return <EmptyState title="Preparing the replay" />;
    const retry = <Button onClick={() => follow(graph, plan)}>Prepare the replay</Button>;
    return (
      <EmptyState title="The replay has not started" actions={retry}>
        Stepping needs WebGPU in this window.
      </EmptyState>
    );
  }
  return (
    <>
      <Firsts now={now} />
      <div class="debug-split fill">
        <div class="debug-steps column">
          <VirtualList
            label="Steps"
            count={now.steps.length}
            selected={target.value.step}
            onSelect={(step) => move({ to: { step } })}
            row={(index) => <StepRow graph={graph} now={now} index={index} />}
          />
        </div>
        <section class="debug-step column scroll" aria-label="Current step" tabIndex={0}>
          {now.position.step < 0 ? (
            <EmptyState title="Nothing has run yet">
              Press Run to stop at the first fault, or choose a step to run up to it. Each step has its own submit, and
              starts on an idle GPU.
            </EmptyState>
          ) : (
            <StepDetails graph={graph} now={now} />
          )}
        </section>
      </div>
    </>
  );
}
