import type { Plan } from '../compiler/plan.ts';
import type { Attachment, Binding, Graph, Pass } from '../graph/graph.ts';
import { overlap } from './cells.ts';
import type { Fault } from './violation.ts';

/** Each merged run can be one WebGPU render pass that does what its parts did. */
export function checkMerges(graph: Graph, plan: Plan, fault: Fault): void {
  const bad = fault('merge');
  const position = new Map(plan.order.map((pass, index) => [pass, index]));
  for (const run of plan.merges) {
    const passes = run.map((pass) => graph.passes[pass]!);
    for (const [index, pass] of passes.entries()) {
      if (pass.kind !== 'render') bad`${{ pass: pass.id }} is merged but is no render pass.`;
      if (pass.unmergeable) bad`${{ pass: pass.id }} cannot be merged: ${pass.unmergeable}.`;
      const previous = passes[index - 1];
      if (!previous) continue;
      const sameQueue = plan.queueOf[previous.id] === plan.queueOf[pass.id];
      if (!sameQueue || position.get(pass.id) !== position.get(previous.id)! + 1) {
        bad`${{ pass: previous.id }} and ${{ pass: pass.id }} are merged but are not neighbours on one queue.`;
      }
      checkSeam(previous, pass, fault);
      for (const earlier of passes.slice(0, index)) checkScope(earlier, pass, fault);
    }
  }

  const notFirst = new Set(plan.merges.flatMap((run) => run.slice(1)));
  const notLast = new Set(plan.merges.flatMap((run) => run.slice(0, -1)));
  const pauses = [
    ...plan.fences.map(({ signal, wait }) => ({ what: 'A fence', before: wait, after: signal })),
    ...plan.barriers.map(({ before, after }) => ({ what: 'A barrier', before, after })),
  ];
  for (const { what, before, after = -1 } of pauses) {
    if (notFirst.has(before)) bad`${what} stands inside a merged render pass, before ${{ pass: before }}.`;
    if (notLast.has(after)) bad`${what} stands inside a merged render pass, after ${{ pass: after }}.`;
  }
}

function identity({ slot, resource, start, end, depthSlice, format, load }: Attachment): string {
  return [slot, resource, start, end, depthSlice, format, load === undefined].join();
}

function checkSeam(first: Pass, second: Pass, fault: Fault): void {
  const bad = fault('merge');
  const [a, b] = [{ pass: first.id }, { pass: second.id }];
  const [before, after] = [first, second].map((pass) => pass.attachments.map(identity).sort().join(' '));
  if (before !== after) bad`${a} and ${b} are merged but have different attachments.`;
  for (const attachment of first.attachments) {
    if (attachment.store === 'discard') bad`${a} discards ${attachment} in the middle of its merge with ${b}.`;
    // The run resolves as its last pass does, so an earlier resolve must be one that the next replaces.
    const [own, next] = [attachment, second.attachments.find(({ slot }) => slot === attachment.slot)].map(
      (at) => at?.resolve,
    );
    if (own && !(next && overlap(own, next))) bad`${a} resolves ${attachment} in the middle of its merge with ${b}.`;
  }
  for (const attachment of second.attachments) {
    if (attachment.load === 'clear') bad`${b} clears ${attachment} in the middle of its merge with ${a}.`;
  }
}

/** Draws within a render pass are ordered only through its attachments. */
function checkScope(first: Pass, second: Pass, fault: Fault): void {
  const changes = (use: Binding) => ('mode' in use && use.mode !== 'read') || use.usage === 'storage';
  const isAttachment = ({ usage }: Binding) => ['color-attachment', 'depth-attachment', 'resolve'].includes(usage);
  for (const a of [...first.accesses, ...first.boundOnly]) {
    for (const b of [...second.accesses, ...second.boundOnly]) {
      if (!overlap(a, b) || (isAttachment(a) && isAttachment(b)) || !(changes(a) || changes(b))) continue;
      const bothTouch = 'mode' in a && 'mode' in b;
      const bothRead = bothTouch && a.mode === 'read' && b.mode === 'read';
      if (a.usage === b.usage && (bothRead || !bothTouch)) continue;
      fault('merge')`${{ pass: first.id }} and ${{ pass: second.id }} are merged but conflict on ${a}.`;
    }
  }
}
