import { fileURLToPath } from 'node:url';
import { bundle } from './bundle.js';

/**
 * The agent as the text of one function, `(settings: AgentSettings) => Agent`. It can read its own
 * text, and so install itself in workers without a request that the page's policy could refuse.
 */
export async function agentSource() {
  const entry = fileURLToPath(new URL('../capture/agent/install.ts', import.meta.url));
  const code = await bundle(entry, { format: 'iife', name: 'agent' });
  return `function passgraphAgent(settings) {\n${code}\nreturn agent.installAgent(settings, passgraphAgent);\n}`;
}
