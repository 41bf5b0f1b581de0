/** Serialized execution of a capture: each step has its own submit and error scopes, and starts on an idle GPU. */

import type { Plan } from '../../core/compiler/plan.ts';
import { InputError } from '../../core/errors.ts';
import type { Graph, PassId, ResourceId } from '../../core/graph/graph.ts';
import {
  type DebugStep,
  meets,
  type NonFinite,
  type StepOutcome,
  type StopCondition,
} from '../../core/results/debugging.ts';
import type { Task } from '../../core/task.ts';
import { debugSteps, drawsOf } from './debug-steps.ts';
import { findDifferences } from './differences.ts';
import { type Execution, type Schedule, startExecution } from './execution.ts';
import { type Address, inspect, type Inspected, runThrough, throwIfLost } from './inspect.ts';
import { watchNonFinite } from './non-finite.ts';
import { catchErrors, type Replay } from './replay.ts';
import { type Trial, tryRejected } from './trial.ts';

export interface Position {
  /** The last step that has run, or -1 at the start. */
  readonly step: number;
  /** Set where that step was cut short after this many draws. It then keeps all its attachments. */
  readonly draws?: number;
}

/** Calls must not overlap. After a cancel, the stepper stands wherever it got to. */
export class Stepper {
  readonly steps: readonly DebugStep[];
  /** By step. It grows as steps first run, and going back keeps it. */
  readonly outcomes: StepOutcome[] = [];

  readonly #replay: Replay;
  readonly #graph: Graph;
  readonly #schedule: Schedule;
  readonly #trials = new Map<PassId, Trial>();
  #differences: ReadonlyMap<PassId, readonly ResourceId[]> | null = null;
  #execution: Execution;
  #position: Position = { step: -1 };
  /** Set while the execution is not where `#position` says. */
  #adrift = false;

  /** With no plan, each pass runs alone and in recorded order. */
  constructor(replay: Replay, graph: Graph, plan: Plan | null, skip: readonly PassId[] = []) {
    const unknown = skip.find((pass) => !graph.passes[pass]);
    if (unknown !== undefined) throw new InputError(`The graph has no pass ${unknown} to turn off.`);
    this.#replay = replay;
    this.#graph = graph;
    this.#schedule = { plan: plan ?? undefined, skip };
    this.#execution = startExecution(replay, graph, this.#schedule);
    this.steps = debugSteps(replay.capture, graph, this.#execution.steps, skip);
  }

  get position(): Position {
    return this.#position;
  }

  /** Runs on to the end, or through the next step that meets one of the conditions. */
  async run(stopAt: readonly StopCondition[], task: Task = {}): Promise<void> {
    await this.seek({ step: this.#position.step }, task);
    while (this.#position.step < this.steps.length - 1) {
      const outcome = await this.#advance(task);
      if (stopAt.some((condition) => meets(outcome, condition))) return;
    }
  }

  /** The GPU cannot undo work, so going back replays the window from its initial contents. */
  async seek({ step, draws }: Position, task: Task = {}): Promise<void> {
    if (!Number.isInteger(step) || step < -1 || step >= this.steps.length) {
      throw new InputError(`There is no step ${step}: the last is ${this.steps.length - 1}.`);
    }
    const now = this.#position;
    if (!this.#adrift && step === now.step && draws === now.draws) return;
    const isCut = draws !== undefined && this.steps[step]?.state === 'runs';
    const whole = isCut ? step - 1 : step;
    if (this.#adrift || now.draws !== undefined || whole < now.step)
      await this.#rewind(Math.min(whole, now.step), task);
    while (this.#position.step < whole) await this.#advance(task);
    if (isCut) await this.#drawUpTo(step, draws, task);
  }

  inspect(address: Address): Promise<Inspected> {
    const pass = this.steps[this.#position.step]?.passes[0];
    const frame = pass === undefined ? 0 : this.#graph.passes[pass]!.frame;
    return inspect(this.#replay, this.#graph, this.#execution, address, frame);
  }

  close(): void {
    this.#execution.close();
  }

  async #rewind(step: number, task: Task): Promise<void> {
    this.#adrift = true;
    this.#execution.close();
    this.#execution = startExecution(this.#replay, this.#graph, this.#schedule);
    const ran = this.steps.slice(0, step + 1).flatMap(({ state, passes }) => (state === 'rejected' ? [] : [passes]));
    await runThrough(this.#replay, this.#execution, ran, task);
    this.#position = { step };
    this.#adrift = false;
  }

  async #drawUpTo(step: number, draws: number, task: Task): Promise<void> {
    if (!this.outcomes[step]) {
      await this.#advance(task);
      await this.#rewind(step - 1, task);
    }
    // Of merged passes, the one that has the last draw is cut, and those after it are left out.
    const passes: PassId[] = [];
    let left = draws;
    for (const pass of this.steps[step]!.passes.filter((id) => !this.#schedule.skip!.includes(id))) {
      if (passes.length > 0) left -= drawsOf(this.#replay.capture, this.#graph.passes[passes.at(-1)!]!);
      passes.push(pass);
      if (left <= drawsOf(this.#replay.capture, this.#graph.passes[pass]!)) break;
    }
    await catchErrors(this.#replay, () => this.#execution.run(passes, { draws: left, keepAttachments: true }));
    this.#position = { step, draws };
  }

  async #advance(task: Task): Promise<StepOutcome> {
    this.#differences ??= await findDifferences(this.#replay, this.#graph, this.#schedule, task);
    task.signal?.throwIfAborted();
    const index = this.#position.step + 1;
    const step = this.steps[index]!;
    task.onProgress?.({ stage: 'Running pass by pass', done: index, total: this.steps.length });
    const outcome = step.state === 'rejected' ? await this.#try(step.passes[0]!) : await this.#execute(step);
    throwIfLost(this.#replay);
    this.#position = { step: index };
    return (this.outcomes[index] = outcome);
  }

  async #execute({ passes, state }: DebugStep): Promise<StepOutcome> {
    const execution = this.#execution;
    const { frame } = this.#graph.passes[passes[0]!]!;
    let afterwards = (): Promise<NonFinite[]> => Promise.resolve([]);
    // Uploading initial contents and scanning the inputs are not part of the step's time.
    const unprepared = await catchErrors(this.#replay, () => {
      if (state === 'off') return;
      for (const { resource } of passes.flatMap((id) => this.#graph.passes[id]!.accesses)) {
        execution.object(resource, frame);
      }
      afterwards = watchNonFinite(execution, this.#graph, passes);
    });
    const start = performance.now();
    const failure = await catchErrors(this.#replay, () => execution.run(passes));
    const ms = performance.now() - start;
    const error = unprepared ?? failure;
    const nonFinite = error === null ? await afterwards() : [];
    const differing = [...new Set(passes.flatMap((pass) => this.#differences!.get(pass) ?? []))];
    return { ms, error, nonFinite, differing };
  }

  /** A trial has objects of its own. In the page the pass left nothing, so later steps must see nothing of it. */
  async #try(id: PassId): Promise<StepOutcome> {
    if (!this.#trials.has(id)) {
      const { frame, origin } = this.#graph.passes[id]!;
      const submit = this.#graph.passes.filter((pass) => pass.frame === frame && pass.origin?.op === origin!.op);
      const tried = submit.filter((pass) => !this.#schedule.skip!.includes(pass.id));
      const trials = await tryRejected(this.#replay, tried, tried.length === submit.length);
      for (const [pass, trial] of trials) this.#trials.set(pass, trial);
    }
    return { ...this.#trials.get(id)!, nonFinite: [], differing: [] };
  }
}
