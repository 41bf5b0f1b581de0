/** Concludes a diff from the structure of two captures and, where there was one, from their replay. */

import type { Plan } from '../compiler/plan.ts';
import type { Pass } from '../graph/graph.ts';
import type { Verdict } from '../results/verification.ts';
import { plural } from '../text.ts';
import type { Both, Change, ChangedPass, Diff, PassEntry } from './difference.ts';
import { compareFigures } from './figures.ts';
import { foldDivergences, imagesOf, passKeys, type Mismatches } from './fold.ts';
import { withoutDigits } from './match.ts';
import type { PassPair } from './pair.ts';
import { compareStructure, type Structure, type Subject } from './structure.ts';

export interface DiffOptions {
  /** One frame of each side. Where absent, all the frames that both have, index by index. */
  readonly frames?: readonly [a: number, b: number];
  readonly plans?: Both<Plan>;
}

export interface Evidence {
  /** Null where the replay failed. */
  readonly mismatches: Mismatches | null;
  readonly tolerance: number;
  readonly notes: readonly string[];
  readonly times: Diff['times'];
}

/** Compares structure, and the values that the page supplied. It needs no GPU, and finds no divergence. */
export function diffCaptures(a: Subject, b: Subject, { frames, plans }: DiffOptions = {}): Diff {
  return conclude(compareStructure(a, b, frames), plans);
}

/** Keeps one entry for a pass, however many frames it recurs in. */
function overFrames<T extends PassEntry>(
  found: readonly (readonly [key: string, entry: T])[],
  merge = (first: T, _next: T) => first,
): T[] {
  const entries = new Map<string, T>();
  for (const [key, entry] of found) {
    const first = entries.get(key);
    entries.set(key, first ? { ...merge(first, entry), frames: [...first.frames, ...entry.frames] } : entry);
  }
  return [...entries.values()];
}

/** A value that moves from frame to frame is told once. */
function mergeChanges(first: ChangedPass, next: ChangedPass): ChangedPass {
  const topic = ({ kind, text }: Change) =>
    kind === 'value' ? /^[^`(]*(`[^`]*`)?/.exec(text)![0] : withoutDigits(text);
  const told = new Set(first.changes.map(topic));
  const changes = [...first.changes, ...next.changes.filter((change) => !told.has(topic(change)))];
  return { ...first, changes, what: changes.map(({ text }) => text) };
}

export function conclude(structure: Structure, plans: Both<Plan> | undefined, evidence?: Evidence): Diff {
  const { sides, frames } = structure;
  const mismatches = evidence?.mismatches;
  const folded = mismatches ? foldDivergences(structure, mismatches) : undefined;
  const keys = { a: passKeys(sides.a), b: passKeys(sides.b) };

  const lone = (list: 'added' | 'removed', side: 'a' | 'b') =>
    overFrames(
      frames.flatMap((pair, frame) =>
        pair[list].map(
          (pass: Pass) =>
            [keys[side](pass), { label: pass.label, frames: [frame], a: null, b: null, [side]: pass.id }] as const,
        ),
      ),
    );
  const changesOf = (pair: PassPair): Change[] => {
    const uploaded = pair.inputs.filter(
      (input) => !input.kept && sides.b.isUpload(input.writers.b) && mismatches?.has(input),
    );
    const names = new Set(uploaded.map(({ b }) => sides.b.graph.resources[b.resource]!.label));
    return [
      ...pair.changes,
      ...[...names].map((name): Change => ({ kind: 'value', text: `\`${name}\` is uploaded with other contents` })),
    ];
  };
  const counts = (pair: PassPair, { kind }: Change) => kind !== 'value' || !folded || folded.diverged.has(pair);
  const changedPasses = (counting: boolean) =>
    overFrames(
      frames.flatMap(({ pairs }, frame) =>
        pairs.flatMap((pair) => {
          if (pair.changes.length === 0 && !mismatches) return [];
          const changes = changesOf(pair).filter((change) => counts(pair, change) === counting);
          if (changes.length === 0) return [];
          const entry = {
            label: pair.b.label,
            what: changes.map(({ text }) => text),
            changes,
            frames: [frame],
            a: pair.a.id,
            b: pair.b.id,
          };
          return [[keys.b(pair.b), entry] as const];
        }),
      ),
      mergeChanges,
    );

  const [addedPasses, removedPasses, changed] = [lone('added', 'b'), lone('removed', 'a'), changedPasses(true)];
  const divergences = folded?.divergences ?? [];
  const unstable = folded?.unstable ?? [];
  const gaps = [...new Set([sides.a, sides.b].flatMap(({ capture }) => capture.gaps.map(({ reason }) => reason)))];
  const differs = addedPasses.length + removedPasses.length + changed.length + divergences.length > 0;
  const incomplete = gaps.length > 0 || mismatches === null;
  const verdict: Verdict = differs
    ? 'different'
    : unstable.length > 0
      ? 'unstable'
      : incomplete
        ? 'incomplete'
        : 'identical';

  const diff = {
    added: addedPasses.map(({ label }) => label),
    removed: removedPasses.map(({ label }) => label),
    changed,
    firstDivergence: divergences[0] ?? null,
    differs,
    verdict,
    notes: [...(evidence?.notes ?? []), ...gaps, ...structure.notes],
    frames: frames.map(({ a, b }) => ({ a, b })),
    tolerance: evidence?.tolerance ?? 0,
    replayed: Boolean(mismatches),
    matchedPasses: frames.reduce((sum, { pairs }) => sum + pairs.length, 0),
    addedPasses,
    removedPasses,
    moved: changed.filter(({ changes }) => changes.some(({ kind }) => kind === 'order')).map(({ label }) => label),
    harmless: changedPasses(false),
    divergences,
    unstable,
    outputs: !mismatches
      ? []
      : frames.flatMap(({ shown }, frame) =>
          shown.map((output) => {
            const { status, extent, unit } = mismatches.get(output) ?? {};
            const name = sides.b.graph.resources[output.b.resource]!.label;
            return {
              name,
              frame,
              differs: status === 'different',
              ...(extent && { extent }),
              ...imagesOf(sides, output, unit),
            };
          }),
        ),
    figures: compareFigures(structure, plans),
    times: evidence?.times ?? null,
  };
  return { ...diff, summary: summarize(diff) };
}

function summarize(diff: Omit<Diff, 'summary'>): string {
  const { verdict, firstDivergence, added, removed, changed, tolerance } = diff;
  if (verdict === 'unstable')
    return `${diff.unstable[0]!.label} gives other results on each replay, so its output cannot be compared.`;
  if (verdict === 'incomplete') return `No difference was found, but not all could be compared. ${diff.notes[0]}`;
  const within = tolerance > 0 ? ` beyond the tolerance of ${tolerance}` : '';
  if (verdict === 'identical')
    return `No differences${within} in ${plural(diff.matchedPasses, 'pass')} over ${plural(diff.frames.length, 'frame')}.`;
  if (firstDivergence) {
    const [cause, ...others] = firstDivergence.causes;
    return `${cause} in ${firstDivergence.label}${others.length > 0 ? `, and ${plural(others.length, 'more cause')}` : ''}`;
  }
  const counts = Object.entries({ added, removed, changed }).filter(([, list]) => list.length > 0);
  const told = counts.map(([verb, list]) => `${plural(list.length, 'pass')} ${verb}`).join(', ');
  return `${told}.${diff.replayed && diff.unstable.length === 0 ? ` No output that both sides have differs${within}.` : ''}`;
}
