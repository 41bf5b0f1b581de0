/** Changes the compiler's options, and keeps what the last change did to the plan. */

import { signal } from '@preact/signals';
import type { CompileOptions } from '../../core/compiler/options.ts';
import type { Plan } from '../../core/compiler/plan.ts';
import type { PassFlags, PassId, ResourceFlags, ResourceId } from '../../core/graph/graph.ts';
import { groupBy } from '../../core/groups.ts';
import { graph, options, plan, setOptions } from '../state/session.ts';
import { describeChange } from './figures.ts';

/** It holds only while `plan` is the one shown. */
export const lastChange = signal<{ readonly plan: Plan; readonly text: string } | null>(null);

/** `what` names the change, such as "Cull off". */
export async function change(what: string, changes: Partial<CompileOptions>): Promise<void> {
  const [before, changed] = [plan.peek(), graph.peek()];
  await setOptions(changes);
  const after = plan.peek();
  if (before && after && after !== before && graph.peek() === changed) {
    lastChange.value = { plan: after, text: `${what}: ${describeChange(before, after)}` };
  }
}

/** The same pass in each frame of the window: the one with its kind and label, and as many such before it. */
function inEveryFrame(id: PassId): PassId[] {
  const { passes } = graph.peek()!;
  const { label, kind, frame } = passes[id]!;
  const byFrame = groupBy(
    passes.filter((pass) => pass.label === label && pass.kind === kind),
    (pass) => pass.frame,
  );
  const ordinal = byFrame.get(frame)!.indexOf(passes[id]!);
  return [...byFrame.values()].flatMap((namesakes) => namesakes[ordinal]?.id ?? []);
}

/** A flag stands for a change in the page's code, so it holds in every frame. */
export function flagPasses(what: string, passes: readonly PassId[], flags: PassFlags): Promise<void> {
  const passFlags = { ...options.peek().passFlags };
  for (const pass of passes.flatMap(inEveryFrame)) passFlags[pass] = { ...passFlags[pass], ...flags };
  return change(what, { passFlags });
}

export function flagResource(what: string, resource: ResourceId, flags: ResourceFlags): Promise<void> {
  const { resourceFlags } = options.peek();
  return change(what, { resourceFlags: { ...resourceFlags, [resource]: { ...resourceFlags[resource], ...flags } } });
}

export function turnOff(pass: PassId, off: boolean): Promise<void> {
  const passes = inEveryFrame(pass);
  const others = options.peek().forceCull.filter((id) => !passes.includes(id));
  return change(off ? 'Pass off' : 'Pass on', { forceCull: off ? [...others, ...passes] : others });
}

export function onOrOff(label: string, on: boolean): string {
  return `${label} ${on ? 'on' : 'off'}`;
}
