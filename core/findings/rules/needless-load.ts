import { findObject } from '../../capture/lookup.ts';
import type { Attachment, Pass } from '../../graph/graph.ts';
import { groupBy } from '../../groups.ts';
import { quoted } from '../../text.ts';
import { fullScreenDraw } from '../evidence/coverage.ts';
import { ignoresLoaded } from '../evidence/depth.ts';
import type { Evidence } from '../evidence/evidence.ts';
import type { Rule } from '../rule.ts';
import { bytesOf } from '../traffic.ts';
import { describeAspects, whereIssued } from '../wording.ts';

const sameSlot = (pass: Pass, { slot }: Attachment) => pass.attachments.find((each) => each.slot === slot);

function isBrandNew({ seen }: Evidence, pass: Pass, attachment: Attachment | undefined): boolean {
  if (!seen.capture || !attachment || seen.lastWrite(attachment, pass.id)) return false;
  return findObject(seen.capture, seen.graph.resources[attachment.resource]!.object!)?.createdIn === pass.frame;
}

/** Why the pass does not need what it loads, and in how many frames that was checked. */
function whyNeedless(evidence: Evidence, pass: Pass, attachment: Attachment): [string, number] | undefined {
  const { graph, seen, goesUnread } = evidence;
  const { slot } = attachment;
  const twins = seen.twinsOf(pass);
  if (twins.length > 1 && twins.every((twin) => isBrandNew(evidence, twin, sameSlot(twin, attachment)))) {
    return ['that texture is new in each frame, and holds only zeros', seen.graph.frames];
  }
  if (typeof slot === 'number') {
    const inWindow = twins.flatMap(({ id }) => graph.passes[id] ?? []);
    // Only the window has the contents that place the vertices, but the watch would show a change of draws.
    const steady = twins.every(({ work }) => (work?.vertices ?? 0) > 0);
    const covered = steady && inWindow.every((twin) => fullScreenDraw(evidence, twin)?.replaces(slot));
    return covered ? ['its first draw paints over every texel', graph.frames] : undefined;
  }
  const ignored = twins.every((twin) => {
    const same = sameSlot(twin, attachment);
    return !same || ignoresLoaded(evidence, twin, same);
  });
  const unread = ignored && (attachment.store === 'discard' || goesUnread(pass, attachment));
  return unread ? ['no draw tests it, and nothing reads it afterwards', seen.graph.frames] : undefined;
}

export const needlessLoad: Rule = {
  name: 'needless-load',
  title: 'Needless load',
  severity: 'advice',
  *find(evidence) {
    const { graph, seen, live, complete } = evidence;
    if (!complete) return;
    // The answer is the same for the pass in each frame.
    const answers = new Map<string, ReturnType<typeof whyNeedless>>();
    const answerFor = (pass: Pass, attachment: Attachment) => {
      const key = `${seen.twinsOf(pass)[0]!.id} ${attachment.slot}`;
      if (!answers.has(key)) answers.set(key, whyNeedless(evidence, pass, attachment));
      return answers.get(key);
    };
    for (const pass of live) {
      // The first load of a canvas is for never-written to report.
      const isNewCanvas = (each: Attachment) =>
        graph.resources[each.resource]!.canvas && !seen.lastWrite(each, pass.id);
      const needless = pass.attachments.filter(
        (each) => each.load === 'load' && !isNewCanvas(each) && answerFor(pass, each),
      );
      for (const [resource, aspects] of groupBy(needless, (each) => each.resource)) {
        const [reason, frames] = answerFor(pass, aspects[0]!)!;
        const { name, ops } = describeAspects(graph, aspects, 'load');
        yield {
          subject: `${name} in ${quoted(pass)}`,
          at: whereIssued(pass),
          variant: `${ops} ${reason}`,
          passes: [pass.id],
          resources: [resource],
          message: `${quoted(pass)} loads ${name}, but ${reason}.`,
          advice: `Set ${ops} to "clear". A tiler then need not fetch the old contents.`,
          frames,
          saving: { trafficBytes: aspects.reduce((bytes, each) => bytes + bytesOf(graph, each), 0) },
          fix: aspects.map(({ slot }) => ({ kind: 'attachment', pass: pass.id, slot, load: 'clear' })),
        };
      }
    }
  },
};
