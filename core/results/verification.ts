import type { AdapterIdentity } from '../capture/capture.ts';
import type { Phase } from '../compiler/plan.ts';
import type { PassId } from '../graph/graph.ts';

export type Verdict = 'identical' | 'different' | 'unstable' | 'incomplete';

/** A small picture, as 8-bit sRGB with alpha. */
export interface Picture {
  readonly width: number;
  readonly height: number;
  readonly rgba: Uint8ClampedArray<ArrayBuffer>;
}

export interface FirstDifference {
  /** The labels of the pass and of the resource. */
  readonly label: string;
  readonly resource: string;
  readonly pass?: PassId;
  readonly phase?: Phase;
}

export interface OutputDifference {
  /** Such as "canvas, frame 1". */
  readonly output: string;
  readonly resource: string;
  /** Texels of a texture, or bytes of a buffer. */
  readonly differing: number;
  readonly total: number;
  readonly unit: 'texels' | 'bytes';
  readonly largestError: number;
  readonly image?: Picture;
}

export interface Run {
  /** Includes "recorded", "repeat" and "plan". */
  readonly name: string;
  readonly verdict: Verdict;
  readonly comparedBytes: number;
  readonly firstDifference?: FirstDifference;
  readonly differences: readonly OutputDifference[];
  /** Why it is not identical, and what was left out of the comparison. */
  readonly notes: readonly string[];
}

export interface Verification {
  readonly verdict: Verdict;
  readonly sameAdapter: boolean;
  readonly adapter: AdapterIdentity;
  readonly runs: readonly Run[];
  /** The verdict and its cause, in a sentence. */
  readonly summary: string;
}
