/** Takes and parses the page's call stacks. */

import type { StackFrame } from '../../core/capture/capture.ts';
import { now } from './platform.ts';

const DEPTH = 12;

/** A stack costs more than the call that it describes, so between captures they are rationed. */
const BURST = 2000;
const PER_SECOND = 20;

const rations = new Map<string, { left: number; at: number }>();

/** Whether a call of this kind may have a stack. Start-up gets them all, and per-frame churn a few. */
export function withinRation(kind: string): boolean {
  const at = now();
  const ration = rations.get(kind) ?? { left: BURST, at };
  rations.set(kind, ration);
  ration.left = Math.min(BURST, ration.left + ((at - ration.at) * PER_SECOND) / 1000);
  ration.at = at;
  if (ration.left < 1) return false;
  ration.left--;
  return true;
}

/** The stack above `hook`, as text: an unformatted trace would keep each frame's receiver alive. */
export function stackAbove(hook: (...args: never[]) => unknown): string | undefined {
  const { stackTraceLimit, prepareStackTrace } = Error as Partial<ErrorConstructor>;
  const holder: { stack?: unknown } = {};
  try {
    if (stackTraceLimit !== undefined) Reflect.set(Error, 'stackTraceLimit', DEPTH);
    if (prepareStackTrace) Reflect.set(Error, 'prepareStackTrace', undefined);
    Error.captureStackTrace?.(holder, hook);
    return typeof holder.stack === 'string' ? holder.stack : undefined;
  } finally {
    if (stackTraceLimit !== undefined) Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
    if (prepareStackTrace) Reflect.set(Error, 'prepareStackTrace', prepareStackTrace);
  }
}

const V8_FRAME = /^\s+at (?:async )?(?:(.*?) \()?(.+?):(\d+):(\d+)\)?$/;
const GECKO_FRAME = /^(?:[\w ]+\*)?([^@]*)@(.+?):(\d+):(\d+)$/;

/** Frames of extensions, ours among them, and of injected scripts, which have no address. */
const NOT_THE_PAGE = /^(chrome-extension|moz-extension):|<anonymous>$/;
const LONGEST_URL = 2000;

function parseFrames(stack: string): StackFrame[] {
  return stack
    .split('\n')
    .flatMap((text) => {
      const [, functionName = '', url, line, column] = V8_FRAME.exec(text) ?? GECKO_FRAME.exec(text) ?? [];
      if (url === undefined || NOT_THE_PAGE.test(url)) return [];
      return { url: url.slice(0, LONGEST_URL), line: Number(line), column: Number(column), functionName };
    })
    .slice(0, DEPTH);
}

const ownUrl = parseFrames(new Error().stack ?? '')[0]?.url;

export function parseStack(stack: string): StackFrame[] {
  const frames = parseFrames(stack);
  // In a worker that the extension hooks, our script is a blob. Any other address may be shared with the page's code.
  const others = /^(blob|data):/.test(ownUrl ?? '') ? frames.filter(({ url }) => url !== ownUrl) : frames;
  return others.length > 0 ? others : frames;
}
