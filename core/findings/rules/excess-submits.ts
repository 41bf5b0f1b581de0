import type { Capture } from '../../capture/capture.ts';
import type { SubmitOp } from '../../capture/commands.ts';
import type { Pass, ResourceId } from '../../graph/graph.ts';
import { RangeSets } from '../../graph/ranges.ts';
import { groupBy } from '../../groups.ts';
import { plural } from '../../text.ts';
import type { Evidence } from '../evidence/evidence.ts';
import type { Rule } from '../rule.ts';

/** A few submits let the GPU start early, so fewer spare ones than this are no fault. */
const FEWEST_SPARE = 4;

/** The indices of the frame's submits that could wait for the next one. */
function spareSubmits({ graph, resourcesOf }: Evidence, capture: Capture, frame: number, passes: Pass[]): number[] {
  const passesOf = groupBy(passes, ({ origin }) => origin!.op);
  const spare: number[] = [];
  /** The last submit, and all that it and the submits joined to it use. */
  let waiting: { op: number; device: number; uses: RangeSets<ResourceId> } | undefined;

  for (const [index, op] of capture.frames[frame]!.ops.entries()) {
    const spans = (passesOf.get(index) ?? []).flatMap((pass) => [...pass.accesses, ...pass.boundOnly]);
    if (op.op === 'submit') {
      const device = spans[0] ? (graph.resources[spans[0].resource]!.device ?? 0) : (waiting?.device ?? 0);
      if (op.rejected || waiting?.device !== device) waiting = undefined;
      if (op.rejected) continue;
      if (waiting) spare.push(waiting.op);
      waiting = { op: index, device, uses: waiting?.uses ?? new RangeSets() };
      for (const { resource, start, end } of spans) waiting.uses.of(resource).add(start, end);
    } else if (op.op === 'readback' || op.op === 'present' || op.op === 'wait') {
      waiting = undefined;
    } else if (op.op === 'destroy' || op.op === 'mappedWrite') {
      const [resource = -1] = resourcesOf(op.op === 'destroy' ? op.object : op.buffer);
      if (waiting?.uses.has(resource)) waiting = undefined;
    } else if (spans.some(({ resource, start, end }) => waiting?.uses.get(resource)?.remove(start, end).length)) {
      waiting = undefined;
    }
  }
  return spare;
}

export const excessSubmits: Rule = {
  name: 'excess-submits',
  title: 'Excess submits',
  severity: 'advice',
  *find(evidence) {
    const { capture, graph, complete } = evidence;
    if (!capture || !complete) return;
    for (const [frame, passes] of groupBy(graph.passes, (pass) => pass.frame)) {
      const { ops } = capture.frames[frame]!;
      const spare = spareSubmits(evidence, capture, frame, passes);
      if (spare.length < FEWEST_SPARE) continue;
      const submits = ops.filter(({ op }) => op === 'submit').length;
      const bySite = groupBy(spare, (index) => (ops[index] as SubmitOp).site);
      const sites = [...bySite].sort(([, a], [, b]) => b.length - a.length).map(([site]) => site);
      const isSpare = new Set(spare);
      yield {
        // The submits of a frame come from many call stacks, and are one fault.
        subject: 'the frame',
        at: { what: 'the frame is submitted' },
        mentions: sites.flatMap((site) => (site === undefined ? [] : { site, what: 'a submit could wait' })),
        passes: passes.filter(({ origin }) => isSpare.has(origin!.op)).map(({ id }) => id),
        resources: [],
        message:
          `A frame makes ${plural(submits, 'submit')} where ${submits - spare.length} would do. ` +
          'No write, map or destroy needs the other splits.',
        advice:
          'Gather the command buffers and submit them together. Submit sooner only before a write, map or ' +
          'destroy of something that they use.',
        frames: graph.frames,
        saving: { calls: spare.length },
        fix: spare.map((op) => ({ kind: 'join-submit', frame, op })),
      };
    }
  },
};
