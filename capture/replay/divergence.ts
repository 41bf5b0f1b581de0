/** Replays both sides of a diff, and finds the passes whose outputs differ. */

import type { Capture } from '../../core/capture/capture.ts';
import { compile } from '../../core/compiler/compile.ts';
import type { CompileOptions } from '../../core/compiler/options.ts';
import { conclude, type DiffOptions, type Evidence } from '../../core/diff/diff.ts';
import type { Both, Diff } from '../../core/diff/difference.ts';
import type { Mismatch } from '../../core/diff/fold.ts';
import { measure } from '../../core/diff/measure.ts';
import type { Paired } from '../../core/diff/pair.ts';
import { compareStructure, type Structure } from '../../core/diff/structure.ts';
import { InputError } from '../../core/errors.ts';
import { reconstruct } from '../../core/graph/reconstruct.ts';
import type { Task } from '../../core/task.ts';
import { Playhead, ReplayFailure, type Replayed } from './diff-probes.ts';
import { markQueries } from './queries.ts';
import { openReplay, type Replay } from './replay.ts';
import { timePasses, withinNoise } from './timing.ts';

export interface CompareOptions extends Pick<DiffOptions, 'frames'> {
  /** The largest error in a channel or a value that is no difference. Normalised formats span 0 to 1. */
  readonly tolerance?: number;
  /** Also measures each pass's time on both sides. */
  readonly times?: boolean;
  /** For the plans whose figures are compared. */
  readonly compile?: Partial<CompileOptions>;
}

/** With no tolerance a hash decides, and only this many differences are read back to be measured. */
const MEASURED_DIFFERENCES = 48;
const SIDES = ['a', 'b'] as const;

/** For two frames of one capture, give it twice, with `frames`. */
export async function compareCaptures(
  a: Capture,
  b: Capture,
  options: CompareOptions = {},
  task: Task = {},
): Promise<Diff> {
  const opened: Replay[] = [];
  const open = async (capture: Capture): Promise<Replayed> => {
    const graph = reconstruct(capture);
    opened.push(await openReplay(capture, task));
    return { graph, replay: opened.at(-1)! };
  };
  try {
    const before = await open(a);
    return await compareReplays({ a: before, b: a === b ? before : await open(b) }, options, task);
  } finally {
    for (const replay of opened) replay.close();
  }
}

export async function compareReplays(
  sides: Both<Replayed>,
  options: CompareOptions = {},
  task: Task = {},
): Promise<Diff> {
  const { tolerance = 0 } = options;
  if (!(tolerance >= 0 && tolerance < Infinity))
    throw new InputError(`The tolerance should be 0 or more, not ${tolerance}.`);
  const [a, b] = SIDES.map((side) => ({ capture: sides[side].replay.capture, graph: sides[side].graph }));
  const structure = compareStructure(a!, b!, options.frames);
  const plans = { a: compile(a!.graph, options.compile), b: compile(b!.graph, options.compile) };
  const notes = SIDES.some((side) => !sides[side].replay.sameAdapter)
    ? [
        'A capture was recorded on another adapter. Both were replayed on this one, so what the adapter changes does not show.',
      ]
    : [];

  const playheads = { a: new Playhead(sides.a), b: new Playhead(sides.b) };
  let mismatches: Evidence['mismatches'] = null;
  try {
    mismatches = await findMismatches(playheads, comparable(structure, notes), tolerance, task);
  } catch (error) {
    if (!(error instanceof ReplayFailure)) throw error;
    notes.unshift(`The outputs were not compared, since a replay failed: ${error.message}`);
  } finally {
    for (const side of SIDES) playheads[side].close();
  }
  const times = options.times && mismatches ? await compareTimes(sides, structure, task) : null;
  return conclude(structure, plans, { mismatches, tolerance, notes, times });
}

/** All the paired spans, in the order of `b`, apart from those that hold query results. */
function comparable({ frames, sides }: Structure, notes: string[]): Paired[] {
  const all = frames
    .flatMap(({ pairs, shown }) => [...pairs.flatMap(({ inputs, outputs }) => [...inputs, ...outputs]), ...shown])
    .sort((x, y) => x.b.position - y.b.position);
  const marks = SIDES.map((side) => {
    const roots = all.map((paired) => ({ ...paired[side], kind: 'pinned' as const, frame: 0 }));
    return markQueries(sides[side].capture, sides[side].graph, roots);
  });
  const kept = all.filter((_, index) => marks.every((side) => side[index]!.length === 0));
  if (kept.length < all.length) notes.push('Query results, and what is computed from timestamps, were not compared.');
  return kept;
}

async function findMismatches(playheads: Both<Playhead>, all: readonly Paired[], tolerance: number, task: Task) {
  const digests = (side: 'a' | 'b', list: readonly Paired[]) =>
    playheads[side].digests(
      list.map((paired) => paired[side]),
      task,
    );
  const first = { a: await digests('a', all), b: await digests('b', all) };
  const unequal = all.filter(({ a, b }) => first.a.get(a) !== first.b.get(b));
  // The control: a race would otherwise pass for a change.
  const again = { a: await digests('a', unequal), b: await digests('b', unequal) };

  const mismatches = new Map<Paired, Mismatch>();
  /** Equal hashes mean equal contents, so an input takes the measure of the output that it was. */
  const measured = new Map<string, Mismatch | null>();
  for (const [done, paired] of unequal.entries()) {
    task.signal?.throwIfAborted();
    task.onProgress?.({ stage: 'Measuring differences', done, total: unequal.length });
    const key = `${first.a.get(paired.a)} ${first.b.get(paired.b)}`;
    if (!measured.has(key) && (tolerance > 0 || measured.size < MEASURED_DIFFERENCES || 'kind' in paired.b)) {
      const contents = { a: await playheads.a.read(paired.a), b: await playheads.b.read(paired.b) };
      measured.set(key, measure(contents, paired.variable, tolerance));
    }
    const mismatch = measured.has(key) ? measured.get(key) : { status: 'different' as const };
    const stable = SIDES.every((side) => first[side].get(paired[side]) === again[side].get(paired[side]));
    if (!stable && mismatch?.status !== 'tolerated') mismatches.set(paired, { ...mismatch, status: 'unstable' });
    else if (mismatch) mismatches.set(paired, mismatch);
  }
  return mismatches;
}

async function compareTimes(sides: Both<Replayed>, { frames }: Structure, task: Task): Promise<Diff['times']> {
  const before = await timePasses(sides.a.replay, sides.a.graph, task);
  const after = sides.a.replay === sides.b.replay ? before : await timePasses(sides.b.replay, sides.b.graph, task);
  if (before.clock !== after.clock) return null;
  const passes = frames.at(-1)!.pairs.flatMap((pair) => {
    const [a, b] = [before.passes[pair.a.id], after.passes[pair.b.id]];
    return a && b ? [{ label: pair.b.label, pass: pair.b.id, a, b, withinNoise: withinNoise(a, b) }] : [];
  });
  const shift = ({ a, b }: (typeof passes)[number]) => Math.abs(b.median - a.median);
  return { clock: after.clock, passes: passes.sort((x, y) => shift(y) - shift(x)) };
}
