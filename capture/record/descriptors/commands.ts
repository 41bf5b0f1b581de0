/** The descriptors of passes and copies. */

import type { LoadOp, StoreOp } from '../../../core/capture/commands.ts';
import type { ObjectId } from '../../../core/capture/objects.ts';
import {
  choice,
  color,
  descriptor,
  dictionary,
  flag,
  handle,
  integer,
  nullable,
  optional,
  origin,
  real,
  sequence,
  text,
  unrecorded,
  withDefault,
  writtenHandle,
  type Idl,
} from './idl.ts';
import { aspect, attachedView } from './resources.ts';

const loadOp = choice<LoadOp>();
const storeOp = choice<StoreOp>();

const timestampWrites = optional(
  dictionary({
    querySet: writtenHandle,
    beginningOfPassWriteIndex: optional(integer),
    endOfPassWriteIndex: optional(integer),
  }),
);

const colorAttachment = dictionary({
  view: attachedView,
  depthSlice: optional(integer),
  resolveTarget: optional(attachedView),
  clearValue: color,
  loadOp,
  storeOp,
});

const depthStencilAttachment = dictionary({
  view: attachedView,
  depthClearValue: optional(real),
  depthLoadOp: optional(loadOp),
  depthStoreOp: optional(storeOp),
  depthReadOnly: flag,
  stencilClearValue: integer,
  stencilLoadOp: optional(loadOp),
  stencilStoreOp: optional(storeOp),
  stencilReadOnly: flag,
});

export const renderPassDescriptor = descriptor({
  colorAttachments: sequence(nullable(colorAttachment)),
  depthStencilAttachment: optional(depthStencilAttachment),
  occlusionQuerySet: optional(writtenHandle),
  timestampWrites,
  maxDrawCount: optional(integer),
});

export const computePassDescriptor = descriptor({ timestampWrites });

export const bundleEncoderDescriptor = descriptor({
  colorFormats: sequence(nullable(text)),
  depthStencilFormat: optional(text),
  sampleCount: withDefault(integer, 1),
  depthReadOnly: flag,
  stencilReadOnly: flag,
});

const layoutMembers = { offset: integer, bytesPerRow: optional(integer), rowsPerImage: optional(integer) };
const texelMembers = (texture: Idl<ObjectId>) => ({ texture, mipLevel: integer, origin, aspect });

export const texelLayout = dictionary(layoutMembers);
export const bufferSource = dictionary({ ...layoutMembers, buffer: handle });
export const bufferDestination = dictionary({ ...layoutMembers, buffer: writtenHandle });
export const textureSource = dictionary(texelMembers(handle));
export const textureDestination = dictionary(texelMembers(writtenHandle));

export const imageDestination = dictionary({
  ...texelMembers(writtenHandle),
  colorSpace: unrecorded(),
  premultipliedAlpha: unrecorded(),
});
