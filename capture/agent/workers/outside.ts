/** Starts the page's dedicated workers from a blob that installs the agent and then loads their script. */

import type { WorkerScript } from '../agent.ts';
import type { AgentGroup } from '../group.ts';
import { intercept, interceptConstructor } from '../intercept.ts';
import { superviseWorker, type Supervised } from './supervise.ts';

/** `bootScript` gives the text that installs an agent in a worker. */
export function hookWorkers(group: AgentGroup, notes: Set<string>, bootScript: (script: WorkerScript) => string) {
  if (typeof Worker === 'undefined') return;
  const Native = Worker;
  const supervised = new WeakMap<object, Supervised>();
  const holdUrl = deferRevocation();
  const toUrl = (text: string) => URL.createObjectURL(new Blob([text], { type: 'text/javascript' }));

  interceptConstructor('Worker', (create, args) => {
    const options = readOptions(args[1]);
    const script = hookableScript(args[0], options);
    const leaveUnhooked = (reason: string) => {
      const name = String(args[0]).slice(0, 200);
      if (notes.size < 20) notes.add(`The worker ${name} runs unhooked, since ${reason}.`);
    };
    const startUnhooked = (reason: string) => {
      const worker = create(...args);
      leaveUnhooked(reason);
      return worker;
    };
    if (typeof script === 'string') return startUnhooked(script);

    const agentUrl = toUrl(bootScript(script));
    // Static imports keep the page's messages waiting until its module has set its listeners.
    const imports = [agentUrl, script.url].map((url) => `import ${JSON.stringify(url)};`).join('');
    const entryUrl = script.isModule ? toUrl(imports) : agentUrl;
    const releaseScript = holdUrl(script.url);
    const release = () => {
      releaseScript();
      for (const url of [agentUrl, entryUrl]) URL.revokeObjectURL(url);
    };
    let worker: Worker;
    try {
      worker = create(entryUrl, options) as Worker;
    } catch {
      release();
      return startUnhooked('the browser refused to start it from a blob');
    }
    const restart = (reason: string) => {
      leaveUnhooked(reason);
      return new Native(script.url, options);
    };
    supervised.set(worker, superviseWorker(worker, { group, restart, release }));
    return worker;
  });

  for (const name of ['postMessage', 'terminate'] as const) {
    intercept(Native.prototype, name, (original, self, args) => {
      const worker = supervised.get(self as object);
      return worker ? worker[name](args) : original.apply(self, args);
    });
  }
}

/** A copy, since the page may change its object before the worker is started again. */
function readOptions(given: unknown): WorkerOptions {
  const { type, name, credentials }: WorkerOptions = Object(given);
  return { type, name, credentials };
}

/** The script, or the reason why it cannot be hooked. */
function hookableScript(given: unknown, options: WorkerOptions): WorkerScript | string {
  if (given === undefined) return 'it has no URL';
  if (Object.prototype.toString.call(given) === '[object TrustedScriptURL]') return 'its URL is a Trusted Type';
  const url = URL.parse(String(given), typeof document === 'undefined' ? location.href : document.baseURI);
  if (!url || url.origin === 'null' || url.origin !== origin) return 'it has an origin of its own';
  return { url: url.href, isModule: options.type === 'module' };
}

/** Pages revoke a worker's blob URL right after `new Worker`, which is before a hooked worker loads it. */
function deferRevocation(): (url: string) => () => void {
  const held = new Map<string, { holders: number; isRevoked: boolean }>();
  intercept(URL, 'revokeObjectURL', (original, self, args) => {
    const hold = held.get(String(args[0]));
    if (hold) hold.isRevoked = true;
    else original.apply(self, args);
  });
  return (url) => {
    const hold = held.get(url) ?? { holders: 0, isRevoked: false };
    held.set(url, hold);
    hold.holders++;
    return () => {
      if (--hold.holders > 0) return;
      held.delete(url);
      if (hold.isRevoked) URL.revokeObjectURL(url);
    };
  };
}
