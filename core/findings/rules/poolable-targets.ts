import { findObject } from '../../capture/lookup.ts';
import { TextureUsage } from '../../capture/usage.ts';
import { compatibilityKey } from '../../compiler/pool.ts';
import type { Access, Pass, PassId, Resource, Span } from '../../graph/graph.ts';
import { without } from '../../graph/spans.ts';
import { groupBy } from '../../groups.ts';
import { quoted, quotedList } from '../../text.ts';
import type { Evidence } from '../evidence/evidence.ts';
import type { Rule } from '../rule.ts';

interface Candidate {
  readonly resource: Resource;
  /** By frame, its first and last pass. To be bound counts, since a pass must not bind its own target. */
  readonly lifetimes: Map<number, { first: PassId; last: PassId }>;
}

/** A replay may have shown that a storage write covers its target. Only the window's graph knows that. */
function isProvenFull({ graph, seen }: Evidence, pass: Pass, { resource, start, end, mode }: Access): boolean {
  const proven = graph.passes[seen.twinsOf(pass)[0]!.id]?.accesses.filter((each) => each.mode === 'overwrite');
  return (
    mode === 'write' &&
    Boolean(proven?.some((each) => each.resource === resource && each.start === start && each.end === end))
  );
}

/** Whether each frame overwrites all that it goes on to use, so that it cannot tell what the texture held before. */
function startsAfresh(evidence: Evidence, { id }: Resource): boolean {
  let frame = -1;
  let written: Span[] = [];
  for (const { pass, access } of evidence.seen.usesOf(id)) {
    // An upload takes effect ahead of every pass of its submit, whatever the order of the calls.
    if (!pass || pass.kind === 'upload') return false;
    if (pass.frame !== frame) [frame, written] = [pass.frame, []];
    const fresh = written.reduce(without, [access as Span]);
    if (fresh.length > 0 && access.mode !== 'overwrite' && !isProvenFull(evidence, pass, access)) return false;
    written.push(...fresh);
  }
  return true;
}

function findCandidates(evidence: Evidence): Candidate[] {
  const { capture, graph, window, seen } = evidence;
  const ops = seen.capture?.frames.flatMap((frame) => frame.ops) ?? [];
  const destroyed = new Set(ops.flatMap((op) => (op.op === 'destroy' ? op.object : [])));
  const candidates = new Map<number, Candidate>();
  for (const resource of graph.resources) {
    const { id, texture, transient, flags, usage, object = -1 } = resource;
    if (!texture || !transient || flags?.untracked || usage & TextureUsage.TRANSIENT_ATTACHMENT) continue;
    if (destroyed.has(object) || (capture && (findObject(capture, object)?.createdIn ?? 0) > 0)) continue;
    const uses = window.usesOf(id);
    if (uses.some(({ pass }) => !pass) || !uses.some(({ at }) => window.isLive(at))) continue;
    if (startsAfresh(evidence, resource)) candidates.set(id, { resource, lifetimes: new Map() });
  }
  for (const { id, frame, accesses, boundOnly } of seen.graph.passes) {
    for (const { resource } of [...accesses, ...boundOnly]) {
      const lifetimes = candidates.get(resource)?.lifetimes;
      lifetimes?.set(frame, { first: lifetimes.get(frame)?.first ?? id, last: id });
    }
  }
  // One that sits out some frames may be waiting for an event, and its lifetime then is not known.
  const busyFrames = new Set([...candidates.values()].flatMap(({ lifetimes }) => [...lifetimes.keys()])).size;
  return [...candidates.values()].filter(({ lifetimes }) => lifetimes.size === busyFrames);
}

function meet(a: Candidate, b: Candidate): boolean {
  for (const [frame, mine] of a.lifetimes) {
    const theirs = b.lifetimes.get(frame)!;
    if (mine.first <= theirs.last && theirs.first <= mine.last) return true;
  }
  return false;
}

function firstLifetime({ lifetimes }: Candidate) {
  return lifetimes.values().next().value!;
}

function intoPools(candidates: readonly Candidate[]): Candidate[][] {
  const pools: Candidate[][] = [];
  for (const candidate of candidates.toSorted((a, b) => firstLifetime(a).first - firstLifetime(b).first)) {
    const pool = pools.find((members) => members.findLast((member) => meet(member, candidate)) === undefined);
    if (pool) pool.push(candidate);
    else pools.push([candidate]);
  }
  return pools.filter(({ length }) => length > 1);
}

export const poolableTargets: Rule = {
  name: 'poolable-targets',
  title: 'Targets that could be one',
  severity: 'advice',
  *find(evidence) {
    const { capture, graph, seen, complete } = evidence;
    if (!complete) return;
    const compatible = groupBy(findCandidates(evidence), ({ resource }) => compatibilityKey(resource));
    for (const pool of [...compatible.values()].flatMap(intoPools)) {
      const resources = pool.map(({ resource }) => resource);
      const [first, ...rest] = resources as [Resource, Resource, ...Resource[]];
      const [kept, ...spared] = resources.map(({ object = -1 }) => object).sort((a, b) => a - b);
      const [handover, takeover] = [firstLifetime(pool[0]!).last, firstLifetime(pool[1]!).first];
      const nameAt = (id: PassId) => quoted(seen.graph.passes[id]!);
      yield {
        subject: quotedList(resources),
        at: {
          site: capture ? findObject(capture, rest[0].object!)?.site : undefined,
          what: `${quoted(rest[0])} is created`,
        },
        passes: [handover, takeover],
        resources: resources.map(({ id }) => id),
        message:
          `${quotedList(resources)} have one size and format, and are never in use at the same time: ` +
          `${quoted(first)} is free after ${nameAt(handover)}, and ${quoted(rest[0])} starts at ${nameAt(takeover)}.`,
        advice: 'Use one texture for them, with the usages of all.',
        frames: seen.graph.frames,
        saving: { memoryBytes: graph.resources[first.id]!.bytes * rest.length },
        fix: spared.map((object) => ({ kind: 'reuse', object, instead: kept! })),
      };
    }
  },
};
