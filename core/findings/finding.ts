import type { SiteId } from '../capture/objects.ts';
import type { PassId, ResourceId } from '../graph/graph.ts';
import type { Verdict } from '../results/verification.ts';

export type Severity = 'error' | 'warning' | 'advice';

export interface Finding {
  readonly rule: string;
  readonly severity: Severity;
  readonly passes: readonly PassId[];
  readonly resources: readonly ResourceId[];
  /** What happens, in plain words. */
  readonly message: string;
  /** What to change. */
  readonly advice: string;
  readonly sites: readonly SiteId[];
  /** How many frames the evidence covers. */
  readonly frames: number;
  readonly proof?: Verdict;
}
