import { Checkbox, Select } from '../widgets/controls.tsx';
import type { GraphState } from './state.ts';

export function SettingsMenu({ state: { settings, change } }: { state: GraphState }) {
  const { folding, lines, direction, showUploads } = settings.value;
  return (
    <div class="menu">
      <Select
        label="Fold"
        value={folding}
        choices={
          [
            ['auto', 'Automatically'],
            ['all', 'Everything'],
            ['none', 'Nothing'],
          ] as const
        }
        onChange={(value) => change({ folding: value, folded: new Map() })}
      />
      <Select
        label="Lines"
        value={lines}
        choices={
          [
            ['flow', 'All data flow'],
            ['all', 'Every hazard'],
            ['fewest', 'Fewest that keep the order'],
          ] as const
        }
        onChange={(value) => change({ lines: value })}
      />
      <Select
        label="Direction"
        value={direction}
        choices={
          [
            ['down', 'Top to bottom'],
            ['right', 'Left to right'],
          ] as const
        }
        onChange={(value) => change({ direction: value })}
      />
      <Checkbox label="Uploads as boxes" value={showUploads} onChange={(value) => change({ showUploads: value })} />
      <hr />
      <p class="dim">A solid line carries data. A dashed line only keeps an order. Click one to see why it exists.</p>
    </div>
  );
}
