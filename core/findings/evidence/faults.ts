/** Ties the browser's errors to the passes at fault. */

import type { Capture, PageError } from '../../capture/capture.ts';
import { callsOf, commandOf } from '../../graph/calls.ts';
import type { Graph, Pass } from '../../graph/graph.ts';
import { append } from '../../groups.ts';

export interface Fault {
  readonly error: PageError;
  /** One pass where the error names it, or all of a submit. None for an error at creation. */
  readonly passes: readonly Pass[];
  readonly ofWholeSubmit: boolean;
}

const known = new WeakMap<Capture, readonly Fault[]>();

export function faultsOf(capture: Capture, graph: Graph): readonly Fault[] {
  if (capture.errors.length === 0) return [];
  if (known.has(capture)) return known.get(capture)!;
  const [byCommand, byOp] = [new Map<number | undefined, Pass[]>(), new Map<number | undefined, Pass[]>()];
  for (const pass of graph.passes) {
    const command = commandOf(capture, pass)!;
    if ('seq' in command) append(byCommand, command.seq, pass);
    for (const seq of new Set(callsOf(capture, pass).map((call) => call.seq))) append(byCommand, seq, pass);
    append(byOp, capture.frames[pass.frame]!.ops[pass.origin!.op]!.seq, pass);
  }
  const faults = capture.errors.map((error) => ({
    error,
    passes: byCommand.get(error.seq) ?? byOp.get(error.seq) ?? [],
    ofWholeSubmit: !byCommand.has(error.seq),
  }));
  known.set(capture, faults);
  return faults;
}

/** The most telling thing that the browser said of a rejected pass. */
export function browserMessageOf(capture: Capture, graph: Graph, pass: Pass): string | undefined {
  const faults = faultsOf(capture, graph).filter(({ passes }) => passes.some(({ id }) => id === pass.id));
  return (faults.find(({ ofWholeSubmit }) => !ofWholeSubmit) ?? faults[0])?.error.message ?? pass.rejected;
}
