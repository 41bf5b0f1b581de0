/** Finds the resources that may be alive at once on some interleaving, and so cannot share memory. */

import type { Ordering } from './fences.ts';
import { firstStep, isOver, type Stay, type Tenant } from './lifetimes.ts';

/** Thousands of resources that are all alive at once make millions of pairs, and have next to nothing to share. */
const MOST_PAIRS = 2_000_000;

/** A tenant meets those at `from` up to `to` of `others`. */
interface Meeting {
  readonly tenant: number;
  readonly others: Int32Array;
  readonly from: number;
  readonly to: number;
}

/** For each tenant, by index, its rivals. Null where there are too many. */
export function findRivals(tenants: readonly Tenant[], ordering: Ordering): Int32Array[] | null {
  const meetings = findMeetings(tenants, ordering);
  const pairs = meetings.reduce((sum, { from, to }) => sum + to - from, 0);
  if (pairs > MOST_PAIRS) return null;

  const offsets = new Int32Array(tenants.length + 1);
  for (const { tenant, others, from, to } of meetings) {
    offsets[tenant + 1]! += to - from;
    for (let at = from; at < to; at++) offsets[others[at]! + 1]!++;
  }
  for (let tenant = 0; tenant < tenants.length; tenant++) offsets[tenant + 1]! += offsets[tenant]!;

  const rivals = new Int32Array(2 * pairs);
  const next = offsets.slice();
  for (const { tenant, others, from, to } of meetings) {
    for (let at = from; at < to; at++) {
      rivals[next[tenant]!++] = others[at]!;
      rivals[next[others[at]!]!++] = tenant;
    }
  }

  // Two tenants meet again in each frame.
  const seenBy = new Int32Array(tenants.length).fill(-1);
  return tenants.map((_, tenant) => {
    const last = offsets[tenant + 1]!;
    let end = offsets[tenant]!;
    for (let at = end; at < last; at++) {
      const rival = rivals[at]!;
      if (seenBy[rival] !== tenant) rivals[end++] = rival;
      seenBy[rival] = tenant;
    }
    return rivals.subarray(offsets[tenant], end);
  });
}

/**
 * Once a stay is over for one step of a queue, it is for all later steps. So those that begin while it may be alive
 * are a run of the stays that begin on each queue. Stays that are there from the start have a list of their own.
 */
function findMeetings(tenants: readonly Tenant[], ordering: Ordering): Meeting[] {
  const entries: { stay: Stay; tenant: number; first: number; list: number }[] = [];
  tenants.forEach(({ stays }, tenant) => {
    for (const stay of stays) {
      const first = firstStep(stay);
      entries.push({ stay, tenant, first, list: first < 0 ? ordering.queues : ordering.queueOf[first]! });
    }
  });
  entries.sort((a, b) => a.first - b.first);
  const lists = Array.from({ length: ordering.queues + 1 }, (_, index) => {
    const members = entries.filter(({ list }) => list === index);
    return { members, others: new Int32Array(members.map(({ tenant }) => tenant)), passed: 0 };
  });

  const meetings: Meeting[] = [];
  for (const { stay, tenant, list } of entries) {
    lists[list]!.passed++;
    for (const { members, others, passed } of lists) {
      let low = passed;
      let high = members.length;
      while (low < high) {
        const middle = (low + high) >> 1;
        const { first } = members[middle]!;
        if (first >= 0 && isOver(ordering, stay, first)) high = middle;
        else low = middle + 1;
      }
      if (low > passed) meetings.push({ tenant, others, from: passed, to: low });
    }
  }
  return meetings;
}
