/** What a replay says of a fix, and of the likely intent behind a bug. */

import type { CostComparison } from '../results/timing.ts';
import type { OutputDifference, Picture, Verdict } from '../results/verification.ts';
import { formatBytes, plural } from '../text.ts';
import type { Finding, Saving } from './finding.ts';
import { rank } from './rank.ts';

export interface Proof {
  readonly verdict: Verdict;
  /** The verdict and its cause, in a sentence. */
  readonly summary: string;
  readonly comparedBytes: number;
  readonly differences: readonly OutputDifference[];
  /** Measured time and memory, before and after. Only a fix that holds is timed. */
  readonly cost?: CostComparison;
  /** Modelled: the bytes that a frame no longer reads and writes. */
  readonly trafficBytes: number;
}

export interface Proofs {
  /** By the id of the finding. */
  readonly each: { readonly [id: string]: Proof };
  /** All the fixes that hold alone, at once. Null where there is none. */
  readonly together: Proof | null;
}

export interface Intention {
  /** `identical` means that the bug does not show in these frames. */
  readonly verdict: Verdict;
  readonly summary: string;
  readonly differences: readonly OutputDifference[];
  /** The last canvas of the window, where the page has one. */
  readonly pictures: { readonly actual: Picture; readonly intended: Picture } | null;
}

/** Sets each finding's `proof`, and moves those that it withdraws to the end. */
export function withProofs(findings: readonly Finding[], proofs: Proofs['each']): Finding[] {
  return rank(findings.map((each) => (proofs[each.id] ? { ...each, proof: proofs[each.id]!.verdict } : each)));
}

/** Such as "1.2 MiB of traffic a frame". Empty where nothing is saved. */
export function describeSaving({ memoryBytes, trafficBytes, calls }: Saving = {}): string {
  return [
    memoryBytes && `${formatBytes(memoryBytes)} of memory`,
    trafficBytes && `${formatBytes(trafficBytes)} of traffic a frame`,
    calls && `${plural(calls, 'call')} a frame`,
  ]
    .filter(Boolean)
    .join(', ');
}
