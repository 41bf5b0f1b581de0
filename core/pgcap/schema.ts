/** Turns untrusted data, from a file or a page, into a `Capture`. */

import * as v from 'valibot';
import type * as C from '../capture/capture.ts';
import { printable } from '../text.ts';
import type { Bytes } from './bytes.ts';
import { corrupt } from './format.ts';
import { queueOp } from './schema/commands.ts';
import { gpuObject, objectType } from './schema/objects.ts';
import {
  COUNT_LIMITS,
  flag,
  index,
  list,
  maybeIndex,
  maybeText,
  numbersByName,
  shape,
  tagged,
  text,
  type Fields,
  type Schema,
} from './schema/parts.ts';
import { checkReferences } from './schema/references.ts';

/** A capture with the size of each blob in place of its bytes. */
export type Manifest = Omit<C.Capture, 'blobs'> & { readonly blobs: readonly number[] };

const meta = shape<C.CaptureMeta>({
  url: text,
  title: text,
  createdAt: text,
  userAgent: text,
  context: v.picklist(['page', 'iframe', 'worker']),
  firstFrame: index,
});

const device = shape<C.DeviceRecord>({
  label: text,
  adapter: shape<C.AdapterIdentity>({ vendor: text, architecture: text, device: text, description: text }),
  adapterOptions: shape<C.DeviceRecord['adapterOptions']>({
    powerPreference: v.optional(v.picklist(['low-power', 'high-performance'])),
    forceFallbackAdapter: v.optional(flag),
    featureLevel: maybeText,
  }),
  features: list(text),
  limits: numbersByName,
});

const creation = shape<C.Creation>({
  type: objectType,
  label: text,
  site: maybeIndex,
  signature: text,
  count: index,
  unavoidable: flag,
});

const frame = shape<C.Frame>({
  boundary: v.picklist(['animation-frame', 'readback', 'idle', 'mark']),
  ops: list(queueOp, COUNT_LIMITS.commands),
  creations: list(creation, COUNT_LIMITS.objects),
});

const contents = tagged<C.Contents, 'kind'>('kind', {
  bytes: { object: index, data: index, offset: index },
  texels: { object: index, data: index, mip: index, aspect: v.picklist(['color', 'depth', 'stencil']) },
});

const pageError = shape<C.PageError>({
  message: text,
  filter: v.picklist(['validation', 'out-of-memory', 'internal']),
  frame: index,
  seq: maybeIndex,
  object: maybeIndex,
  site: maybeIndex,
});

const gap = shape<C.Gap>({
  kind: v.picklist(['unknown-method', 'unknown-object', 'contents', 'commands']),
  reason: text,
  object: maybeIndex,
});

const location: Fields<C.SourceLocation> = { url: text, line: index, column: index, functionName: text };
const stackFrame = shape<C.StackFrame>({ ...location, original: v.optional(shape<C.SourceLocation>(location)) });

const structure: Fields<Omit<C.Capture, 'blobs'>> = {
  meta,
  devices: list(device),
  objects: list(gpuObject, COUNT_LIMITS.objects),
  initial: list(contents, COUNT_LIMITS.objects),
  frames: list(frame, COUNT_LIMITS.frames),
  watch: list(frame, COUNT_LIMITS.frames),
  final: list(contents, COUNT_LIMITS.objects),
  errors: list(pageError, COUNT_LIMITS.objects),
  gaps: list(gap, COUNT_LIMITS.objects),
  sites: list(list(stackFrame), COUNT_LIMITS.objects),
};

const bytes = v.custom<Bytes>((input) => input instanceof Uint8Array, 'should be bytes');
const manifestSchema = shape<Manifest>({ ...structure, blobs: list(index, COUNT_LIMITS.objects) });
const captureSchema = shape<C.Capture>({ ...structure, blobs: list(bytes, COUNT_LIMITS.objects) });

export function parseManifest(input: unknown): Manifest {
  return parse(manifestSchema, input);
}

export function parseCapture(input: unknown): C.Capture {
  return parse(captureSchema, input);
}

function parse<T extends Manifest | C.Capture>(schema: Schema<T>, input: unknown): T {
  const result = v.safeParse(schema, input, { abortEarly: true, message: wrongType });
  if (!result.success) {
    const [issue] = result.issues;
    throw corrupt(`${printable(v.getDotPath(issue) ?? 'its manifest').slice(0, 200)} ${issue.message}`);
  }
  checkReferences(result.output);
  return result.output;
}

function wrongType(issue: v.BaseIssue<unknown>): string {
  return issue.input === undefined ? 'is missing' : `should be ${issue.expected}`;
}
