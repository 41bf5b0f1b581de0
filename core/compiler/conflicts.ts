/** Finds the resources that may be alive at once on some interleaving, and so cannot share memory. */

import type { Ordering } from './fences.ts';
import { firstStep, isOver, type Stay, type Tenant } from './lifetimes.ts';

/** Thousands of resources that are all alive at once make millions of pairs, and have next to nothing to share. */
const MOST_PAIRS = 2_000_000;

/** For each tenant, by index, its rivals. Null where there are too many. */
export function findRivals(tenants: readonly Tenant[], ordering: Ordering): Int32Array[] | null {
  const entries: { stay: Stay; tenant: number; first: number }[] = [];
  tenants.forEach(({ stays }, tenant) => {
    for (const stay of stays) entries.push({ stay, tenant, first: firstStep(stay) });
  });
  entries.sort((a, b) => a.first - b.first);

  // Once a stay is over for one step of a queue, it is for all later steps. So its rivals are a run of the stays
  // that begin on each queue. Those that are there from the start have a list of their own.
  const listOf = ({ first }: { first: number }) => (first < 0 ? ordering.queues : ordering.queueOf[first]!);
  const lists = Array.from({ length: ordering.queues + 1 }, (): typeof entries => []);
  for (const entry of entries) lists[listOf(entry)]!.push(entry);
  const passed = new Int32Array(lists.length);

  const pairs: number[] = [];
  const offsets = new Int32Array(tenants.length + 1);
  for (const entry of entries) {
    passed[listOf(entry)]!++;
    for (let queue = 0; queue < lists.length; queue++) {
      const list = lists[queue]!;
      for (let at = passed[queue]!; at < list.length; at++) {
        const { first, tenant } = list[at]!;
        if (first >= 0 && isOver(ordering, entry.stay, first)) break;
        pairs.push(entry.tenant, tenant);
        offsets[entry.tenant + 1]!++;
        offsets[tenant + 1]!++;
      }
    }
    if (pairs.length > 2 * MOST_PAIRS) return null;
  }

  for (let tenant = 0; tenant < tenants.length; tenant++) offsets[tenant + 1]! += offsets[tenant]!;
  const rivals = new Int32Array(pairs.length);
  const next = offsets.slice();
  for (let at = 0; at < pairs.length; at++) rivals[next[pairs[at]!]!++] = pairs[at ^ 1]!;

  // Two tenants meet again in each frame.
  const seenBy = new Int32Array(tenants.length).fill(-1);
  return tenants.map((_, tenant) => {
    let end = offsets[tenant]!;
    for (let at = end; at < offsets[tenant + 1]!; at++) {
      const rival = rivals[at]!;
      if (seenBy[rival] !== tenant) rivals[end++] = rival;
      seenBy[rival] = tenant;
    }
    return rivals.subarray(offsets[tenant], end);
  });
}
