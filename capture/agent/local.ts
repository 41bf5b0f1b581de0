import { installRecorder } from '../record/install.ts';
import { installSerializer } from '../serialize/install.ts';
import type { Agent } from './agent.ts';
import type { Hold } from './hold.ts';

/** Installs the hooks in this window or worker. `notes` may grow later. */
export function localAgent(notes: ReadonlySet<string>, hold: Hold): Agent {
  const recorder = installRecorder();
  const serializer = installSerializer();
  const kind = typeof window === 'undefined' ? 'worker' : window === window.top ? 'page' : 'iframe';
  return {
    contexts: async () => [
      {
        id: 'self',
        kind,
        url: location.href,
        activity: recorder.activity(),
        switches: serializer.switches(),
        notes: [...notes],
      },
    ],
    capture({ fromStart, ...options } = {}, task) {
      hold.release();
      return recorder.capture(fromStart ? { ...options, skip: 0 } : options, task);
    },
    setSwitches: async (_, switches) => serializer.set(switches),
    onLiveError: (listener) => serializer.onError(listener),
  };
}
