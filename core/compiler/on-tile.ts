/** Finds the attachments that never leave a tiler's tile memory. */

import type { ResourceId } from '../graph/graph.ts';
import { groupBy } from '../groups.ts';
import type { Tenant } from './lifetimes.ts';
import type { AttachmentChange } from './plan.ts';
import { firstOf, lastOf, type Schedule } from './schedule.ts';
import { type History, USAGE_BITS } from './tracks.ts';

const ATTACHED = USAGE_BITS['color-attachment'] | USAGE_BITS['depth-attachment'];

export function findOnTile(
  tenants: readonly Tenant[],
  { steps }: Schedule,
  { tracks, touches }: History,
  changes: readonly AttachmentChange[],
): Set<ResourceId> {
  const changed = groupBy(changes, ({ pass }) => pass);

  const isClearedAndDiscarded = (resource: ResourceId, step: number) => {
    const [first, last] = [firstOf(steps[step]!), lastOf(steps[step]!)];
    const all = (pass: typeof first, op: 'load' | 'store', wanted: string) => {
      const attached = pass.attachments.filter((attachment) => attachment.resource === resource);
      const isChanged = (slot: unknown) => changed.get(pass.id)?.some((change) => change.slot === slot && change[op]);
      return (
        attached.length > 0 && attached.every((attachment) => attachment[op] === wanted || isChanged(attachment.slot))
      );
    };
    return all(last, 'store', 'discard') && all(first, 'load', 'clear');
  };

  const staying = tenants.filter(
    ({ resource: { id, transient }, apart }) =>
      transient &&
      !apart &&
      tracks[id]!.every(({ uses }) => uses.every(({ usages }) => (usages & ~ATTACHED) === 0)) &&
      touches[id]!.every((step) => isClearedAndDiscarded(id, step)),
  );
  return new Set(staying.map(({ resource }) => resource.id));
}
