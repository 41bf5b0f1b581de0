import { signal, type Signal } from '@preact/signals';
import type { Graph } from '../../core/graph/graph.ts';
import { openings } from '../state/session.ts';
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
