import { findVeto, haveSameTargets } from '../../compiler/merge-vetoes.ts';
import type { Pass } from '../../graph/graph.ts';
import { groupBy } from '../../groups.ts';
import { quoted, quotedList } from '../../text.ts';
import type { Evidence } from '../evidence/evidence.ts';
import type { Rule } from '../rule.ts';
import { bytesOf } from '../traffic.ts';
import { whereIssued } from '../wording.ts';

/** A seam is checked against the whole run, so this keeps the rule linear. */
const LONGEST_RUN = 64;

/** Whether the page looks at results or destroys something between the two passes' submits. */
function isInterrupted({ capture }: Evidence, first: Pass, next: Pass): boolean {
  const between = capture?.frames[first.frame]!.ops.slice(first.origin!.op, next.origin!.op) ?? [];
  return between.some(({ op }) => ['readback', 'present', 'destroy', 'wait'].includes(op));
}

/** Only neighbours count: to move passes about is more than a page can be told in a sentence. Uploads may come between. */
function findRuns(evidence: Evidence): Pass[][] {
  const { graph, window } = evidence;
  const incoming = groupBy(graph.edges, ({ to }) => to);
  const rootsAt = groupBy(graph.roots, ({ position }) => position);
  const runs: Pass[][] = [];
  let run: Pass[] = [];
  const edgesFromRun = ({ id }: Pass) => incoming.get(id)?.filter(({ from }) => run.some((each) => each.id === from));

  function continues(next: Pass): boolean {
    const last = run.at(-1);
    if (!last || last.frame !== next.frame || run.length >= LONGEST_RUN) return false;
    if (!haveSameTargets(last, next) || isInterrupted(evidence, last, next)) return false;
    const roots = graph.passes.slice(last.id + 1, next.id + 1).flatMap(({ id }) => rootsAt.get(id) ?? []);
    return findVeto(graph, { run, next, edges: edgesFromRun(next) ?? [], roots }) === undefined;
  }

  for (const pass of graph.passes) {
    if (pass.kind === 'upload') {
      // The run would be submitted after this upload, and see bytes that were not meant for it.
      if (edgesFromRun(pass)?.length) run = [];
    } else if (pass.kind !== 'render' || !window.isLive(pass.id)) {
      run = [];
    } else if (continues(pass)) {
      run.push(pass);
    } else {
      runs.push((run = [pass]));
    }
  }
  return runs.filter(({ length }) => length > 1);
}

export const mergeablePasses: Rule = {
  name: 'mergeable-passes',
  title: 'Mergeable passes',
  severity: 'advice',
  *find(evidence) {
    const { graph, complete } = evidence;
    if (!complete) return;
    for (const run of findRuns(evidence)) {
      const [first, ...rest] = run as [Pass, Pass, ...Pass[]];
      const resources = [...new Set(first.attachments.map(({ resource }) => resource))];
      const targets = quotedList(resources.map((id) => graph.resources[id]!));
      const seamBytes = first.attachments.reduce((sum, each) => sum + bytesOf(graph, each) * (each.store ? 2 : 1), 0);
      yield {
        subject: `${quoted(first)} with ${quotedList(rest)}`,
        at: whereIssued(rest[0]),
        passes: run.map(({ id }) => id),
        resources,
        message: `${quoted(first)} stores ${targets}, only for ${quotedList(rest)} to load that again and draw on.`,
        advice: 'Draw them in one render pass. A tiler then keeps the attachments on tile in between.',
        frames: graph.frames,
        saving: { trafficBytes: seamBytes * rest.length },
        fix: rest.map((into, index) => ({ kind: 'merge', pass: run[index]!.id, into: into.id })),
      };
    }
  },
};
