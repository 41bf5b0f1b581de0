import { InputError } from '../errors.ts';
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

export const CHOICES = {
  target: ['webgpu', 'desktop', 'tiler'],
  async: ['auto', 'manual', 'off'],
  placement: ['best-fit', 'buckets'],
} as const;

/** Fills in the defaults, and refuses values that no phase could work with. */
export function resolveOptions(given: Partial<CompileOptions> = {}): CompileOptions {
  const set = Object.entries(given).filter(([, value]) => value !== undefined);
  const options: CompileOptions = { ...DEFAULT_OPTIONS, ...Object.fromEntries(set) };
  for (const name of ['target', 'async', 'placement'] as const) {
    const choices: readonly string[] = CHOICES[name];
    if (!choices.includes(options[name])) {
      throw new InputError(`The ${name} option is ${JSON.stringify(options[name])}, not one of ${choices.join(', ')}.`);
    }
  }
  for (const name of ['poolFrames', 'recordingGroups'] as const) {
    if (!Number.isInteger(options[name]) || options[name] < 1) {
      throw new InputError(`The ${name} option is ${options[name]}, not a whole number from 1 up.`);
    }
  }
  return options;
}
