/** What the automatic searches for a queue assignment start from. */

import type { Graph } from '../graph/graph.ts';
import type { Chain } from './chains.ts';
import type { Schedule } from './schedule.ts';
import type { Workload } from './workload.ts';

export interface Search {
  readonly graph: Graph;
  readonly schedule: Schedule;
  readonly workload: Workload;
  readonly chains: readonly Chain[];
  /** By step: the queue that flags gave it, and whether they gave it one. */
  readonly queueOf: Uint8Array;
  readonly settled: Uint8Array;
}

/** How many simulations a search may run. A small frame has each move tried alone, and a large one stays linear. */
export function trialsFor({ steps }: Schedule): number {
  return Math.max(4, Math.floor(4000 / Math.max(1, steps.length)));
}

/** A smaller gain is noise in the model, and not worth a fence. */
export const LEAST_GAIN_MS = 0.005;
