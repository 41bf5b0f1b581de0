import type { Attachment } from '../../graph/graph.ts';
import { groupBy } from '../../groups.ts';
import { framesSeen, quoted } from '../../text.ts';
import type { Evidence } from '../evidence/evidence.ts';
import type { Rule } from '../rule.ts';
import { bytesOf } from '../traffic.ts';
import { describeAspects, whereIssued } from '../wording.ts';

/** A transient attachment is one plain 2D image that every pass clears and none binds. */
function couldBeTransient({ graph, seen }: Evidence, { resource }: Attachment): boolean {
  const { texture, canvas } = graph.resources[resource]!;
  if (!texture || canvas || texture.mipLevelCount > 1 || texture.size[2] > 1 || texture.viewFormats.length > 0) {
    return false;
  }
  return seen
    .usesOf(resource)
    .every(({ pass, access }) => pass && access.mode === 'overwrite' && access.usage.endsWith('-attachment'));
}

export const needlessStore: Rule = {
  name: 'needless-store',
  title: 'Needless store',
  severity: 'advice',
  *find(evidence) {
    const { graph, seen, live, complete, goesUnread } = evidence;
    if (!complete) return;
    const transient = new Map<number, boolean>();
    for (const pass of live) {
      const unread = pass.attachments.filter((each) => each.store === 'store' && goesUnread(pass, each));
      for (const [resource, aspects] of groupBy(unread, (each) => each.resource)) {
        const first = aspects[0]!;
        const { name: what, ops } = describeAspects(graph, aspects, 'store');
        if (!transient.has(resource)) transient.set(resource, couldBeTransient(evidence, first));
        const further = transient.get(resource)
          ? ' Nothing ever loads or binds it, so the TRANSIENT_ATTACHMENT usage would let a tiler give it no memory.'
          : '';
        yield {
          subject: `${what} in ${quoted(pass)}`,
          at: whereIssued(pass),
          variant: `${ops} ${transient.get(resource)}`,
          passes: [pass.id],
          resources: [resource],
          message: `${quoted(pass)} stores ${what}, but nothing reads that in ${framesSeen(seen.graph.frames)}.`,
          advice: `Set ${ops} to "discard".${first.resolve ? ' The resolve still happens.' : ''}${further}`,
          frames: seen.graph.frames,
          saving: { trafficBytes: aspects.reduce((bytes, each) => bytes + bytesOf(graph, each), 0) },
          fix: aspects.map(({ slot }) => ({ kind: 'attachment', pass: pass.id, slot, store: 'discard' })),
        };
      }
    }
  },
};
