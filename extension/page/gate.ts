/** Runs in the page's own world, before its scripts. Under a site that is not enabled it leaves no trace. */

import { AGENT_KEY, type Agent, type AgentSettings } from '../../capture/agent/agent.ts';
import { serveAgent } from '../../capture/agent/serve.ts';
import { siteOf } from '../../core/capture/site.ts';
import { CONNECT_EVENT, READY_EVENT } from './handover.ts';
import { MARKS_GLOBAL, marksOf, type Flag } from './marks.js';

export function enterPage(install: (settings: AgentSettings) => Agent): void {
  const marks: number[] = Reflect.get(globalThis, MARKS_GLOBAL) ?? [];
  Reflect.deleteProperty(globalThis, MARKS_GLOBAL);
  const site = topSite();
  const has = (flag: Flag) => site !== null && marksOf(flag, site).every((mark) => marks.includes(mark));
  if (!has('enabled') || AGENT_KEY in globalThis) return;

  const agent = install({ hookWorkers: has('hookWorkers'), awaitCapture: has('awaitCapture') });
  performance.addEventListener(CONNECT_EVENT, (event) => {
    const port = event instanceof MessageEvent && event.ports[0];
    if (!port) return;
    event.preventDefault();
    serveAgent(agent, port);
  });
  performance.dispatchEvent(new Event(READY_EVENT));
}

function topSite(): string | null {
  try {
    return siteOf(window.top?.location.href ?? '') ?? siteOf(window.origin);
  } catch {
    const { ancestorOrigins } = location;
    return siteOf(ancestorOrigins?.item(ancestorOrigins.length - 1) ?? '');
  }
}
