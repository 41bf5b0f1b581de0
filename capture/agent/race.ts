import type { Capture } from '../../core/capture/capture.ts';
import { InputError } from '../../core/errors.ts';
import type { Task } from '../../core/task.ts';
import type { Agent, CaptureRequest } from './agent.ts';

const POLL_MS = 100;

/** How far an agent's contexts have come. Of several failures, that of the furthest says the most. */
const Reach = { nothing: 0, webgl: 1, device: 2, submit: 3 } as const;

interface Entrant {
  readonly agent: Agent;
  readonly abort: AbortController;
  reach: number;
  failure?: { readonly error: unknown };
}

export interface Race {
  readonly result: Promise<Capture>;
  /** Whether no agent has submitted yet. */
  isOpen(): boolean;
  enter(agent: Agent): void;
}

/** Arms a capture in every agent, since none has submitted yet, and follows the first that does. */
export function startRace(agents: readonly Agent[], request: CaptureRequest, task: Task): Race {
  const entrants: Entrant[] = [];
  let leader: Entrant | undefined;
  let resolve: (capture: Capture) => void;
  let reject: (error: unknown) => void;
  const outcome = new Promise<Capture>((...settle) => ([resolve, reject] = settle));

  async function survey(entrant: Entrant) {
    for (const { activity } of await entrant.agent.contexts()) {
      const early = activity.devices > 0 ? Reach.device : activity.usesWebgl ? Reach.webgl : Reach.nothing;
      entrant.reach = Math.max(entrant.reach, activity.submits > 0 ? Reach.submit : early);
    }
    if (leader || entrant.reach < Reach.submit) return;
    leader = entrant;
    for (const other of entrants) if (other !== leader) other.abort.abort();
  }

  async function fail(entrant: Entrant, error: unknown) {
    await survey(entrant);
    entrant.failure = { error };
    if (leader?.failure) reject(leader.failure.error);
    else if (entrants.every(({ failure }) => failure)) {
      reject(entrants.toSorted((a, b) => b.reach - a.reach)[0]?.failure?.error);
    }
  }

  function enter(agent: Agent) {
    if (leader) return;
    const entrant: Entrant = { agent, abort: new AbortController(), reach: Reach.nothing };
    entrants.push(entrant);
    const onProgress: Task['onProgress'] = (progress) => {
      if (entrant === (leader ?? entrants.find(({ failure }) => !failure))) task.onProgress?.(progress);
    };
    agent.capture(request, { signal: entrant.abort.signal, onProgress }).then(resolve, (error) => fail(entrant, error));
  }

  const cancel = () => reject(task.signal?.reason);
  const poll = setInterval(() => leader ?? entrants.forEach(survey), POLL_MS);
  const result = outcome.finally(() => {
    clearInterval(poll);
    task.signal?.removeEventListener('abort', cancel);
    for (const { abort } of entrants) abort.abort();
  });
  task.signal?.addEventListener('abort', cancel);
  if (task.signal?.aborted) cancel();
  else if (agents.length === 0) reject!(new InputError('The hooks are not in this page yet. Reload it.'));
  else agents.forEach(enter);
  return { result, enter, isOpen: () => !leader };
}
