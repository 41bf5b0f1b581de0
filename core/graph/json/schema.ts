/** The shape of a graph in JSON. `docs/graph.md` describes it. Unknown fields are refused, since most are typos. */

import * as v from 'valibot';
import { InputError } from '../../errors.ts';
import { flag, index, list, text, upTo } from '../../pgcap/schema/parts.ts';
import { printable } from '../../text.ts';

export const GRAPH_FORMAT = 'passgraph-graph';
export const GRAPH_VERSION = 1;
export const GRAPH_LIMITS = { frames: 10_000, passes: 50_000, resources: 100_000, accesses: 2_000_000 } as const;

/** An object with its required fields, and then its optional ones. */
function fields<const Required extends v.ObjectEntries, const Optional extends v.ObjectEntries>(
  required: Required,
  optional: Optional,
) {
  const loosened = Object.fromEntries(Object.entries(optional).map(([key, schema]) => [key, v.optional(schema)]));
  const entries = {
    ...required,
    ...(loosened as { [Key in keyof Optional]: v.OptionalSchema<Optional[Key], undefined> }),
  };
  const schema = v.strictObject(entries, (issue) => {
    if (issue.expected === 'never')
      return `is not a known field. The fields here are ${Object.keys(entries).join(', ')}`;
    return issue.path ? 'is missing' : 'should be an object';
  });
  return v.lazy((input) => (Array.isArray(input) ? v.never('should be an object, not a list') : schema));
}

const positive = (limit: number) => v.pipe(upTo(limit), v.minValue(1, 'should be at least 1'));
const amount = v.pipe(v.number(), v.finite('should be finite'), v.minValue(0, 'should not be negative'));
const bytes = upTo(2 ** 40);

const PLACE = {
  aspect: v.picklist(['color', 'depth', 'stencil']),
  mip: index,
  mipCount: positive(32),
  layer: index,
  layerCount: positive(4096),
  offset: index,
  size: index,
  start: index,
  end: index,
};

/** A resource's name alone stands for all of it. */
function reference<const Optional extends v.ObjectEntries>(optional: Optional) {
  const schema = fields({ resource: text }, { ...PLACE, ...optional });
  return v.pipe(
    v.unknown(),
    v.transform((input) => (typeof input === 'string' ? { resource: input } : input)),
    schema,
  );
}

const usage = v.picklist([
  'vertex',
  'index',
  'indirect',
  'uniform',
  'sampled',
  'storage-read',
  'storage',
  'color-attachment',
  'depth-attachment',
  'depth-read',
  'resolve',
  'copy-source',
  'copy-destination',
  'query',
]);
const span = reference({});
const access = reference({
  usage,
  mode: v.picklist(['read', 'overwrite', 'write', 'readWrite']),
  fragmentOnly: flag,
  assumed: text,
});
const attachment = reference({
  slot: v.union([upTo(63), v.picklist(['depth', 'stencil'])], 'should be a colour index, "depth" or "stencil"'),
  load: v.picklist(['load', 'clear']),
  store: v.picklist(['store', 'discard']),
  readOnly: flag,
  resolve: span,
  depthSlice: index,
  format: text,
});

const resource = fields(
  { name: text },
  {
    label: text,
    generatedLabel: flag,
    bytes,
    queries: upTo(2 ** 20),
    format: text,
    size: v.pipe(
      v.array(positive(2 ** 16)),
      v.minLength(1, 'should not be empty'),
      v.maxLength(3, 'should have at most 3 items'),
    ),
    dimension: v.picklist(['1d', '2d', '3d']),
    mipLevelCount: positive(32),
    sampleCount: positive(64),
    viewFormats: list(text),
    textureBindingViewDimension: v.picklist(['1d', '2d', '3d', '2d-array', 'cube', 'cube-array']),
    usage: upTo(2 ** 32 - 1),
    canvas: flag,
    readback: flag,
    transient: flag,
    importedBecause: text,
    flags: fields({}, { imported: flag, extracted: flag, untracked: flag }),
    device: index,
    object: index,
  },
);

const pass = fields(
  { label: text },
  {
    kind: v.picklist(['render', 'compute', 'copy', 'upload']),
    frame: index,
    generatedLabel: flag,
    groups: list(text),
    attachments: list(attachment, 64),
    reads: list(access, GRAPH_LIMITS.accesses),
    writes: list(access, GRAPH_LIMITS.accesses),
    accesses: list(access, GRAPH_LIMITS.accesses),
    boundOnly: list(reference({ usage }), GRAPH_LIMITS.accesses),
    ms: v.pipe(amount, v.maxValue(1e9, 'should be at most 1e9')),
    work: fields({}, { draws: amount, vertices: amount, invocations: amount, pixels: amount }),
    flags: fields(
      {},
      { neverCull: flag, queue: v.picklist(['async', 'graphics']), priority: v.picklist(['high', 'default']) },
    ),
    unmergeable: text,
    keep: text,
    rejected: text,
    origin: fields({ op: index }, { buffer: index, command: index, dispatch: index }),
    site: index,
    submit: index,
    computePass: index,
  },
);

const root = fields(
  { resource: text, kind: v.picklist(['canvas', 'readback', 'carried', 'untouched', 'pinned']) },
  { ...PLACE, frame: index, position: index, op: index },
);

const edge = fields(
  { from: index, to: index, resource: text, hazard: v.picklist(['RAW', 'WAR', 'WAW']) },
  { flow: flag },
);

const graph = fields(
  { resources: list(resource, GRAPH_LIMITS.resources), passes: list(pass, GRAPH_LIMITS.passes) },
  {
    format: v.literal(GRAPH_FORMAT),
    version: v.literal(GRAPH_VERSION),
    frames: upTo(GRAPH_LIMITS.frames),
    watchedFrames: index,
    roots: list(root, GRAPH_LIMITS.accesses),
    edges: list(edge, 2 * GRAPH_LIMITS.accesses),
  },
);

export type GraphJson = v.InferOutput<typeof graph>;
export type ResourceJson = v.InferOutput<typeof resource>;
export type PassJson = v.InferOutput<typeof pass>;
export type AccessJson = v.InferOutput<typeof access>;
export type AttachmentJson = v.InferOutput<typeof attachment>;
export type SpanJson = v.InferOutput<typeof span>;

/** `place` is a path such as `passes[2].reads[0]`, and `fault` goes on from it as a sentence. */
export function invalid(place: string, fault: string): InputError {
  const message = `The graph is not valid: ${place} ${fault}.`;
  return new InputError(printable(message.length > 500 ? `${message.slice(0, 500)}…` : message));
}

export function validateGraph(input: unknown): GraphJson {
  const { version, passes, resources } = Object(input) as Record<string, unknown>;
  if (typeof version === 'number' && version > GRAPH_VERSION && passes !== undefined) {
    throw new InputError(
      `The graph has version ${version}, and this Passgraph reads version ${GRAPH_VERSION}. Update Passgraph.`,
    );
  }
  if (passes === undefined && resources === undefined) {
    throw new InputError('This JSON is not a frame graph: it should be an object with "resources" and "passes".');
  }
  const result = v.safeParse(graph, input, {
    abortEarly: true,
    message: ({ expected, received }) => `should be ${expected === 'Array' ? 'a list' : expected}, not ${received}`,
  });
  if (result.success) return result.output;
  const [{ path = [], message }] = result.issues;
  const place = path.map(({ key }) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`)).join('');
  throw invalid(place.slice(1), message);
}
