import type { Capture } from '../../core/capture/capture.ts';
import { InputError } from '../../core/errors.ts';
import type { Task } from '../../core/task.ts';
import type { LiveError } from '../serialize/switches.ts';
import type { Agent, CaptureRequest, GpuContext } from './agent.ts';
import { startRace, type Race } from './race.ts';

/** Several agents as one. A context's id is its member's key, a slash, and its id within that member. */
export interface AgentGroup extends Agent {
  /** Gives a function that removes the member. */
  add(agent: Agent): () => void;
  /** Whether a capture waits for the first GPU work, which may yet come from a new member. */
  isArmed(): boolean;
}

export function groupAgents(): AgentGroup {
  const members = new Map<string, Agent>();
  const listeners = new Set<(error: LiveError) => void>();
  const races = new Set<Race>();
  let nextKey = 0;

  async function contexts(): Promise<GpuContext[]> {
    const lists = [...members].map(async ([key, agent]) =>
      (await agent.contexts()).map((context) => ({ ...context, id: `${key}/${context.id}` })),
    );
    return (await Promise.all(lists)).flat();
  }

  function locate(id: string): [Agent, string] {
    const [key = '', ...rest] = id.split('/');
    const agent = members.get(key);
    if (!agent) throw new InputError('That frame or worker is gone. Pick another one.');
    return [agent, rest.join('/')];
  }

  async function capture(request: CaptureRequest = {}, task: Task = {}): Promise<Capture> {
    task.signal?.throwIfAborted();
    const chosen = request.fromStart ? undefined : (request.context ?? busiest(await contexts()));
    if (chosen !== undefined) {
      const [agent, context] = locate(chosen);
      return agent.capture({ ...request, context }, task);
    }
    const race = startRace([...members.values()], { ...request, context: undefined }, task);
    races.add(race);
    return race.result.finally(() => races.delete(race));
  }

  return {
    contexts,
    capture,
    async setSwitches(id, switches) {
      const [agent, context] = locate(id);
      return agent.setSwitches(context, switches);
    },
    onLiveError(listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
    add(agent) {
      const key = String(nextKey++);
      members.set(key, agent);
      const unsubscribe = agent.onLiveError((error) => listeners.forEach((listener) => listener(error)));
      for (const race of races) race.enter(agent);
      return () => {
        members.delete(key);
        unsubscribe();
      };
    },
    isArmed: () => [...races].some((race) => race.isOpen()),
  };
}

function busiest(contexts: readonly GpuContext[]): string | undefined {
  const submitting = contexts.filter(({ activity }) => activity.submits > 0);
  return submitting.sort((a, b) => b.activity.submits - a.activity.submits)[0]?.id;
}
