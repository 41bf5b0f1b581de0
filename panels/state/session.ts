/** The open capture, its graph and its plan. They change together, so a plan always fits the graph. */

import { batch, computed, effect, signal, untracked } from '@preact/signals';
import type { Capture } from '../../core/capture/capture.ts';
import { siteOf } from '../../core/capture/site.ts';
import { DEFAULT_OPTIONS, type CompileOptions } from '../../core/compiler/options.ts';
import type { Plan } from '../../core/compiler/plan.ts';
import { messageOf } from '../../core/errors.ts';
import type { FullWrite } from '../../core/graph/reconstruct.ts';
import { lasting } from '../lasting-options.ts';
import { worker } from '../worker/client.ts';
import type { Opened } from '../worker/session.ts';
import { cancelActivities, messages, tell } from './activity.ts';
import { cost, findings, fullWrites, thumbnails, times, verification, violations } from './results.ts';
import { selection } from './selection.ts';

export interface Source {
  readonly name: string;
  /** Null where it is not in the library. */
  readonly libraryId: number | null;
}

const opened = signal<Opened | null>(null);
const compiled = signal<Plan | null>(null);
const wanted = signal<CompileOptions>(DEFAULT_OPTIONS);

/** Counts the captures opened so far. */
export const openings = signal(0);
export const source = signal<Source | null>(null);
/** Its `blobs` are empty: the contents live in the worker. Null too for a graph that was read from JSON. */
export const capture = computed<Capture | null>(() => opened.value?.capture ?? null);
export const graph = computed(() => opened.value?.graph ?? null);
/** What the user has asked for. `plan.options` trails it while the worker compiles. */
export const options = computed(() => wanted.value);
export const plan = computed(() => compiled.value);

/** The origin of the captured page, by which baselines and muted rules are kept. */
export const site = computed(() => siteOf(capture.value?.meta.url ?? '') ?? '');

/** The options with which the next capture opens. */
export function lastingOptions(): CompileOptions {
  return lasting(wanted.peek());
}

/** Calls back whenever a capture has been opened, and for no signal that the callback reads. */
export function onOpening(callback: () => unknown): void {
  effect(() => void (openings.value > 0 && untracked(callback)));
}

/** Shows what the worker has just opened, and forgets all that belonged to the last capture. */
export function showOpened(next: Opened, from: Source): void {
  cancelActivities(({ ofCapture }) => ofCapture);
  batch(() => {
    for (const result of [selection, findings, times, fullWrites, thumbnails]) result.value = null;
    messages.value = [];
    opened.value = next;
    openings.value++;
    source.value = from;
    wanted.value = next.plan.options;
    showPlan(next.plan);
  });
}

function showPlan(next: Plan): void {
  batch(() => {
    compiled.value = next;
    violations.value = verification.value = cost.value = null;
  });
}

/** Taking over a large plan costs the panel a frame or two, so a held key must not bring one in every frame. */
const REST_MS = 80;

let compiling: Promise<void> | null = null;
let lastPlanAt = -Infinity;

/** One compile runs at a time, and the next takes all the changes made meanwhile. */
async function compileUntilCurrent(): Promise<void> {
  let asked: CompileOptions;
  do {
    const rest = lastPlanAt + REST_MS - performance.now();
    if (rest > 0) await new Promise((resolve) => setTimeout(resolve, rest));
    asked = wanted.peek();
    const compiledFor = openings.peek();
    try {
      const next = await worker.session.compile(asked);
      lastPlanAt = performance.now();
      if (compiledFor === openings.peek()) showPlan(next);
    } catch (error) {
      if (compiledFor === openings.peek()) tell('error', `Compiling failed: ${messageOf(error)}`);
      if (asked === wanted.peek()) wanted.value = asked = plan.peek()!.options;
    }
  } while (asked !== wanted.peek());
  compiling = null;
}

/** Recompiles at once. It resolves when `plan` shows the change. */
export async function setOptions(changes: Partial<CompileOptions>): Promise<void> {
  wanted.value = { ...wanted.peek(), ...changes };
  if (opened.peek()) await (compiling ??= compileUntilCurrent());
}

/** Counts these storage writes as overwrites, in the graph and in the plan. */
export async function refineGraph(covering: readonly FullWrite[]): Promise<void> {
  const before = opened.peek()!;
  const next = await worker.session.refine({ fullWrites: covering, options: wanted.peek() });
  if (before !== opened.peek()) return;
  batch(() => {
    opened.value = { ...before, ...next };
    showPlan(next.plan);
  });
}

/** Resolves when `plan` is the one that `options` ask for. */
export async function planSettled(): Promise<void> {
  await compiling;
}
