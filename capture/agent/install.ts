/** The entry of the agent's bundle, which `scripts/build-agent.js` wraps in one function. */

import { AGENT_KEY, type Agent, type AgentSettings } from './agent.ts';
import { groupAgents } from './group.ts';
import { holdAdapters } from './hold.ts';
import { localAgent } from './local.ts';
import { enterWorker, requireSamePolicy } from './workers/inside.ts';
import { hookWorkers } from './workers/outside.ts';

/** `boot` is that wrapping function. Its text is how the agent gets into workers. */
export function installAgent(settings: AgentSettings, boot: (settings: AgentSettings) => Agent): Agent {
  const installed: Agent | undefined = Reflect.get(globalThis, AGENT_KEY);
  if (installed) return installed;
  if (settings.worker) requireSamePolicy(settings.worker);

  const notes = new Set<string>();
  if (typeof document !== 'undefined' && document.scripts.length > 0) {
    notes.add('This frame was hooked after it began to load. Reload the page if its GPU work is missing.');
  }
  const group = groupAgents();
  const hold = holdAdapters(settings.awaitCapture ?? false);
  group.add(localAgent(notes, hold));
  Object.defineProperty(globalThis, AGENT_KEY, { value: group });
  if (settings.hookWorkers) {
    hookWorkers(group, notes, (worker) => {
      const inner: AgentSettings = { hookWorkers: true, awaitCapture: hold.isHeld() || group.isArmed(), worker };
      return `(${String(boot)})(${JSON.stringify(inner)});`;
    });
  }
  if (settings.worker) enterWorker(settings.worker, group);
  return group;
}
