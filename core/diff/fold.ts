/** Turns what a replay found into a few causes, with all that follows from each folded under it. */

import type { Pass } from '../graph/graph.ts';
import { subresourceAt } from '../graph/subresources.ts';
import {
  quote,
  type Both,
  type Change,
  type DifferingOutput,
  type Divergence,
  type Extent,
  type ImageAddress,
} from './difference.ts';
import { withoutDigits } from './match.ts';
import type { Input, Paired, PassPair, Probe } from './pair.ts';
import type { Side } from './side.ts';
import type { Structure } from './structure.ts';

export interface Mismatch {
  /** `unstable`: two replays of one side do not agree on it either. */
  readonly status: 'different' | 'tolerated' | 'unstable';
  readonly extent?: Extent;
  /** How many subresources into the span the first difference lies. */
  readonly unit?: number;
}

/** Has an entry for each paired span that is not equal. */
export type Mismatches = ReadonlyMap<Paired, Mismatch>;

export interface Folded {
  readonly divergences: readonly Divergence[];
  readonly unstable: readonly DifferingOutput[];
  /** The pairs with an output that differs, or that may. */
  readonly diverged: ReadonlySet<PassPair>;
}

export function imagesOf(sides: Both<Side>, paired: Paired, unit = 0): { images?: Both<ImageAddress> } {
  const address = ({ graph }: Side, { resource, start, position }: Probe) => {
    const { texture } = graph.resources[resource]!;
    return (
      texture && {
        resource,
        afterPass: position > 0 ? position - 1 : undefined,
        ...subresourceAt(texture, start + unit),
      }
    );
  };
  const [a, b] = [address(sides.a, paired.a), address(sides.b, paired.b)];
  return a && b ? { images: { a, b } } : {};
}

