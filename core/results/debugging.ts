import type { PassId, ResourceId } from '../graph/graph.ts';

/** The NaNs and infinities that a pass leaves in one mip of a float texture. */
export interface NonFinite {
  readonly pass: PassId;
  readonly resource: ResourceId;
  readonly mip: number;
  /** Where the first one is. `layer` is the slice of a 3D texture, and the sample of a multisampled one. */
  readonly layer: number;
  readonly x: number;
  readonly y: number;
  /** Counts of texels. One that has both is a NaN. */
  readonly nan: number;
  readonly infinite: number;
  /** The textures that the pass reads or keeps, and that already held one. Empty where the pass made it. */
  readonly inherited: readonly ResourceId[];
}

export type StopCondition = 'error' | 'non-finite' | 'difference';

/** What serialized execution runs in one submit: a pass, a dispatch, or passes that a plan merges. */
export interface DebugStep {
  readonly passes: readonly PassId[];
  readonly label: string;
  /** Those in bundles count one by one. */
  readonly draws: number;
  /** `rejected`: the page's browser dropped its submit, so it is only tried. `off`: turned off by hand. */
  readonly state: 'runs' | 'rejected' | 'off';
}

export interface StepOutcome {
  /** Measured on the wall clock, from the encoding until the GPU is idle. */
  readonly ms: number;
  readonly error: string | null;
  readonly nonFinite: readonly NonFinite[];
  /** What it leaves other than the recorded order does. */
  readonly differing: readonly ResourceId[];
}

interface AtPass {
  readonly pass: PassId;
  readonly label: string;
}

/** The outcome of serialized execution: one submit a pass, with the GPU idle in between. */
export interface Debugging {
  readonly steps: readonly (AtPass & Pick<DebugStep, 'state'> & Pick<StepOutcome, 'ms'>)[];
  readonly firstError: (AtPass & { readonly message: string }) | null;
  readonly firstNonFinite: (AtPass & { readonly resource: string; readonly detail: NonFinite }) | null;
  /** Against the recorded order, so it takes a plan or a pass turned off to have one. */
  readonly firstDifference: (AtPass & { readonly resource: string }) | null;
}

export function meets(outcome: StepOutcome, condition: StopCondition): boolean {
  if (condition === 'error') return outcome.error !== null;
  return (condition === 'non-finite' ? outcome.nonFinite : outcome.differing).length > 0;
}
