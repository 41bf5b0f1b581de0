import { signal, type Signal } from '@preact/signals';
import type { Graph } from '../../core/graph/graph.ts';
import { openings } from '../state/session.ts';
import { Checkbox, Select } from '../widgets/controls.tsx';
import type { Camera } from './camera.ts';
import { MANY_PASSES, type DiagramSettings } from './diagram.ts';
import type { Direction } from './layout.ts';

export interface GraphSettings extends DiagramSettings {
  readonly direction: Direction;
}

export interface GraphState {
  readonly settings: Signal<GraphSettings>;
  readonly camera: Signal<Camera | null>;
  /** Draws the graph anew, from its opening view. */
  change(changes: Partial<GraphSettings>): void;
}

let kept: { readonly opening: number; readonly state: GraphState } | null = null;

/** How the user has arranged the open graph. It is still so on coming back from another tab. */
export function stateOf(graph: Graph): GraphState {
  if (kept?.opening === openings.peek()) return kept.state;
  const work = graph.passes.filter(({ kind }) => kind !== 'upload');
  const settings = signal<GraphSettings>({
    frame: (work[0] ?? graph.passes[0])?.frame ?? 0,
    folding: 'auto',
    folded: new Map(),
    showUploads: false,
    lines: work.length / graph.frames > MANY_PASSES ? 'fewest' : 'flow',
    // Devtools docked at the bottom is wide and low.
    direction: innerWidth > 2.5 * innerHeight ? 'right' : 'down',
  });
  const camera = signal<Camera | null>(null);
  const state: GraphState = {
    settings,
    camera,
    change(changes) {
      camera.value = null;
      settings.value = { ...settings.peek(), ...changes };
    },
  };
  kept = { opening: openings.peek(), state };
  return state;
}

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
