import { whyNotMove } from '../../core/compiler/moves.ts';
import type { PassFlags, PassId, ResourceFlags, ResourceId } from '../../core/graph/graph.ts';
import { options } from '../state/session.ts';
import type { PlanProps } from '../view.ts';
import { Checkbox, type Choice, Select } from '../widgets/controls.tsx';
import { flagPasses, flagResource, onOrOff, turnOff } from './changes.ts';

const QUEUES: readonly Choice<PassFlags['queue']>[] = [
  [undefined, 'Any'],
  ['async', 'Async'],
  ['graphics', 'Graphics'],
];

const PRIORITIES: readonly Choice<PassFlags['priority']>[] = [
  [undefined, 'As its queue'],
  ['high', 'High'],
  ['default', 'Default'],
];

/** Shown in the details of a pass. */
export function PassFlagControls({ graph, plan, pass }: PlanProps & { pass: PassId }) {
  const flags = { ...graph.passes[pass]!.flags, ...options.value.passFlags[pass] };
  const refusals = [1, 2].map((queue) => whyNotMove(graph, plan, pass, queue));
  const stuck = refusals.every(Boolean) ? refusals[0] : null;
  return (
    <div class="row" role="group" aria-label="Pass flags">
      <Checkbox
        label="Never cull"
        title="Keeps the pass, and all that feeds it, although nothing needs its results."
        value={flags.neverCull ?? false}
        onChange={(neverCull) => flagPasses(onOrOff('Never cull', neverCull), [pass], { neverCull })}
      />
      <Checkbox
        label="Turn off"
        title="Culls the pass although it may be needed. Verify then shows what it contributes."
        value={options.value.forceCull.includes(pass)}
        onChange={(off) => turnOff(pass, off)}
      />
      <Select
        label="Queue"
        title={stuck ?? 'Where the pass runs, in every frame.'}
        disabled={stuck !== null && !flags.queue}
        value={flags.queue}
        choices={QUEUES}
        onChange={(queue) => flagPasses(`Queue ${queue ?? 'any'}`, [pass], { queue })}
      />
      <Select
        label="Priority"
        title="Its share of the GPU against work that runs with it. On a tiler it picks the queue."
        disabled={plan.queues.length === 1 && !flags.priority}
        value={flags.priority}
        choices={PRIORITIES}
        onChange={(priority) => flagPasses(`Priority ${priority ?? 'unset'}`, [pass], { priority })}
      />
    </div>
  );
}

const RESOURCE_FLAGS: readonly [keyof ResourceFlags, label: string, help: string][] = [
  ['imported', 'Imported', 'Its memory is not shared.'],
  ['extracted', 'Extracted', 'It is used outside the graph, so what each frame leaves in it is kept.'],
  ['untracked', 'Untracked', 'You place its barriers yourself. Its memory is not shared.'],
];

/** Shown in the details of a resource. */
export function ResourceFlagControls({ graph, resource }: PlanProps & { resource: ResourceId }) {
  const flags = { ...graph.resources[resource]!.flags, ...options.value.resourceFlags[resource] };
  return (
    <div class="row" role="group" aria-label="Resource flags">
      {RESOURCE_FLAGS.map(([name, label, help]) => (
        <Checkbox
          label={label}
          title={help}
          value={flags[name] ?? false}
          onChange={(on) => flagResource(onOrOff(label, on), resource, { [name]: on })}
        />
      ))}
    </div>
  );
}
