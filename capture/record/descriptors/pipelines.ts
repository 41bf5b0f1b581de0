/** The descriptors of shaders and pipelines. */

import type { ObjectId, VertexBufferLayout } from '../../../core/capture/objects.ts';
import {
  choice,
  descriptor,
  dictionary,
  flag,
  handle,
  integer,
  nullable,
  numbersByName,
  optional,
  real,
  sequence,
  text,
  unrecorded,
  withDefault,
  type Idl,
} from './idl.ts';

const ALL_BITS = 0xffffffff;

export const shaderModuleDescriptor = descriptor({ code: text, compilationHints: unrecorded() });

const layout: Idl<ObjectId | 'auto'> = {
  read: (value, uses) => (value instanceof GPUPipelineLayout ? uses.idOf(value) : 'auto'),
};

const stage = { module: handle, entryPoint: optional(text), constants: optional(numbersByName) };

export const computePipelineDescriptor = descriptor({ layout, compute: dictionary(stage) });

const vertexBuffer = dictionary({
  arrayStride: integer,
  stepMode: withDefault(choice<VertexBufferLayout['stepMode']>(), 'vertex'),
  attributes: sequence(dictionary({ format: text, offset: integer, shaderLocation: integer })),
});

const blendComponent = dictionary({
  operation: withDefault(text, 'add'),
  srcFactor: withDefault(text, 'one'),
  dstFactor: withDefault(text, 'zero'),
});

const colorTarget = dictionary({
  format: text,
  blend: optional(dictionary({ color: blendComponent, alpha: blendComponent })),
  writeMask: withDefault(integer, 0xf),
});

const stencilFace = dictionary({
  compare: withDefault(text, 'always'),
  failOp: withDefault(text, 'keep'),
  depthFailOp: withDefault(text, 'keep'),
  passOp: withDefault(text, 'keep'),
});

export const renderPipelineDescriptor = descriptor({
  layout,
  vertex: dictionary({ ...stage, buffers: sequence(nullable(vertexBuffer)) }),
  fragment: optional(dictionary({ ...stage, targets: sequence(nullable(colorTarget)) })),
  primitive: dictionary({
    topology: withDefault(text, 'triangle-list'),
    stripIndexFormat: optional(text),
    frontFace: withDefault(text, 'ccw'),
    cullMode: withDefault(text, 'none'),
    unclippedDepth: flag,
  }),
  depthStencil: optional(
    dictionary({
      format: text,
      depthWriteEnabled: optional(flag),
      depthCompare: optional(text),
      stencilFront: stencilFace,
      stencilBack: stencilFace,
      stencilReadMask: withDefault(integer, ALL_BITS),
      stencilWriteMask: withDefault(integer, ALL_BITS),
      depthBias: integer,
      depthBiasSlopeScale: withDefault(real, 0),
      depthBiasClamp: withDefault(real, 0),
    }),
  ),
  multisample: dictionary({
    count: withDefault(integer, 1),
    mask: withDefault(integer, ALL_BITS),
    alphaToCoverageEnabled: flag,
  }),
});
