/** Joins render passes on the same attachments, and moves the work between them out of the way where it can go. */

import type { Edge, Graph, Pass } from '../graph/graph.ts';
import { quoted } from '../text.ts';
import type { Culling } from './cull.ts';
import { findVeto, haveSameTargets } from './merge-vetoes.ts';
import type { CompileOptions } from './options.ts';
import type { Decision } from './plan.ts';
import { firstOf, lastOf, type Step } from './schedule.ts';

/** Both keep the phase linear: a seam is checked against the whole run and all that stands in it. */
const MOST_STEPS_BETWEEN = 1024;
const LONGEST_RUN = 128;

export interface Merging {
  readonly steps: readonly Step[];
  readonly decisions: readonly Decision[];
}

export function merge(graph: Graph, live: Culling, options: CompileOptions): Merging {
  if (!options.merge) return { steps: live.passes.map((pass) => [pass]), decisions: [] };

  const incoming = graph.passes.map((): Edge[] => []);
  for (const edge of live.edges) incoming[edge.to]!.push(edge);
  const rooted = new Set(graph.roots.map(({ resource }) => resource));
  const steps: Pass[][] = [];
  const decisions: Decision[] = [];

  /** Adds `next` to `run`, or says why not. */
  function join(run: Pass[], next: Pass): string | undefined {
    const members = new Set(run.map(({ id }) => id));
    const edges = incoming[next.id]!.filter(({ from }) => members.has(from));
    const watched = next.attachments.some(
      ({ resource, resolve }) => rooted.has(resource) || rooted.has(resolve?.resource ?? -1),
    );
    const roots = watched ? graph.roots.filter(({ position }) => position > lastOf(run).id && position <= next.id) : [];
    const veto = findVeto(graph, { run, next, edges, roots });
    if (veto) return veto;
    if (run.length >= LONGEST_RUN) return `${LONGEST_RUN} passes are merged there already`;

    const at = steps.lastIndexOf(run);
    if (steps.length - at > MOST_STEPS_BETWEEN) return 'they are too far apart';
    const between = steps.slice(at + 1);
    if (between.length > 0 && !options.sort) return 'they are not neighbours, and sorting is off';

    // What depends on the run must follow it. The rest can go ahead of it.
    const waiting = new Set(members);
    const [ahead, behind]: [Pass[][], Pass[][]] = [[], []];
    for (const step of between) {
      const waits = step.some(({ id }) => incoming[id]!.some(({ from }) => waiting.has(from)));
      if (waits) for (const { id } of step) waiting.add(id);
      (waits ? behind : ahead).push(step);
    }
    const blocker = incoming[next.id]!.find(({ from }) => waiting.has(from) && !members.has(from));
    if (blocker) return `${quoted(graph.passes[blocker.from]!)} must run between them`;

    run.push(next);
    steps.splice(at, Infinity, ...ahead, run, ...behind);
    return undefined;
  }

  const latestOn = new Map<number, Pass[]>();
  for (const pass of live.passes) {
    const target = pass.kind === 'render' ? pass.attachments[0] : undefined;
    const key = target && target.start * graph.resources.length + target.resource;
    const run = key === undefined ? undefined : latestOn.get(key);
    if (run && firstOf(run).frame === pass.frame && haveSameTargets(lastOf(run), pass)) {
      const other = quoted(lastOf(run));
      const veto = join(run, pass);
      const reason = veto
        ? `stays apart from ${other}: ${veto}`
        : `merges with ${other}: it draws on in the same attachments`;
      decisions.push({ phase: 'merge', pass: pass.id, reason });
      if (!veto) continue;
    }
    const step = [pass];
    steps.push(step);
    if (key !== undefined) latestOn.set(key, step);
  }
  return { steps, decisions };
}
