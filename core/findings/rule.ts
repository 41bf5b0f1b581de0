import type { SiteId } from '../capture/objects.ts';
import type { Evidence } from './evidence/evidence.ts';
import type { Finding, Mention, Severity } from './finding.ts';

/** One sighting of a fault. Its saving is that of this sighting alone, not yet spread over the frames. */
export interface Sighting extends Pick<
  Finding,
  'passes' | 'resources' | 'message' | 'advice' | 'browserMessage' | 'saving' | 'fix' | 'intended' | 'frames'
> {
  /** A few words that tell it from the others that it may fold with. */
  readonly subject: string;
  /** The call to change. Sightings with one site fold into one finding; without a site, those with one subject do. */
  readonly at: { readonly site?: SiteId | undefined; readonly what: string };
  /** Further places, beyond where its passes and resources were made. */
  readonly mentions?: readonly Mention[];
  /** Where it is not the rule's own. */
  readonly severity?: Severity;
  /** Keeps apart sightings from one site that call for different advice. */
  readonly variant?: string;
}

export interface Rule {
  readonly name: string;
  readonly title: string;
  readonly severity: Severity;
  find(evidence: Evidence): Iterable<Sighting>;
}
