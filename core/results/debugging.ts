import type { PassId } from '../graph/graph.ts';

interface AtPass {
  readonly pass: PassId;
  readonly label: string;
}

/** The outcome of serialized execution: one submit a pass, with the GPU idle in between. */
export interface Debugging {
  readonly steps: readonly (AtPass & { readonly ms: number })[];
  readonly firstError: (AtPass & { readonly message: string }) | null;
  readonly firstNonFinite: (AtPass & { readonly resource: string }) | null;
}
