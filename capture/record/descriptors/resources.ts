/** The descriptors of buffers, textures and what binds them. */

import { layerCount } from '../../../core/capture/formats.ts';
import type * as O from '../../../core/capture/objects.ts';
import { hasType, track, tracked, Uses, type Body, type Tracked } from '../tracking.ts';
import {
  choice,
  descriptor,
  dictionary,
  extent,
  flag,
  handle,
  integer,
  isObject,
  nullable,
  optional,
  real,
  sequence,
  text,
  unrecorded,
  withDefault,
  type Idl,
} from './idl.ts';

export const aspect = withDefault(choice<O.AspectSelector>(), 'all');
const viewDimension = choice<O.ViewDimension>();

export const bufferDescriptor = descriptor({ size: integer, usage: integer, mappedAtCreation: unrecorded() });

export const textureDescriptor = descriptor({
  size: extent,
  mipLevelCount: withDefault(integer, 1),
  sampleCount: withDefault(integer, 1),
  dimension: withDefault(choice<O.TextureDimension>(), '2d'),
  format: text,
  usage: integer,
  viewFormats: sequence(text),
  textureBindingViewDimension: optional(viewDimension),
});

export const viewDescriptor = descriptor({
  format: optional(text),
  dimension: optional(viewDimension),
  usage: integer,
  aspect,
  baseMipLevel: integer,
  mipLevelCount: optional(integer),
  baseArrayLayer: integer,
  arrayLayerCount: optional(integer),
  swizzle: optional(text),
});

const FIXED_LAYERS: Partial<Record<O.ViewDimension, number>> = { '1d': 1, '2d': 1, '3d': 1, cube: 6 };

export function viewBody(texture: Tracked & Tracked<'texture'>, copied: unknown, uses: Uses): Body<'view'> {
  const given = viewDescriptor.read(copied, uses);
  const layers = layerCount(texture.body);
  const dimension = given.dimension ?? (layers > 1 ? '2d-array' : texture.body.dimension);
  return {
    type: 'view',
    texture: uses.add(texture),
    ...given,
    dimension,
    mipLevelCount: given.mipLevelCount ?? texture.body.mipLevelCount - given.baseMipLevel,
    arrayLayerCount: given.arrayLayerCount ?? FIXED_LAYERS[dimension] ?? layers - given.baseArrayLayer,
  };
}

const defaultViews = new WeakMap<Tracked, Tracked>();

/** A texture in the place of a view means its default view. */
function asView(object: Tracked): Tracked {
  if (!hasType(object, 'texture')) return object;
  let view = defaultViews.get(object);
  if (!view) {
    const uses = new Uses();
    view = track({}, object.device, viewBody(object, undefined, uses), uses, object.born);
    defaultViews.set(object, view);
  }
  return view;
}

export const attachedView: Idl<O.ObjectId> = {
  read(value, uses) {
    const object = tracked(value);
    return object ? uses.add(asView(object), true) : uses.idOf(value);
  },
};

export const samplerDescriptor = descriptor({
  addressModeU: optional(text),
  addressModeV: optional(text),
  addressModeW: optional(text),
  magFilter: optional(text),
  minFilter: optional(text),
  mipmapFilter: optional(text),
  lodMinClamp: optional(real),
  lodMaxClamp: optional(real),
  compare: optional(text),
  maxAnisotropy: optional(real),
});

export const querySetDescriptor = descriptor({ type: choice<O.QuerySetObject['queryType']>(), count: integer });

export const externalTextureDescriptor = descriptor({ source: unrecorded(), colorSpace: withDefault(text, 'srgb') });

export const canvasConfiguration = dictionary({
  device: unrecorded(),
  format: text,
  usage: withDefault(integer, 0x10),
  viewFormats: sequence(text),
  colorSpace: unrecorded(),
  toneMapping: unrecorded(),
  alphaMode: withDefault(text, 'opaque'),
});

type Entry<K extends keyof O.LayoutEntry> = NonNullable<O.LayoutEntry[K]>;

export const bindGroupLayoutDescriptor = descriptor({
  entries: sequence(
    dictionary({
      binding: integer,
      visibility: integer,
      buffer: optional(
        dictionary({
          type: withDefault(choice<Entry<'buffer'>['type']>(), 'uniform'),
          hasDynamicOffset: flag,
          minBindingSize: integer,
        }),
      ),
      sampler: optional(dictionary({ type: withDefault(text, 'filtering') })),
      texture: optional(
        dictionary({
          sampleType: withDefault(text, 'float'),
          viewDimension: withDefault(text, '2d'),
          multisampled: flag,
        }),
      ),
      storageTexture: optional(
        dictionary({
          access: withDefault(choice<Entry<'storageTexture'>['access']>(), 'write-only'),
          format: text,
          viewDimension: withDefault(viewDimension, '2d'),
        }),
      ),
      externalTexture: optional(dictionary({})),
    }),
  ),
});

export const pipelineLayoutDescriptor = descriptor({
  bindGroupLayouts: sequence(nullable(handle)),
  immediateSize: integer,
});

const bufferBinding = dictionary({ buffer: unrecorded(), offset: integer, size: optional(integer) });

function isBufferBinding(value: unknown): value is { buffer: unknown } {
  return isObject(value) && 'buffer' in value && !tracked(value);
}

const bindingResource: Idl<Omit<O.BindGroupEntry, 'binding'>> = {
  copy: (value) => (isBufferBinding(value) ? bufferBinding.copy(value) : value),
  read(value, uses) {
    const object = tracked(isBufferBinding(value) ? value.buffer : value);
    if (!object) return { resource: uses.idOf(value) };
    if (!hasType(object, 'buffer')) return { resource: uses.add(asView(object)) };
    const { offset, size } = bufferBinding.read(isBufferBinding(value) ? value : undefined, uses);
    return { resource: uses.add(object), offset, size: size ?? object.body.size - offset };
  },
};

export const bindGroupDescriptor = descriptor({
  layout: handle,
  entries: sequence(dictionary({ binding: integer, resource: bindingResource })),
});
