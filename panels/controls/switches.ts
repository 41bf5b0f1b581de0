/** The compiler's switches as the user sees them. */

import type { CompileOptions } from '../../core/compiler/options.ts';

export type SwitchName = {
  [Name in keyof CompileOptions]: CompileOptions[Name] extends boolean ? Name : never;
}[keyof CompileOptions];

export const SWITCHES: { readonly [Name in SwitchName]: { readonly label: string; readonly help: string } } = {
  cull: { label: 'Cull', help: 'Drops the passes whose results nothing needs.' },
  merge: { label: 'Merge', help: 'Joins render passes on the same attachments.' },
  sort: { label: 'Sort', help: 'Reorders passes, for more merges, fewer submits and more overlap.' },
  tighten: { label: 'Tighten', help: 'Discards what nothing reads, and clears what holds only zeros.' },
  reduceFences: { label: 'Reduce fences', help: 'Leaves out the fences that others imply.' },
  alias: { label: 'Alias', help: 'Lets resources that are never alive at once share memory.' },
  split: { label: 'Split', help: 'Begins each barrier right after the last use before it.' },
  batch: { label: 'Batch', help: 'Makes one call of the barriers at each boundary.' },
  aliasFences: { label: 'Alias with fences', help: 'Lets aliasing add fences, so that it can share across queues.' },
  lendImported: {
    label: 'Lend imported',
    help: 'Lends the memory of an imported resource while its contents are dead.',
  },
  doubleBuffer: { label: 'Double-buffer', help: 'On a tiler, doubles a resource that keeps frames from overlapping.' },
};

export const SWITCH_NAMES = Object.keys(SWITCHES) as SwitchName[];
