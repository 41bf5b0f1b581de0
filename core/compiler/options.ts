import type { PassFlags, PassId, ResourceFlags, ResourceId } from '../graph/graph.ts';

export type TargetName = 'webgpu' | 'desktop' | 'tiler';
export type AsyncMode = 'auto' | 'manual' | 'off';

export interface CompileOptions {
  readonly target: TargetName;
  readonly async: AsyncMode;
  /** Off keeps the recorded order. */
  readonly sort: boolean;
  readonly cull: boolean;
  readonly merge: boolean;
  /** Turns needless loads into clears and needless stores into discards. */
  readonly tighten: boolean;
  readonly reduceFences: boolean;
  readonly alias: boolean;
  readonly placement: 'best-fit' | 'buckets';
  /** Lets imported resources lend their memory while their contents are dead. */
  readonly lendImported: boolean;
  /** Lets aliasing add fences, so that resources on different queues can share. */
  readonly aliasFences: boolean;
  /** The pool is sized to the peak of this many last frames. */
  readonly poolFrames: number;
  readonly split: boolean;
  readonly batch: boolean;
  /** Lets the tiler target double-buffer a resource that keeps frames from overlapping. */
  readonly doubleBuffer: boolean;
  readonly recordingGroups: number;
  /** These add to the flags that the graph has. */
  readonly passFlags: { readonly [pass: PassId]: PassFlags };
  readonly resourceFlags: { readonly [resource: ResourceId]: ResourceFlags };
  /** Culled although they may be needed. */
  readonly forceCull: readonly PassId[];
  /** Measured milliseconds, by pass. */
  readonly times: { readonly [pass: PassId]: number };
}

export const DEFAULT_OPTIONS: CompileOptions = {
  target: 'desktop',
  async: 'auto',
  sort: true,
  cull: true,
  merge: true,
  tighten: true,
  reduceFences: true,
  alias: true,
  placement: 'best-fit',
  lendImported: false,
  aliasFences: false,
  poolFrames: 8,
  split: true,
  batch: true,
  doubleBuffer: false,
  recordingGroups: 4,
  passFlags: {},
  resourceFlags: {},
  forceCull: [],
  times: {},
};