/** Gives a pass the same key in every frame, though its label may count frames or name a target that swaps. */
export function passKeys({ graph }: Side): (pass: Pass) => string {
  let keys: string[] | undefined;
  const counts = new Map<string, number>();
  const keyOf = ({ frame, label: whole, generatedLabel }: Pass) => {
    const label = withoutDigits(generatedLabel ? whole.replace(/ →.*| #\d+.*/s, '') : whole);
    const nth = counts.get(`${frame} ${label}`) ?? 0;
    counts.set(`${frame} ${label}`, nth + 1);
    return `${nth} ${label}`;
  };
  return ({ id }) => (keys ??= graph.passes.map(keyOf))[id]!;
}

type Growing<T> = T & { readonly frames: number[] };
type Cause = Growing<Divergence> & { readonly consequences: DifferingOutput[] };

const isCause = ({ kind }: Change) => kind !== 'label' && kind !== 'order';

export function foldDivergences({ sides, frames }: Structure, mismatches: Mismatches): Folded {
  const keyOf = passKeys(sides.b);
  const divergences: Cause[] = [];
  const unstable = new Map<string, DifferingOutput>();
  const diverged = new Set<PassPair>();
  /** The entry of each pass that has been listed, so that later frames add no second one. */
  const listed = new Map<string, { readonly entry: Growing<DifferingOutput>; readonly cause: Cause }>();
  const causeOf = new Map<Pass | undefined, Cause>();
  const shaky = new Set<Pass | undefined>();
  const labelOf = ({ b }: Paired) => sides.b.graph.resources[b.resource]!.label;
  const has = (status: Mismatch['status']) => (paired: Paired) => mismatches.get(paired)?.status === status;

  function entryOf(
    passes: Both<Pass | undefined>,
    label: string,
    output: Paired,
    frame: number,
  ): Growing<DifferingOutput> {
    const { extent, unit } = mismatches.get(output)!;
    const ids = { a: passes.a?.id ?? null, b: passes.b?.id ?? null };
    return {
      label,
      resource: labelOf(output),
      frames: [frame],
      ...ids,
      ...(extent && { extent }),
      ...imagesOf(sides, output, unit),
    };
  }

  function describeInput(input: Input, pair: PassPair): string {
    if (input.rerouted) return input.rerouted;
    const name = quote(labelOf(input));
    const writer = input.writers.b;
    const example = mismatches.get(input)?.extent?.examples?.[0];
    const detail = example ? `: ${example}` : '';
    if (sides.b.isUpload(writer)) return `${name} is uploaded with other contents${detail}`;
    if (writer?.frame === pair.b.frame) return `${name} from ${quote(writer.label)} differs${detail}`;
    const maker = writer ?? sides.b.makerOf(input.b.resource);
    return `${name} differs as ${maker ? `${quote(maker.label)} left it in an earlier frame` : 'the frame starts'}${detail}`;
  }

  /** Lists a pass under `parent`, or else as a cause of its own. Gives the cause that it belongs to. */
  function list(
    key: string,
    entry: Growing<DifferingOutput>,
    parent: Cause | undefined,
    causes: readonly string[],
  ): Cause {
    const known = listed.get(key);
    if (known && (parent || known.entry === known.cause)) {
      known.entry.frames.push(entry.frames[0]!);
      return known.cause;
    }
    const cause = parent ?? { ...entry, causes, consequences: [] };
    if (parent) parent.consequences.push(entry);
    else divergences.push(cause);
    listed.set(key, { entry: parent ? entry : cause, cause });
    return cause;
  }

  for (const [frame, { pairs, shown, added, removed }] of frames.entries()) {
    for (const pair of pairs) {
      const output = pair.outputs.find(has('different')) ?? pair.outputs.find(has('unstable'));
      if (!output) continue;
      const differing = pair.inputs.filter((input) => mismatches.has(input));
      const own = pair.changes.filter(isCause).map(({ text }) => text);
      // A copy has no type to measure an error by, so it is as tolerable as what it copies.
      if (pair.b.kind === 'copy' && own.length === 0 && differing.length > 0 && differing.every(has('tolerated')))
        continue;
      diverged.add(pair);
      const entry = entryOf(pair, pair.b.label, output, frame);
      const upstream = differing.map(({ writers }) => causeOf.get(writers.b)).find(Boolean);
      const inheritsRace = !upstream && own.length === 0 && differing.some(({ writers }) => shaky.has(writers.b));
      if (has('unstable')(output) || inheritsRace) {
        shaky.add(pair.b);
        if (!unstable.has(keyOf(pair.b))) unstable.set(keyOf(pair.b), entry);
        continue;
      }
      const read = differing.filter(({ kept }) => !kept);
      const fresh = read.filter(({ rerouted, writers }) => rerouted ?? sides.b.isUpload(writers.b));
      const inputs = (read.length > 0 || own.length > 0 ? read : differing).map((input) => describeInput(input, pair));
      const causes = [...new Set([...own, ...inputs])];
      if (causes.length === 0) causes.push('no input or state was found to differ');
      causeOf.set(pair.b, list(keyOf(pair.b), entry, own.length + fresh.length > 0 ? undefined : upstream, causes));
    }

    // No matched pass sees what an added or removed pass does last to an output.
    for (const output of shown.filter(has('different'))) {
      const { a, b } = output.writers as Both<Pass>;
      if (pairs.some((pair) => pair.a === a && pair.b === b && pair.outputs.length > 0)) continue;
      const cause = added.includes(b)
        ? 'the pass was added'
        : removed.includes(a)
          ? 'the pass was removed'
          : sides.b.isUpload(b)
            ? 'it uploads other contents'
            : `it writes this output last, where ${quote(a.label)} did`;
      const blamed = removed.includes(a) && !added.includes(b) ? { a, b: undefined } : { a: undefined, b };
      const { label } = (blamed.a ?? blamed.b)!;
      list(`output ${withoutDigits(label)}`, entryOf(blamed, label, output, frame), undefined, [cause]);
    }
  }
  return { divergences, unstable: [...unstable.values()], diverged };
}
