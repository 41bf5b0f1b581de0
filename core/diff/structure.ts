/** The half of a diff that needs no GPU: matched passes, their changes, and what a replay should compare. */

import type { Capture } from '../capture/capture.ts';
import { InputError } from '../errors.ts';
import type { Graph, Pass, Root } from '../graph/graph.ts';
import { rootWriters } from '../graph/link.ts';
import { plural } from '../text.ts';
import { comparePasses } from './changes.ts';
import { Catalogue } from './descriptors.ts';
import { quote, type Both } from './difference.ts';
import { matchPasses } from './match.ts';
import type { Paired, PassPair } from './pair.ts';
import { Side } from './side.ts';

export interface Subject {
  readonly capture: Capture;
  readonly graph: Graph;
}

/** A canvas or a readback, with the last pass to write it on each side. */
export interface Shown extends Paired {
  readonly writers: Both<Pass | undefined>;
}

export interface FramePair extends Both<number> {
  /** In the order of `b`. */
  readonly pairs: readonly PassPair[];
  readonly added: readonly Pass[];
  readonly removed: readonly Pass[];
  readonly shown: readonly Shown[];
}

export interface Structure {
  readonly sides: Both<Side>;
  readonly frames: readonly FramePair[];
  readonly notes: readonly string[];
}

/** Without `chosen`, each frame of `a` is compared with the frame of `b` that has the same index. */
export function compareStructure(a: Subject, b: Subject, chosen?: readonly [a: number, b: number]): Structure {
  const sides = { a: new Side(a.capture, a.graph), b: new Side(b.capture, b.graph) };
  const counts = [a.graph.frames, b.graph.frames] as const;
  for (const [side, frame] of (chosen ?? [0, 0]).entries()) {
    if (Number.isInteger(frame) && frame >= 0 && frame < counts[side]!) continue;
    throw new InputError(
      `There is no frame ${frame}: the capture has ${plural(counts[side]!, 'frame')}, counted from 0.`,
    );
  }
  const shared = Math.min(...counts);
  const indices = chosen ? [chosen] : Array.from({ length: shared }, (_, frame) => [frame, frame] as const);
  const uneven = !chosen && counts[0] !== counts[1];
  const notes = uneven
    ? [
        `The captures have ${counts.join(' and ')} frames, so only the first ${plural(shared, 'frame')} can be compared.`,
      ]
    : [];

  const catalogue = new Catalogue(sides);
  const compared = new WeakMap();
  const [inA, inB] = [byFrame(sides.a), byFrame(sides.b)];
  const frames = indices.map(([before, after]): FramePair => {
    const match = matchPasses(catalogue, { a: inA[before]!.passes, b: inB[after]!.passes });
    const matched = match.b.flatMap((candidate, index) => {
      const partner = match.a[match.inA[index]!];
      return partner ? [{ a: partner, b: candidate, index }] : [];
    });
    const partners = { a: new Map<Pass, Pass>(), b: new Map<Pass, Pass>() };
    for (const { a: old, b: now } of matched) {
      partners.a.set(old.pass, now.pass);
      partners.b.set(now.pass, old.pass);
    }
    const moved = match.moved();
    const pairs = matched.map(({ a: old, b: now, index }) => {
      const pair = comparePasses({ sides, partners, compared }, catalogue, old, now);
      const place = (previous: Pass | undefined) => (previous ? `after ${quote(previous.label)}` : 'first');
      if (moved.has(index)) {
        const [from, to] = [place(match.a[match.inA[index]! - 1]?.pass), place(match.b[index - 1]?.pass)];
        pair.changes.unshift({ kind: 'order', text: `moved: it now runs ${to}, and ran ${from}` });
      }
      return pair;
    });
    const [removed, added] = match.left();
    return {
      a: before,
      b: after,
      pairs,
      added: added.map((index) => match.b[index]!.pass),
      removed: removed.map((index) => match.a[index]!.pass),
      shown: pairOutputs(inA[before]!.shown, inB[after]!.shown),
    };
  });
  return { sides, frames, notes };
}

interface Output {
  readonly root: Root;
  readonly writer: Pass | undefined;
}

function byFrame(side: Side): { passes: Pass[]; shown: Output[] }[] {
  const { frames, passes, roots } = side.graph;
  const lists = Array.from({ length: frames }, () => ({ passes: [] as Pass[], shown: [] as Output[] }));
  for (const pass of passes) if (!side.isUpload(pass)) lists[pass.frame]!.passes.push(pass);
  const shown = roots.filter(({ kind }) => kind === 'canvas' || kind === 'readback');
  const resources = new Set(shown.map(({ resource }) => resource));
  const writing = passes.filter(({ accesses }) => accesses.some(({ resource }) => resources.has(resource)));
  for (const [index, writers] of rootWriters(writing, shown).entries()) {
    const writer = passes[writers.at(-1) ?? -1];
    // A readback may come frames after the copy that it looks at, and that delay varies.
    lists[(writer ?? shown[index]!).frame]!.shown.push({ root: shown[index]!, writer });
  }
  return lists;
}

function pairOutputs(a: readonly Output[], b: readonly Output[]): Shown[] {
  return (['canvas', 'readback'] as const).flatMap((kind) => {
    const [before, after] = [a, b].map((outputs) => outputs.filter(({ root, writer }) => root.kind === kind && writer));
    return after!.slice(0, before!.length).map((output, index) => ({
      a: before![index]!.root,
      b: output.root,
      writers: { a: before![index]!.writer, b: output.writer },
    }));
  });
}
