import type { ComponentType } from 'preact';
import type { Capture } from '../core/capture/capture.ts';
import type { Plan } from '../core/compiler/plan.ts';
import type { Graph } from '../core/graph/graph.ts';

export interface PlanProps {
  readonly graph: Graph;
  readonly plan: Plan;
}

export interface CaptureProps extends PlanProps {
  /** Without its `blobs`, which live in the worker. */
  readonly capture: Capture;
}

/**
 * A tab of the panel. It is rendered into a flex column that fills the tab, and only once it has what it `needs`:
 * until then the shell says how to get that. It is mounted anew for each capture.
 */
export type View = {
  readonly title: string;
  /** A count to show on the tab, unless it is zero. It may read signals. */
  readonly count?: () => number | undefined;
} & (
  | { readonly needs: 'nothing'; readonly Component: ComponentType }
  | { readonly needs: 'graph'; readonly Component: ComponentType<PlanProps> }
  | { readonly needs: 'capture'; readonly Component: ComponentType<CaptureProps> }
);
