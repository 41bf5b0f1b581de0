/**
 * Serialized execution on the live page. It sits above the recorder, which sees a page that uses one
 * encoder a pass, so a capture holds what really ran.
 */

import { InputError } from '../../core/errors.ts';
import { installRecorder } from '../record/install.ts';
import { parseStack } from '../record/stacks.ts';
import { hookWebGpu } from './hooks.ts';
import type { Source } from './split-encoder.ts';
import type { LiveError, LiveSerializer, LiveSwitches } from './switches.ts';

const INSTALLED = Symbol.for('passgraph.serializer');
/** A broken pass fails in every frame. Listeners hear of it again only after this long. */
const REPEAT_AFTER_MS = 1000;

function createSerializer(): LiveSerializer {
  let switches: LiveSwitches = { splitPasses: false, flushBeforeWrites: false };
  const listeners = new Set<(error: LiveError) => void>();
  const recent = new Set<string>();

  function report({ label, stack }: Source, { message }: GPUError): void {
    const key = `${label}\n${message}`;
    if (recent.has(key)) return;
    recent.add(key);
    setTimeout(() => recent.delete(key), REPEAT_AFTER_MS);
    const error = { label, message, site: parseStack(stack) };
    for (const listener of listeners) listener(error);
  }

  const stopFlushing = typeof GPUDevice === 'undefined' ? null : hookWebGpu(() => switches, report);
  return {
    switches: () => switches,
    set({ splitPasses = switches.splitPasses, flushBeforeWrites = switches.flushBeforeWrites }) {
      if (typeof splitPasses !== 'boolean' || typeof flushBeforeWrites !== 'boolean') {
        throw new InputError('The switches splitPasses and flushBeforeWrites must be true or false.');
      }
      switches = { splitPasses, flushBeforeWrites };
      recent.clear();
      if (!flushBeforeWrites) stopFlushing?.();
    },
    onError(listener) {
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
  };
}

/** Idempotent, also between two copies of this code, such as the extension's and the page's own. */
export function installSerializer(): LiveSerializer {
  if (!(INSTALLED in globalThis)) {
    installRecorder();
    Object.defineProperty(globalThis, INSTALLED, { value: createSerializer() });
  }
  return Reflect.get(globalThis, INSTALLED) as LiveSerializer;
}
