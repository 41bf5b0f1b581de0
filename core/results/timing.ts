import type { PassId } from '../graph/graph.ts';

/** Measured milliseconds over repeats. */
export interface Sample {
  readonly median: number;
  /** The interquartile range. */
  readonly spread: number;
}

export interface PassTimes {
  readonly clock: 'timestamp-query' | 'wall-clock';
  readonly repeats: number;
  readonly passes: { readonly [pass: PassId]: Sample };
}

export interface Cost {
  /** For the whole window. */
  readonly time: Sample;
  readonly allocatedBytes: number;
}

/** The recorded frame against a plan or a fix, measured by replay. */
export interface CostComparison {
  readonly clock: PassTimes['clock'];
  readonly before: Cost;
  readonly after: Cost;
  readonly withinNoise: boolean;
}
