import type { Attachment, Pass } from '../../graph/graph.ts';
import { writesDepth } from '../../graph/pipelines.ts';
import { overlap } from '../../graph/spans.ts';
import { groupBy } from '../../groups.ts';
import { framesSeen, quoted } from '../../text.ts';
import { pipelinesOf } from '../evidence/depth.ts';
import type { Evidence } from '../evidence/evidence.ts';
import type { Rule } from '../rule.ts';
import { attachmentName, whereIssued } from '../wording.ts';

/** The comparison that the draws write depth under, where every frame writes it and nothing ever resets it. */
function unclearedCompare(evidence: Evidence, depth: Attachment): string | undefined {
  const { seen } = evidence;
  const writes = seen.usesOf(depth.resource).filter(({ access }) => access.mode !== 'read' && overlap(access, depth));
  if (writes.some(({ access }) => access.mode !== 'readWrite')) return undefined;
  const writers = writes.flatMap(({ pass }) =>
    pipelinesOf(evidence, pass!)
      .filter(writesDepth)
      .map(({ depthStencil }) => ({ frame: pass!.frame, state: depthStencil! })),
  );
  // A draw that always passes can clear a part, as shadow atlases do. So can one that tests the other way.
  const directions = new Set(writers.map(({ state }) => state.depthCompare?.replace('-equal', '')));
  const [direction] = directions;
  // Under `equal` or `never`, depth does not build up.
  if (directions.size !== 1 || (direction !== 'less' && direction !== 'greater')) return undefined;
  const frames = new Set(writers.map(({ frame }) => frame)).size;
  return frames > 1 && frames >= seen.graph.frames - 1 ? direction : undefined;
}

export const missingClear: Rule = {
  name: 'missing-clear',
  title: 'Missing clear',
  severity: 'warning',
  *find(evidence) {
    const { graph, seen, complete } = evidence;
    if (!complete) return;
    const loads = graph.passes.flatMap((pass) =>
      pass.attachments
        .filter(({ slot, load }) => slot === 'depth' && load === 'load')
        .map((depth) => ({ pass, depth })),
    );
    for (const same of groupBy(loads, ({ depth }) => `${depth.resource} ${depth.start}`).values()) {
      const { pass, depth } = same[0]!;
      const compare = unclearedCompare(evidence, depth);
      if (!compare) continue;
      const clearTo = compare === 'greater' ? 0 : 1;
      const openers = [...groupBy(same, (each) => each.pass.frame).values()].map(([first]): Pass => first!.pass);
      const name = attachmentName(graph, depth);
      yield {
        subject: name,
        at: whereIssued(pass),
        passes: openers.map(({ id }) => id),
        resources: [depth.resource],
        message:
          `Each frame writes depth to ${name}, and nothing clears it in ${framesSeen(seen.graph.frames)}. ` +
          'Draws are tested against what earlier frames left, and may vanish behind it.',
        advice: `In ${quoted(pass)}, set depthLoadOp to "clear" and depthClearValue to ${clearTo}, unless depth is meant to build up.`,
        frames: seen.graph.frames,
        intended: openers.map(({ id }) => ({ kind: 'attachment', pass: id, slot: 'depth', load: 'clear', clearTo })),
      };
    }
  },
};
