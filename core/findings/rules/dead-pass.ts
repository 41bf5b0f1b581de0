import type { Pass } from '../../graph/graph.ts';
import { framesSeen, quoted, quotedList } from '../../text.ts';
import type { Evidence } from '../evidence/evidence.ts';
import { reads } from '../evidence/flow.ts';
import type { Rule } from '../rule.ts';
import { trafficOf } from '../traffic.ts';
import { whereIssued } from '../wording.ts';

function explain({ graph, seen }: Evidence, pass: Pass): string {
  const writes = pass.accesses.filter(({ mode }) => mode !== 'read');
  if (writes.length === 0) return `${quoted(pass)} writes nothing.`;
  const outputs = quotedList([...new Set(writes.map(({ resource }) => graph.resources[resource]!))]);
  const fates = writes.map((span) => seen.fateOf(span, pass.id)).filter((use) => use?.pass?.frame === pass.frame);
  const reader = fates.find(reads)?.pass;
  if (reader) return `${quoted(pass)} writes ${outputs} only for ${quoted(reader)}, which is not needed either.`;
  return fates.length === writes.length
    ? `${quoted(pass)} writes ${outputs}, but ${quoted(fates[0]!.pass!)} overwrites that before anything reads it.`
    : `${quoted(pass)} writes ${outputs}, but nothing needs that in ${framesSeen(seen.graph.frames)}.`;
}

/** Memory is freed only where no needed pass, in any frame, touches or binds the resource. */
function neededResources({ window, seen }: Evidence): Set<number> {
  const needed = new Set<number>();
  for (const { id, accesses, boundOnly } of seen.graph.passes) {
    if (!seen.isLive(id) && !window.isLive(id)) continue;
    for (const { resource } of [...accesses, ...boundOnly]) needed.add(resource);
  }
  return needed;
}

export const deadPass: Rule = {
  name: 'dead-pass',
  title: 'Dead pass',
  severity: 'warning',
  *find(evidence) {
    const { graph, window, seen, complete } = evidence;
    if (!complete) return;
    let accountedFor: Set<number> | undefined;
    for (const pass of graph.passes) {
      if (pass.kind === 'upload' || pass.rejected || window.isLive(pass.id)) continue;
      if (seen.twinsOf(pass).some(({ id }) => seen.isLive(id))) continue;

      accountedFor ??= neededResources(evidence);
      const written = [...new Set(pass.accesses.filter(({ mode }) => mode !== 'read').map(({ resource }) => resource))];
      // A texture that is made anew for each frame is held only once.
      const freed = pass.frame === 0 ? written.filter((resource) => !accountedFor!.has(resource)) : [];
      for (const resource of freed) accountedFor.add(resource);
      yield {
        subject: quoted(pass),
        at: whereIssued(pass),
        passes: [pass.id],
        resources: written,
        message: explain(evidence, pass),
        advice: 'Remove the pass. If its result is needed now and then, run it only in those frames.',
        frames: seen.graph.frames,
        saving: {
          trafficBytes: trafficOf(graph, pass),
          memoryBytes: freed.reduce((bytes, id) => bytes + graph.resources[id]!.bytes, 0),
        },
        fix: [{ kind: 'drop', pass: pass.id }],
      };
    }
  },
};
