import type { SiteId } from '../capture/objects.ts';
import type { PassId, ResourceId } from '../graph/graph.ts';
import type { Verdict } from '../results/verification.ts';
import type { Edit } from './edit.ts';

export type Severity = 'error' | 'warning' | 'advice';

/** All of it is modelled. */
export interface Saving {
  readonly memoryBytes?: number;
  /** Bytes read and written, a frame. */
  readonly trafficBytes?: number;
  /** Submits or creations, a frame. */
  readonly calls?: number;
}

/** A place in the page's source, and what happened there, such as `“depth” is destroyed`. */
export interface Mention {
  readonly site: SiteId;
  readonly what: string;
}

export interface Finding {
  /** Names it among the findings of one capture, whatever the compiler's options. */
  readonly id: string;
  readonly rule: string;
  readonly severity: Severity;
  readonly passes: readonly PassId[];
  readonly resources: readonly ResourceId[];
  /** What happens, in plain words. */
  readonly message: string;
  /** What to change. */
  readonly advice: string;
  /** The browser's own words, where it raised an error. */
  readonly browserMessage?: string;
  /** The place to change comes first. */
  readonly mentions: readonly Mention[];
  /** The sites of the mentions. */
  readonly sites: readonly SiteId[];
  /** How many frames the evidence covers. */
  readonly frames: number;
  readonly saving?: Saving;
  /** For waste: a change that should leave every output as it is. */
  readonly fix?: readonly Edit[];
  /** For a bug: a change that gives what the page probably meant. */
  readonly intended?: readonly Edit[];
  /** The verdict of a replay with the fix. With `different` the finding is withdrawn. */
  readonly proof?: Verdict;
}
