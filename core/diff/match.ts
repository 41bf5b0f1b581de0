/** Finds each pass of one frame in another, where ids differ and labels may be missing or repeated. */

import { callsOf, commandOf, type Call } from '../graph/calls.ts';
import type { Pass } from '../graph/graph.ts';
import { Alignment } from './align.ts';
import type { Catalogue } from './descriptors.ts';
import type { Both } from './difference.ts';
import type { Side } from './side.ts';

/** Each trait is a number that is equal on both sides where the trait is. 0 means that the pass has none. */
export interface Candidate {
  readonly pass: Pass;
  readonly calls: readonly Call[];
  readonly op: string | undefined;
  readonly label: number;
  readonly shaders: number;
  /** The rest costs more, and most passes are matched without it. */
  readonly details: () => Details;
}

interface Details {
  /** The label without its digits, which often count frames or objects. */
  readonly stem: number;
  readonly groups: number;
  /** The call site without its lines, which any edit shifts. */
  readonly callers: number;
  readonly site: number;
  readonly targets: number;
  readonly targetLabels: number;
  /** Its place in the graph: what kinds of pass feed it. */
  readonly feeders: number;
  readonly data: number;
}

const SAMPLED_RANGES = 4;
const SAMPLED_BYTES = 256;

export const withoutDigits = (label: string) => label.replace(/\d+/g, '#');

function candidatesOf(catalogue: Catalogue, side: Side, passes: readonly Pass[]): Candidate[] {
  const { capture, graph } = side;
  const number = (text: string) => (text ? catalogue.number(text) : 0);
  const byPass = new Map<Pass, Candidate>();

  function detailsOf(pass: Pass): Details {
    const frames = capture.sites[pass.site ?? -1]?.slice(0, 4).map((frame) => frame.original ?? frame) ?? [];
    const targets = pass.accesses
      .filter(({ mode }) => mode !== 'read')
      .map(({ resource }) => graph.resources[resource]!);
    const reads = pass.accesses.filter(({ mode }) => mode === 'read' || mode === 'readWrite');
    const feeders = new Set<string>();
    for (const read of reads) {
      if (read.usage === 'uniform') continue;
      for (const { writer } of side.sources(pass.id, read)) {
        const feeder = writer && byPass.get(writer);
        if (feeder) feeders.add(`${feeder.label} ${feeder.shaders}`);
      }
    }
    let data = 0;
    for (const { resource, start, end } of reads.filter(({ usage }) => usage === 'uniform').slice(0, SAMPLED_RANGES)) {
      const bytes = side.hostBytes(pass.id, { resource, start, end: Math.min(end, start + SAMPLED_BYTES) });
      for (const byte of bytes ?? []) data = Math.imul(data ^ byte, 16777619) + 1;
    }
    return {
      stem: pass.generatedLabel ? 0 : number(withoutDigits(pass.label)),
      groups: number(pass.groups.join('\n')),
      callers: number(frames.map(({ functionName }) => functionName).join()),
      site: number(frames.map(({ line, column }) => `${line}:${column}`).join()),
      targets: number(targets.map(({ texture, bytes }) => `${texture?.format} ${bytes}`).join()),
      targetLabels: number(
        targets.map(({ label, generatedLabel, canvas }) => (generatedLabel && !canvas ? '' : label)).join(''),
      ),
      feeders: number([...feeders].sort().join()),
      data,
    };
  }

  return passes.map((pass) => {
    const calls = callsOf(capture, pass);
    const shaders = new Set<number>();
    for (const { pipeline } of calls) shaders.add(catalogue.shadersOf(side, pipeline));
    let details: Details | undefined;
    const candidate = {
      pass,
      calls,
      op: commandOf(capture, pass)?.op,
      label: pass.generatedLabel ? 0 : number(pass.label),
      shaders: shaders.size === 1 ? [...shaders][0]! : number([...shaders].sort((a, b) => a - b).join(' ')),
      details: () => (details ??= detailsOf(pass)),
    };
    byPass.set(pass, candidate);
    return candidate;
  });
}

/** 0 where the two cannot be the same pass. */
function likeness(a: Candidate, b: Candidate): number {
  if (a.op !== b.op) return 0;
  const [x, y] = [a.details(), b.details()];
  const shared = (trait: keyof Details) => Number(x[trait] === y[trait] && x[trait] !== 0);
  const shaders = a.shaders === b.shaders;
  const named = a.label !== 0 && a.label === b.label;
  if (a.label && b.label && !named) {
    // The page calls them different things, so it takes much to say that they are one.
    const renamed = x.targetLabels === y.targetLabels && x.feeders === y.feeders && x.data === y.data;
    const targets = x.targets === y.targets;
    if (shared('stem') ? !shaders && !targets : !(shaders && targets && renamed)) return 0;
  } else if (!named && !(shaders && a.shaders !== 0)) {
    if (x.targets !== y.targets && !shared('targetLabels') && !shared('site')) return 0;
  }
  const context =
    2 * shared('stem') + shared('groups') + shared('callers') + shared('targetLabels') + shared('feeders');
  return (
    1 +
    12 * Number(named) +
    6 * Number(shaders) +
    3 * shared('targets') +
    3 * shared('site') +
    2 * shared('data') +
    context
  );
}

/** Uploads are not matched: they show as the values that their readers find. */
export function matchPasses(catalogue: Catalogue, passes: Both<readonly Pass[]>): Alignment<Candidate> {
  const [a, b] = (['a', 'b'] as const).map((side) => candidatesOf(catalogue, catalogue.sides[side], passes[side]));
  const label = (item: Candidate) => (item.label ? `${item.op} ${item.label}` : undefined);
  const shape = (item: Candidate) => `${item.op} ${item.label} ${item.shaders} ${item.details().targets}`;
  const whole = (item: Candidate) => {
    const { data, groups, callers } = item.details();
    return `${shape(item)} ${data} ${groups} ${callers}`;
  };
  return new Alignment(a!, b!)
    .unique(label)
    .unique(shape)
    .unique(whole)
    .ends((x, y) => whole(x) === whole(y) && x.details().site === y.details().site)
    .best(likeness)
    .inTurn(shape)
    .inTurn(label);
}
