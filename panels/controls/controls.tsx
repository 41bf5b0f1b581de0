import type { AsyncMode, TargetName } from '../../core/compiler/options.ts';
import type { Plan } from '../../core/compiler/plan.ts';
import { formatBytes, plural } from '../../core/text.ts';
import { options } from '../state/session.ts';
import { addStyles } from '../styles.ts';
import type { PlanProps } from '../view.ts';
import { Checkbox, type Choice, Divider, Select } from '../widgets/controls.tsx';
import { Mark } from '../widgets/marks.tsx';
import { Popover } from '../widgets/popover.tsx';
import { AllSwitches } from './all-switches.tsx';
import { change, lastChange, onOrOff } from './changes.ts';
import css from './controls.css?inline';
import { mergedAway, splitCount, transientBytes } from './figures.ts';
import { type SwitchName, SWITCHES } from './switches.ts';

addStyles(css);

const TARGETS: readonly Choice<TargetName>[] = [
  ['webgpu', 'WebGPU'],
  ['desktop', 'Desktop'],
  ['tiler', 'Tiler'],
];

const ASYNC_MODES: readonly Choice<AsyncMode>[] = [
  ['auto', 'Async auto'],
  ['manual', 'Async manual'],
  ['off', 'Async off'],
];

const fewerPasses = (count: number) => (count > 0 ? `−${plural(count, 'pass')}` : '');

/** The switches in the bar, each with what it did to this plan. That needs no second compile. */
const AT_HAND: readonly [SwitchName, (plan: Plan) => string][] = [
  ['cull', ({ queueOf, order }) => fewerPasses(queueOf.length - order.length)],
  ['merge', (plan) => fewerPasses(mergedAway(plan))],
  ['alias', (plan) => (plan.memory.recorded > 0 ? `into ${formatBytes(transientBytes(plan))}` : '')],
  ['split', (plan) => (splitCount(plan) > 0 ? plural(splitCount(plan), 'barrier') : '')],
];

/** The bar under the tabs. */
export function CompilerControls({ plan }: PlanProps) {
  const now = options.value;
  const last = lastChange.value?.plan === plan ? lastChange.value.text : '';
  return (
    <div class="compiler-bar" role="group" aria-label="Compiler">
      <Select
        label="Target"
        hideLabel
        value={now.target}
        choices={TARGETS}
        onChange={(target) => change(`Target ${target}`, { target })}
      />
      <Select
        label="Async"
        hideLabel
        title={now.target === 'webgpu' ? 'WebGPU has one queue.' : 'Which work goes to other queues.'}
        disabled={now.target === 'webgpu'}
        value={now.async}
        choices={ASYNC_MODES}
        onChange={(async) => change(`Async ${async}`, { async })}
      />
      <Divider />
      {AT_HAND.map(([name, effectOn]) => {
        const { label, help } = SWITCHES[name];
        const effect = plan.options[name] ? effectOn(plan) : '';
        return (
          <span class="compiler-switch">
            <Checkbox
              label={label}
              title={effect ? `${help} Now: ${effect}.` : help}
              value={now[name]}
              onChange={(on) => change(onOrOff(label, on), { [name]: on })}
            />
            {effect && <span class="compiler-effect dim">{effect}</span>}
          </span>
        );
      })}
      <Popover icon="settings" title="All compiler switches">
        <AllSwitches plan={plan} />
      </Popover>
      <span class="compiler-change ellipsis fill" role="status" title={last}>
        {last}
      </span>
      <span class="compiler-effect">
        <Mark basis="modelled" />
      </span>
    </div>
  );
}
