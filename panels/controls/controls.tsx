import type { PassId, ResourceId } from '../../core/graph/graph.ts';
import type { PlanProps } from '../view.ts';

/** The bar under the tabs. */
export function CompilerControls(_props: PlanProps) {
  return null;
}

/** Shown in the details of a pass. */
export function PassFlagControls(_props: PlanProps & { pass: PassId }) {
  return null;
}

/** Shown in the details of a resource. */
export function ResourceFlagControls(_props: PlanProps & { resource: ResourceId }) {
  return null;
}
