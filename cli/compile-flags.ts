/** The flags that `analyze`, `verify`, `debug` and `export` share. `diff` takes only the target. */

import { CHOICES, type CompileOptions, DEFAULT_OPTIONS } from '../core/compiler/options.ts';
import { InputError } from '../core/errors.ts';
import type { Graph, PassFlags, PassId, ResourceFlags } from '../core/graph/graph.ts';
import type { Arguments, Flags } from './command.ts';

type Switch = { [K in keyof CompileOptions]: CompileOptions[K] extends boolean ? K : never }[keyof CompileOptions];

/** Each turns its option from the default. */
const SWITCHES: { readonly [flag: string]: readonly [Switch, string] } = {
  'no-sort': ['sort', 'keep the recorded order'],
  'no-cull': ['cull', 'keep dead passes'],
  'no-merge': ['merge', 'merge no render passes'],
  'no-tighten': ['tighten', 'keep load and store ops'],
  'no-reduce': ['reduceFences', 'keep redundant fences'],
  'no-alias': ['alias', 'share no memory'],
  'no-split': ['split', 'split no barriers'],
  'no-batch': ['batch', 'batch no barriers'],
  'lend-imported': ['lendImported', 'let imported resources lend their memory while it is dead'],
  'alias-fences': ['aliasFences', 'let aliasing add fences'],
  'double-buffer': ['doubleBuffer', 'let the tiler target double-buffer what keeps frames from overlapping'],
};

const PASS_FLAGS: { readonly [name: string]: PassFlags } = {
  'never-cull': { neverCull: true },
  async: { queue: 'async' },
  graphics: { queue: 'graphics' },
  'high-priority': { priority: 'high' },
  'default-priority': { priority: 'default' },
};

const RESOURCE_FLAGS: { readonly [name: string]: ResourceFlags } = {
  imported: { imported: true },
  extracted: { extracted: true },
  untracked: { untracked: true },
};

export const COMPILE_FLAGS: Flags = {
  target: { value: CHOICES.target.join('|'), help: `what to compile for (default ${DEFAULT_OPTIONS.target})` },
  async: { value: CHOICES.async.join('|'), help: `how work gets to other queues (default ${DEFAULT_OPTIONS.async})` },
  ...Object.fromEntries(Object.entries(SWITCHES).map(([flag, [, help]]) => [flag, { help }])),
  placement: {
    value: CHOICES.placement.join('|'),
    help: `how resources are placed in heaps (default ${DEFAULT_OPTIONS.placement})`,
  },
  groups: { value: 'N', help: `recording groups (default ${DEFAULT_OPTIONS.recordingGroups})` },
  'pool-frames': { value: 'N', help: `size the pool to the last N frames (default ${DEFAULT_OPTIONS.poolFrames})` },
  pass: { value: 'LABEL=FLAG', help: `flag a pass: ${Object.keys(PASS_FLAGS).join(', ')}` },
  resource: { value: 'LABEL=FLAG', help: `flag a resource: ${Object.keys(RESOURCE_FLAGS).join(', ')}` },
  'force-cull': { value: 'LABEL', help: 'cull a pass although it is needed' },
};

export function compileOptions(args: Arguments, graph: Graph): CompileOptions {
  const turned = Object.entries(SWITCHES).filter(([flag]) => args.has(flag));
  return {
    ...DEFAULT_OPTIONS,
    ...Object.fromEntries(turned.map(([, [option]]) => [option, !DEFAULT_OPTIONS[option]])),
    target: args.choice('target', CHOICES.target) ?? DEFAULT_OPTIONS.target,
    async: args.choice('async', CHOICES.async) ?? DEFAULT_OPTIONS.async,
    placement: args.choice('placement', CHOICES.placement) ?? DEFAULT_OPTIONS.placement,
    recordingGroups: args.count('groups', 1, 1024) ?? DEFAULT_OPTIONS.recordingGroups,
    poolFrames: args.count('pool-frames', 1) ?? DEFAULT_OPTIONS.poolFrames,
    passFlags: assignments(args, 'pass', graph.passes, PASS_FLAGS),
    resourceFlags: assignments(args, 'resource', graph.resources, RESOURCE_FLAGS),
    forceCull: passesNamed(args, 'force-cull', graph),
  };
}

/** The passes, in all frames, that have the labels given with this flag. */
export function passesNamed(args: Arguments, flag: string, graph: Graph): PassId[] {
  return args.all(flag).flatMap((label) => labelled(graph.passes, 'pass', label));
}

interface Labelled {
  readonly id: number;
  readonly label: string;
}

function labelled(items: readonly Labelled[], noun: string, label: string): number[] {
  const ids = items.filter((item) => item.label === label).map(({ id }) => id);
  if (ids.length > 0) return ids;
  const labels = [...new Set(items.map((item) => item.label))];
  const near = labels.filter((other) => other.toLowerCase().includes(label.toLowerCase())).slice(0, 5);
  const hint =
    near.length > 0 ? `Near it: ${near.map((other) => `"${other}"`).join(', ')}.` : '`analyze --json` lists them.';
  throw new InputError(`No ${noun} has the label "${label}". ${hint}`);
}

function assignments<T>(
  args: Arguments,
  flag: 'pass' | 'resource',
  items: readonly Labelled[],
  known: { readonly [name: string]: T },
): { [id: number]: T } {
  const flags: { [id: number]: T } = {};
  for (const text of args.all(flag)) {
    const [, label = '', name = ''] = /^(.*)=(.*)$/s.exec(text) ?? [];
    if (!Object.hasOwn(known, name)) {
      throw new InputError(`--${flag} should be LABEL=FLAG, where FLAG is one of ${Object.keys(known).join(', ')}.`);
    }
    for (const id of labelled(items, flag, label)) flags[id] = { ...flags[id], ...known[name]! };
  }
  return flags;
}
