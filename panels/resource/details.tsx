import type { PassId, ResourceId } from '../../core/graph/graph.ts';
import type { PlanProps } from '../view.ts';

/** The body of the details pane while a resource is selected. */
export function ResourceDetails(_props: PlanProps & { resource: ResourceId; afterPass?: PassId }) {
  return null;
}
