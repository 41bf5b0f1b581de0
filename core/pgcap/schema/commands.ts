import * as v from 'valibot';
import type * as C from '../../capture/commands.ts';
import {
  aspectSelector,
  color,
  COUNT_LIMITS,
  extent,
  flag,
  index,
  integer,
  list,
  maybeIndex,
  maybeText,
  origin,
  real,
  shape,
  tagged,
  text,
  upTo,
  type Cases,
} from './parts.ts';

const called = { seq: index };
const calledAt = { ...called, site: maybeIndex };
const indirect = { ...called, buffer: index, offset: index };
const range = { offset: index, size: integer };
const rectangle = { x: real, y: real, width: real, height: real };

const debug: Cases<C.DebugCommand, 'op'> = {
  pushDebugGroup: { label: text },
  popDebugGroup: {},
  insertDebugMarker: { label: text },
};

const binding: Cases<C.BindingCommand, 'op'> = {
  setPipeline: { pipeline: index },
  setBindGroup: { index, group: v.nullable(index), offsets: v.optional(list(index)) },
  setImmediates: { offset: index, bytes: list(upTo(255), 65_536) },
};

const bundled: Cases<C.BundleCommand, 'op'> = {
  ...debug,
  ...binding,
  draw: { ...called, vertexCount: index, instanceCount: index, firstVertex: index, firstInstance: index },
  drawIndexed: {
    ...called,
    indexCount: index,
    instanceCount: index,
    firstIndex: index,
    baseVertex: integer,
    firstInstance: index,
  },
  drawIndirect: indirect,
  drawIndexedIndirect: indirect,
  setVertexBuffer: { slot: index, buffer: v.nullable(index), ...range },
  setIndexBuffer: { buffer: index, format: v.picklist(['uint16', 'uint32']), ...range },
};

export const bundleCommand = tagged<C.BundleCommand, 'op'>('op', bundled);

const renderCommand = tagged<C.RenderCommand, 'op'>('op', {
  ...bundled,
  setViewport: { ...rectangle, minDepth: real, maxDepth: real },
  setScissorRect: rectangle,
  setBlendConstant: { color },
  setStencilReference: { reference: index },
  beginOcclusionQuery: { index },
  endOcclusionQuery: {},
  executeBundles: { ...called, bundles: list(index, COUNT_LIMITS.objects) },
});

const computeCommand = tagged<C.ComputeCommand, 'op'>('op', {
  ...debug,
  ...binding,
  dispatchWorkgroups: { ...called, x: index, y: index, z: index },
  dispatchWorkgroupsIndirect: indirect,
});

const loadOp = v.picklist(['load', 'clear']);
const storeOp = v.picklist(['store', 'discard']);

const colorAttachment = shape<C.ColorAttachment>({
  view: index,
  depthSlice: maybeIndex,
  resolveTarget: maybeIndex,
  clearValue: color,
  loadOp,
  storeOp,
});

const depthStencilAttachment = shape<C.DepthStencilAttachment>({
  view: index,
  depthClearValue: v.optional(real),
  depthLoadOp: v.optional(loadOp),
  depthStoreOp: v.optional(storeOp),
  depthReadOnly: flag,
  stencilClearValue: index,
  stencilLoadOp: v.optional(loadOp),
  stencilStoreOp: v.optional(storeOp),
  stencilReadOnly: flag,
});

const timestampWrites = shape<C.TimestampWrites>({
  querySet: index,
  beginningOfPassWriteIndex: maybeIndex,
  endOfPassWriteIndex: maybeIndex,
});

const pass = { ...calledAt, label: text, timestampWrites: v.optional(timestampWrites) };
const layout = { offset: index, bytesPerRow: maybeIndex, rowsPerImage: maybeIndex };
const bufferTexels = shape<C.BufferTexels>({ buffer: index, ...layout });
const textureTexels = shape<C.TextureTexels>({ texture: index, mipLevel: index, origin, aspect: aspectSelector });

const encoderCommand = tagged<C.EncoderCommand, 'op'>('op', {
  ...debug,
  renderPass: {
    ...pass,
    colorAttachments: list(v.nullable(colorAttachment)),
    depthStencilAttachment: v.optional(depthStencilAttachment),
    occlusionQuerySet: maybeIndex,
    maxDrawCount: maybeIndex,
    commands: list(renderCommand, COUNT_LIMITS.commands),
  },
  computePass: { ...pass, commands: list(computeCommand, COUNT_LIMITS.commands) },
  copyBufferToBuffer: {
    ...calledAt,
    source: index,
    sourceOffset: index,
    destination: index,
    destinationOffset: index,
    size: integer,
  },
  copyBufferToTexture: { ...calledAt, source: bufferTexels, destination: textureTexels, size: extent },
  copyTextureToBuffer: { ...calledAt, source: textureTexels, destination: bufferTexels, size: extent },
  copyTextureToTexture: { ...calledAt, source: textureTexels, destination: textureTexels, size: extent },
  clearBuffer: { ...calledAt, buffer: index, ...range },
  resolveQuerySet: {
    ...calledAt,
    querySet: index,
    firstQuery: index,
    queryCount: index,
    destination: index,
    destinationOffset: index,
  },
});

const commandBuffer = shape<C.CommandBuffer>({ label: text, commands: list(encoderCommand, COUNT_LIMITS.commands) });

const withData = { ...calledAt, data: maybeIndex };
const upload = { ...withData, rejected: maybeText };
const bufferUpload = { ...upload, buffer: index, ...range };
const textureUpload = { ...upload, destination: textureTexels, layout: shape<C.TexelLayout>(layout), size: extent };

export const queueOp = tagged<C.QueueOp, 'op'>('op', {
  submit: {
    ...calledAt,
    buffers: list(commandBuffer, COUNT_LIMITS.commands),
    rejected: maybeText,
    mapped: v.optional(list(index, COUNT_LIMITS.objects)),
  },
  writeBuffer: bufferUpload,
  mappedWrite: bufferUpload,
  writeTexture: textureUpload,
  copyExternalImageToTexture: textureUpload,
  importExternalTexture: { ...upload, texture: index },
  readback: { ...withData, buffer: index, ...range },
  present: { ...withData, texture: index },
  destroy: { ...calledAt, object: index },
  wait: { ...calledAt, device: index },
});
