import { closureOf } from '../../compiler/reachability.ts';
import type { Pass } from '../../graph/graph.ts';
import { groupBy } from '../../groups.ts';
import { quoted, quotedList } from '../../text.ts';
import type { Rule } from '../rule.ts';
import { whereIssued } from '../wording.ts';

export const tilerBubble: Rule = {
  name: 'tiler-bubble',
  title: 'Bubble on a tiler',
  severity: 'advice',
  *find({ graph, live }) {
    const incoming = groupBy(graph.edges, ({ to }) => to);
    for (const frame of groupBy(live, (pass) => pass.frame).values()) {
      const passes = frame.filter(({ kind }) => kind !== 'upload');
      const draws = passes.filter(({ kind, work }) => kind === 'render' && work?.draws !== 0);
      const dispatches = passes.filter(({ kind }) => kind === 'compute');
      if (draws.length < 2 || dispatches.length === 0) continue;

      const indexOf = new Map(passes.map(({ id }, index) => [id, index]));
      const needs = passes.map(({ id }) => incoming.get(id)?.flatMap(({ from }) => indexOf.get(from) ?? []) ?? []);
      const closure = closureOf(needs);
      const waitsFor = (later: Pass, earlier: Pass) => closure(indexOf.get(earlier.id)!, indexOf.get(later.id)!);

      // Any render pass that is free of a dispatch could fill its gap.
      const stalling = dispatches.filter((each) => draws.every((draw) => waitsFor(each, draw) || waitsFor(draw, each)));
      for (const [after, chain] of groupBy(stalling, ({ id }) => draws.findIndex((draw) => draw.id > id))) {
        const [producer, consumer] = [draws[after - 1], draws[after]];
        if (!producer || !consumer) continue;
        yield {
          subject: quotedList(chain),
          at: whereIssued(chain[0]!),
          passes: [producer, ...chain, consumer].map(({ id }) => id),
          resources: [
            ...new Set(
              incoming
                .get(chain[0]!.id)!
                .filter(({ flow }) => flow)
                .map((edge) => edge.resource),
            ),
          ],
          message:
            `On a tiler (mobile and Apple GPUs) the fragment stage stands idle during ${quotedList(chain)}: that ` +
            `waits for ${quoted(producer)}, ${quoted(consumer)} waits for it, and no other render pass can run meanwhile.`,
          advice:
            "Do the work in a fragment shader, or let it read the last frame's result. This is modelled: a replay " +
            'cannot show it, and desktop GPUs lose little.',
          frames: graph.frames,
        };
      }
    }
  },
};
