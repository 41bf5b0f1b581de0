import type { ComponentChildren } from 'preact';
import { DEFAULT_OPTIONS } from '../../core/compiler/options.ts';
import type { Plan } from '../../core/compiler/plan.ts';
import { options } from '../state/session.ts';
import { Button, Checkbox, NumberField } from '../widgets/controls.tsx';
import { useJob } from '../widgets/job.ts';
import { Mark } from '../widgets/marks.tsx';
import { worker } from '../worker/client.ts';
import { change, onOrOff } from './changes.ts';
import type { Contributions } from './jobs.ts';
import { SWITCH_NAMES, SWITCHES } from './switches.ts';

/** Every switch, each beside the difference between a compile with it and one without. */
export function AllSwitches({ plan }: { plan: Plan }) {
  const now = options.value;
  const { value, error, pending } = useJob((task) => worker.controls.contributions(undefined, task), [plan]);
  const row = (name: keyof Contributions, control: ComponentChildren) => (
    <tr>
      <th scope="row">{control}</th>
      <td class={value?.[name] === 'no change' ? 'dim' : undefined}>{value?.[name] ?? '…'}</td>
    </tr>
  );
  return (
    <div class="switches" aria-busy={pending}>
      <table aria-label="What each switch contributes">
        <thead>
          <tr>
            <th scope="col">Switch</th>
            <th scope="col">
              When on <Mark basis="modelled" />
            </th>
          </tr>
        </thead>
        <tbody>
          {row(
            'async',
            <Checkbox
              label="Async"
              title="Runs work on other queues where that pays, or where a flag asks."
              value={now.async !== 'off'}
              onChange={(on) => change(onOrOff('Async', on), { async: on ? 'auto' : 'off' })}
            />,
          )}
          {SWITCH_NAMES.map((name) => {
            const { label, help } = SWITCHES[name];
            const onChange = (on: boolean) => change(onOrOff(label, on), { [name]: on });
            return row(name, <Checkbox label={label} title={help} value={now[name]} onChange={onChange} />);
          })}
          {row(
            'placement',
            <Checkbox
              label="Buckets"
              title="Places resources in power-of-two buckets, and not by best fit."
              value={now.placement === 'buckets'}
              onChange={(on) => change(onOrOff('Buckets', on), { placement: on ? 'buckets' : 'best-fit' })}
            />,
          )}
        </tbody>
      </table>
      {error && <p role="alert">{error}</p>}
      <div class="row">
        <NumberField
          label="Command lists"
          title="Into how many lists the work is cut, for recording in parallel."
          min={1}
          max={64}
          value={now.recordingGroups}
          onChange={(recordingGroups) => change('Command lists', { recordingGroups })}
        />
        <NumberField
          label="Pool frames"
          title="The pool is sized to the peak of this many last frames."
          min={1}
          max={999}
          value={now.poolFrames}
          onChange={(poolFrames) => change('Pool frames', { poolFrames })}
        />
      </div>
      <Button onClick={() => change('Reset', { ...DEFAULT_OPTIONS, target: now.target, times: now.times })}>
        Reset switches and flags
      </Button>
    </div>
  );
}
