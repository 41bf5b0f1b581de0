import type { Replay } from '../../capture/replay/replay.ts';
import type { Capture } from '../../core/capture/capture.ts';
import type { Plan } from '../../core/compiler/plan.ts';
import type { Graph } from '../../core/graph/graph.ts';
import type { Task } from '../../core/task.ts';

/** What the worker held when a job began. Each member throws an error for the user where there is no such thing. */
export interface Workspace {
  /** False for a graph that was read from JSON. */
  readonly hasCapture: boolean;
  /** With its contents. */
  readonly capture: Capture;
  readonly graph: Graph;
  /** The plan that the panel shows. */
  readonly plan: Plan;
  /**
   * Runs GPU work on the capture's replay, after all such work that came before: two jobs at once would mix their
   * error scopes and spoil each other's times. The replay lasts until another capture is opened or its device is
   * lost, so state that outlives a job belongs in a `WeakMap` keyed by it. Calls must not nest.
   */
  withReplay<T>(task: Task, work: (replay: Replay) => T | Promise<T>): Promise<T>;
}

/** A view's work for the worker. A job's argument and result must be structured-cloneable. */
export type Jobs = { readonly [name: string]: (workspace: Workspace, argument: never, task: Task) => unknown };
