import * as v from 'valibot';
import type * as O from '../../capture/objects.ts';
import { bundleCommand } from './commands.ts';
import {
  aspectSelector,
  COUNT_LIMITS,
  extent,
  flag,
  index,
  integer,
  jsonObject,
  list,
  maybeIndex,
  maybeInteger,
  maybeText,
  numbersByName,
  real,
  shape,
  tagged,
  text,
  upTo,
  type Cases,
  type Fields,
} from './parts.ts';

/** Far above what a device allows, so that a texture that the page got wrong still fits. */
const MIP_LIMIT = 1024;

const base = { id: index, device: index, label: text, site: maybeIndex, createdIn: maybeIndex, invalid: maybeText };
const destruction = shape<O.Destruction>({ reason: v.picklist(['destroyed', 'expired']), site: maybeIndex });
const destroyable = { ...base, destroyedBefore: v.optional(destruction) };
const viewDimension = v.picklist(['1d', '2d', '3d', '2d-array', 'cube', 'cube-array']);
const maybeJson = v.optional(jsonObject);

const textureShape: Fields<O.TextureShape> = {
  size: extent,
  dimension: v.picklist(['1d', '2d', '3d']),
  format: text,
  mipLevelCount: upTo(MIP_LIMIT),
  sampleCount: index,
  viewFormats: list(text),
};

const layoutEntry = shape<O.LayoutEntry>({
  binding: index,
  visibility: index,
  buffer: v.optional(
    shape<NonNullable<O.LayoutEntry['buffer']>>({
      type: v.picklist(['uniform', 'storage', 'read-only-storage']),
      hasDynamicOffset: flag,
      minBindingSize: index,
    }),
  ),
  sampler: maybeJson,
  texture: maybeJson,
  storageTexture: v.optional(
    shape<NonNullable<O.LayoutEntry['storageTexture']>>({
      access: v.picklist(['write-only', 'read-only', 'read-write']),
      format: text,
      viewDimension,
    }),
  ),
  externalTexture: maybeJson,
});

const bindGroupEntry = shape<O.BindGroupEntry>({
  binding: index,
  resource: index,
  offset: maybeIndex,
  size: maybeInteger,
});

const stage: Fields<O.ProgrammableStage> = {
  module: index,
  entryPoint: maybeText,
  constants: v.optional(numbersByName),
};

const vertexBuffer = shape<O.VertexBufferLayout>({
  arrayStride: index,
  stepMode: v.picklist(['vertex', 'instance']),
  attributes: list(v.object({ format: text, offset: index, shaderLocation: index })),
});

const colorTarget = shape<O.ColorTarget>({ format: text, blend: maybeJson, writeMask: index });
const stencilFace = shape<O.StencilFace>({ compare: text, failOp: text, depthFailOp: text, passOp: text });

const depthStencil = shape<O.DepthStencilState>({
  format: text,
  depthWriteEnabled: v.optional(flag),
  depthCompare: maybeText,
  stencilFront: stencilFace,
  stencilBack: stencilFace,
  stencilReadMask: index,
  stencilWriteMask: index,
  depthBias: integer,
  depthBiasSlopeScale: real,
  depthBiasClamp: real,
});

const pipeline = { ...base, layout: v.union([index, v.literal('auto')]) };

const cases: Cases<O.GpuObject, 'type'> = {
  buffer: { ...destroyable, size: index, usage: index },
  texture: {
    ...destroyable,
    ...textureShape,
    usage: index,
    textureBindingViewDimension: v.optional(viewDimension),
    canvas: v.optional(shape<NonNullable<O.TextureObject['canvas']>>({ index, alphaMode: text })),
  },
  querySet: { ...destroyable, queryType: v.picklist(['occlusion', 'timestamp']), count: index },
  externalTexture: { ...destroyable, colorSpace: text, standIn: shape<O.TextureShape>(textureShape) },
  view: {
    ...base,
    texture: index,
    format: maybeText,
    dimension: viewDimension,
    aspect: aspectSelector,
    baseMipLevel: index,
    mipLevelCount: integer,
    baseArrayLayer: index,
    arrayLayerCount: integer,
    usage: index,
    swizzle: maybeText,
  },
  sampler: { ...base, state: jsonObject },
  shaderModule: { ...base, code: text },
  bindGroupLayout: { ...base, entries: list(layoutEntry) },
  derivedLayout: { ...base, pipeline: index, index },
  pipelineLayout: { ...base, bindGroupLayouts: list(v.nullable(index)), immediateSize: index },
  bindGroup: { ...base, layout: index, entries: list(bindGroupEntry) },
  computePipeline: { ...pipeline, compute: shape<O.ProgrammableStage>(stage) },
  renderPipeline: {
    ...pipeline,
    vertex: v.object({ ...stage, buffers: list(v.nullable(vertexBuffer)) }),
    fragment: v.optional(v.object({ ...stage, targets: list(v.nullable(colorTarget)) })),
    primitive: shape<O.RenderPipelineObject['primitive']>({
      topology: text,
      stripIndexFormat: maybeText,
      frontFace: text,
      cullMode: text,
      unclippedDepth: flag,
    }),
    depthStencil: v.optional(depthStencil),
    multisample: shape<O.RenderPipelineObject['multisample']>({
      count: index,
      mask: index,
      alphaToCoverageEnabled: flag,
    }),
  },
  bundle: {
    ...base,
    colorFormats: list(v.nullable(text)),
    depthStencilFormat: maybeText,
    sampleCount: index,
    depthReadOnly: flag,
    stencilReadOnly: flag,
    commands: list(bundleCommand, COUNT_LIMITS.commands),
  },
};

export const gpuObject = tagged<O.GpuObject, 'type'>('type', cases);
export const objectType = v.picklist(Object.keys(cases) as O.ObjectType[]);
