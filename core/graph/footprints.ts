/** The units of a resource that a view, a copy or a draw's vertex input covers. */

import type { TexelLayout, TextureTexels } from '../capture/commands.ts';
import { formatInfo, layerCount, physicalExtent, selectedAspects } from '../capture/formats.ts';
import type { Aspect, Extent, ObjectId, TextureShape, ViewObject } from '../capture/objects.ts';
import type { Call } from './calls.ts';
import type { Usage } from './graph.ts';
import type { Range } from './ranges.ts';
import { subresourceIndex } from './subresources.ts';

function layerRun(shape: TextureShape, aspect: Aspect, mip: number, first: number, count: number): Range {
  const base = subresourceIndex(shape, { aspect, mip, layer: 0 });
  const layers = layerCount(shape);
  if (mip >= shape.mipLevelCount) return [0, 0];
  if (shape.dimension !== '2d') return [base, base + 1];
  return [base + Math.min(first, layers), base + Math.min(first + count, layers)];
}

export function viewRanges(
  shape: TextureShape,
  view: ViewObject,
  aspects = selectedAspects(shape.format, view.aspect),
): Range[] {
  const ranges: Range[] = [];
  const endMip = Math.min(view.baseMipLevel + view.mipLevelCount, shape.mipLevelCount);
  for (const aspect of aspects) {
    for (let mip = view.baseMipLevel; mip < endMip; mip++) {
      ranges.push(layerRun(shape, aspect, mip, view.baseArrayLayer, view.arrayLayerCount));
    }
  }
  return ranges;
}

export interface Footprint {
  readonly ranges: readonly Range[];
  /** The copy reaches every texel or byte of the ranges. */
  readonly whole: boolean;
}

export function textureFootprint(shape: TextureShape, texels: TextureTexels, size: Extent): Footprint {
  if (size.includes(0)) return { ranges: [], whole: false };
  const { mipLevel, origin } = texels;
  const extent = physicalExtent(shape, mipLevel);
  const axes = shape.dimension === '3d' ? [0, 1, 2] : [0, 1];
  return {
    ranges: selectedAspects(shape.format, texels.aspect).map((aspect) =>
      layerRun(shape, aspect, mipLevel, origin[2], size[2]),
    ),
    whole: axes.every((axis) => origin[axis] === 0 && size[axis]! >= extent[axis]!),
  };
}

/** It ends at the last row's last texel, and the padding between rows and images is left alone. */
export function linearFootprint(
  shape: TextureShape,
  texels: TextureTexels,
  layout: TexelLayout,
  size: Extent,
): Footprint {
  if (size.includes(0)) return { ranges: [], whole: false };
  const { blockWidth, blockHeight, blockBytes } = formatInfo(shape.format);
  const aspect = selectedAspects(shape.format, texels.aspect)[0] ?? 'color';
  const rowBytes = Math.ceil(size[0] / blockWidth) * (blockBytes[aspect] ?? 0);
  const rows = Math.ceil(size[1] / blockHeight);
  const { offset, bytesPerRow = rowBytes, rowsPerImage = rows } = layout;
  const length = bytesPerRow * (rowsPerImage * (size[2] - 1) + rows - 1) + rowBytes;
  return { ranges: [[offset, offset + length]], whole: length === rowBytes * rows * size[2] };
}

export interface BufferInput {
  readonly usage: Extract<Usage, 'vertex' | 'index' | 'indirect'>;
  /** A vertex buffer's slot. 0 for the others. */
  readonly slot: number;
  readonly buffer: ObjectId;
  readonly start: number;
  readonly end: number;
}

const ARGUMENT_BYTES = { drawIndirect: 16, drawIndexedIndirect: 20, dispatchWorkgroupsIndirect: 12 };

/** The bytes that a call reads outside its bind groups. Where data picks the elements, all that are bound. */
export function bufferInputs({ command, pipeline, vertexBuffers, indexBuffer }: Call): BufferInput[] {
  const inputs: BufferInput[] = [];
  type Bound = { readonly buffer: ObjectId | null; readonly offset: number; readonly size: number };
  const add = (usage: BufferInput['usage'], slot: number, bound: Bound, stride = 0, first = 0, count = 0) => {
    const [start, end] = stride > 0 ? [first * stride, (first + count) * stride] : [0, bound.size];
    const clamp = (byte: number) => bound.offset + Math.min(byte, bound.size);
    if (bound.buffer !== null) inputs.push({ usage, slot, buffer: bound.buffer, start: clamp(start), end: clamp(end) });
  };

  if ('buffer' in command) add('indirect', 0, { ...command, size: ARGUMENT_BYTES[command.op] });
  if (indexBuffer && command.op === 'drawIndexedIndirect') add('index', 0, indexBuffer);
  if (indexBuffer && command.op === 'drawIndexed') {
    add('index', 0, indexBuffer, indexBuffer.format === 'uint16' ? 2 : 4, command.firstIndex, command.indexCount);
  }
  for (const bound of vertexBuffers) {
    if (!bound) continue;
    const layout = pipeline?.type === 'renderPipeline' ? pipeline.vertex.buffers[bound.slot] : undefined;
    if (pipeline && !layout) continue;
    if (layout?.stepMode === 'instance' && 'instanceCount' in command) {
      add('vertex', bound.slot, bound, layout.arrayStride, command.firstInstance, command.instanceCount);
    } else if (layout?.stepMode === 'vertex' && command.op === 'draw') {
      add('vertex', bound.slot, bound, layout.arrayStride, command.firstVertex, command.vertexCount);
    } else add('vertex', bound.slot, bound);
  }
  return inputs;
}
