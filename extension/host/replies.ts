/** A page can take the agent's place and send anything, so all that arrives is checked here. */

import * as v from 'valibot';
import type { GpuContext } from '../../capture/agent/agent.ts';
import type { AgentReply } from '../../capture/agent/protocol.ts';
import type { Capture, StackFrame } from '../../core/capture/capture.ts';
import { messageOf } from '../../core/errors.ts';
import { checkSize } from '../../core/pgcap/format.ts';
import { parseCapture } from '../../core/pgcap/schema.ts';
import { COUNT_LIMITS, flag, index, list, real, shape, tagged } from '../../core/pgcap/schema/parts.ts';
import { fromBase64 } from '../../core/base64.ts';

const MAX_TEXT = 10_000;

const text = v.pipe(
  v.string(),
  v.transform((whole) => whole.slice(0, MAX_TEXT)),
);

const context = shape<GpuContext>({
  id: text,
  kind: v.picklist(['page', 'iframe', 'worker']),
  url: text,
  activity: v.object({ webgpuAvailable: flag, usesWebgl: flag, devices: index, submits: index }),
  switches: v.object({ splitPasses: flag, flushBeforeWrites: flag }),
  notes: v.optional(list(text)),
});

const stackFrame: v.GenericSchema<unknown, StackFrame> = v.object({
  url: text,
  line: index,
  column: index,
  functionName: text,
});

const reply = tagged<AgentReply, 'type'>('type', {
  contexts: { contexts: list(context) },
  'live-error': { error: v.object({ label: text, message: text, site: list(stackFrame) }) },
  progress: { id: index, progress: v.object({ stage: text, done: real, total: real }) },
  failed: { id: index, message: text },
  captured: { id: index, sizes: list(index, COUNT_LIMITS.objects) },
  chunk: { id: index, bytes: v.union([v.instance(Uint8Array), v.pipe(v.string(), v.transform(fromBase64))]) },
  closed: {},
});

/** A bad message that belongs to a capture fails that capture. Any other is dropped. */
export function checkReply(input: unknown): AgentReply | null {
  try {
    const checked = v.parse(reply, input, { abortEarly: true, message: 'A field has the wrong type.' });
    if (checked.type === 'captured') checkSizes(checked.sizes);
    return checked;
  } catch (error) {
    const job = v.safeParse(v.object({ id: index }), input);
    if (!job.success) return null;
    return { type: 'failed', id: job.output.id, message: `The page's capture was refused. ${messageOf(error)}` };
  }
}

function checkSizes(sizes: readonly number[]) {
  if (!sizes[0]) throw new Error('It is empty.');
  sizes.forEach((size, part) => checkSize(part === 0 ? 'manifest' : 'blob', size));
  checkSize(
    'unpacked capture',
    sizes.reduce((sum, size) => sum + size),
  );
}

export function checkCapture(body: unknown, blobs: Capture['blobs']): Capture {
  return parseCapture({ ...Object(body), blobs });
}
