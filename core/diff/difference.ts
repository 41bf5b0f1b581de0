/** What changed from `a`, the earlier or good side, to `b`. It is plain JSON. */

import type { Aspect } from '../capture/objects.ts';
import type { PassId, ResourceId } from '../graph/graph.ts';
import type { PassTimes, Sample } from '../results/timing.ts';
import type { Verdict } from '../results/verification.ts';

export interface Both<T> {
  readonly a: T;
  readonly b: T;
}

export interface ShaderLine {
  readonly mark: ' ' | '-' | '+';
  /** Counts from 1: in `a` for a removed line, and in `b` otherwise. */
  readonly line: number;
  readonly text: string;
}

export interface Change {
  /** A `value` is data that the page supplied. All the others are structure. */
  readonly kind: 'descriptor' | 'state' | 'shader' | 'draws' | 'edge' | 'order' | 'label' | 'value';
  /** Names from the page stand in backticks. */
  readonly text: string;
  readonly lines?: readonly ShaderLine[];
}

/** A pass as it stands in the first of the compared frames that have this difference. */
export interface PassEntry extends Both<PassId | null> {
  readonly label: string;
  /** Counted among the compared frames. */
  readonly frames: readonly number[];
}

export interface ChangedPass extends PassEntry {
  readonly what: readonly string[];
  readonly changes: readonly Change[];
}

/** One image of a texture, as a pass leaves it. */
export interface ImageAddress {
  readonly resource: ResourceId;
  readonly afterPass: PassId | undefined;
  readonly mip: number;
  readonly aspect: Aspect;
  readonly layer: number;
}

/** Measured by replay. */
export interface Extent {
  readonly differing: number;
  readonly total: number;
  readonly unit: 'texels' | 'bytes';
  readonly largestError: number;
  /** The first values that differ, where the shader gives their type. */
  readonly examples?: readonly string[];
}

export interface DifferingOutput extends PassEntry {
  readonly resource: string;
  /** Absent where the two have different shapes, and far down a long list. */
  readonly extent?: Extent;
  readonly images?: Both<ImageAddress>;
}

/** A pass whose output differs for a reason of its own. */
export interface Divergence extends DifferingOutput {
  /** The inputs or state that differ. */
  readonly causes: readonly string[];
  /** Later passes that differ only because this one does. */
  readonly consequences: readonly DifferingOutput[];
}

export interface Figure extends Both<number> {
  readonly name: string;
  readonly unit: 'count' | 'bytes' | 'ms';
  readonly basis: 'measured' | 'modelled';
}

export interface TimeChange extends Both<Sample> {
  readonly label: string;
  readonly pass: PassId;
  readonly withinNoise: boolean;
}

/** What the page showed or read back. */
export interface FrameOutput {
  readonly name: string;
  readonly frame: number;
  readonly differs: boolean;
  readonly extent?: Extent;
  readonly images?: Both<ImageAddress>;
}

export interface Diff {
  /** The first four are the public contract of `passgraph diff`. */
  readonly added: readonly string[];
  readonly removed: readonly string[];
  /** Moved passes are here too. Passes that only get other input from another pass are not. */
  readonly changed: readonly ChangedPass[];
  readonly firstDivergence: Divergence | null;

  readonly differs: boolean;
  readonly verdict: Verdict;
  readonly summary: string;
  /** What was left out of the comparison, and why. */
  readonly notes: readonly string[];
  /** The frames that were compared with each other. */
  readonly frames: readonly Both<number>[];
  readonly tolerance: number;
  /** False where only structure and uploaded values were compared. */
  readonly replayed: boolean;
  readonly matchedPasses: number;
  readonly addedPasses: readonly PassEntry[];
  readonly removedPasses: readonly PassEntry[];
  readonly moved: readonly string[];
  /** Changes that do not count: values that move no output beyond the tolerance. */
  readonly harmless: readonly ChangedPass[];
  readonly divergences: readonly Divergence[];
  /** Passes whose output also differs between two replays of one side. */
  readonly unstable: readonly DifferingOutput[];
  readonly outputs: readonly FrameOutput[];
  /** These two never count as a difference. */
  readonly figures: readonly Figure[];
  readonly times: { readonly clock: PassTimes['clock']; readonly passes: readonly TimeChange[] } | null;
}

export const quote = (name: string) => `\`${name}\``;
