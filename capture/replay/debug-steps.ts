import type { Capture } from '../../core/capture/capture.ts';
import { callsOf } from '../../core/graph/calls.ts';
import type { Graph, Pass, PassId } from '../../core/graph/graph.ts';
import type { DebugStep } from '../../core/results/debugging.ts';
import type { Step } from './execution.ts';

export function drawsOf(capture: Capture, pass: Pass): number {
  return pass.kind === 'render' ? callsOf(capture, pass).length : 0;
}

/** The steps of an execution, and each rejected pass after the last step that the page recorded before it. */
export function debugSteps(capture: Capture, graph: Graph, steps: readonly Step[], skip: readonly PassId[]) {
  const rejected = graph.passes.filter((pass) => pass.rejected).map(({ id }) => id);
  const reversed: Step[] = [];
  for (const step of steps.toReversed()) {
    while (rejected.length > 0 && rejected.at(-1)! > step[0]!) reversed.push([rejected.pop()!]);
    reversed.push(step);
  }
  return [...rejected.map((id) => [id]), ...reversed.reverse()].map((ids): DebugStep => {
    const passes = ids.map((id) => graph.passes[id]!);
    const on = passes.filter(({ id }) => !skip.includes(id));
    return {
      passes: ids,
      label: passes.map(({ label }) => label).join(' + '),
      draws: on.reduce((sum, pass) => sum + drawsOf(capture, pass), 0),
      state: on.length === 0 ? 'off' : passes[0]!.rejected ? 'rejected' : 'runs',
    };
  });
}
