/** Encodes the copies that put contents into buffers. */

import { formatInfo, physicalExtent } from '../../core/capture/formats.ts';
import type { Aspect, Extent, Origin } from '../../core/capture/objects.ts';
import { BufferUsage, TextureUsage } from '../../core/capture/usage.ts';
import { type Blit, carrierFormat, encodeBlit, loadLayout, scalarOf } from './carrier.ts';
import { copyAspect, cutSlabs, paddedBytes, PIECE_BYTES, type Slab, splitsAnImage } from './slabs.ts';
import { alignUp, shapeOf, type Storage } from './storage.ts';

/** A buffer of padded rows, which are one run of the packed bytes. */
export interface Piece {
  readonly buffer: GPUBuffer;
  readonly packedOffset: number;
  readonly rows: number;
  readonly rowBytes: number;
  readonly bytesPerRow: number;
  /** Where the first row starts in the buffer. */
  readonly start: number;
}

export interface Staged {
  readonly packedBytes: number;
  readonly pieces: readonly Piece[];
  /** To be destroyed once the encoder is submitted. */
  readonly scratch: readonly Storage[];
}

export interface TexelRange {
  readonly mip?: number;
  /** The format's first aspect where absent. */
  readonly aspect?: Aspect;
  /** All of the mip where absent. Depth, stencil and multisampled texels come as whole images only. */
  readonly origin?: Origin;
  readonly size?: Extent;
}

export function createPiece(device: GPUDevice, size: number, usage: number): GPUBuffer {
  return device.createBuffer({ label: 'Passgraph staging', size, usage: usage | BufferUsage.COPY_DST });
}

/** Copies move multiples of 4 bytes. The last 1 to 3 bytes of an odd-sized buffer are left out. */
export function stageBuffer(
  device: GPUDevice,
  encoder: GPUCommandEncoder,
  source: GPUBuffer,
  { offset, size }: { readonly offset: number; readonly size: number },
  usage: number,
  maxPieceBytes = PIECE_BYTES,
): Staged {
  if (offset + size > source.size) throw new RangeError(`Bytes ${offset} to ${offset + size} are outside the buffer.`);
  const end = Math.min(offset + size, source.size - (source.size % 4));
  const pieces: Piece[] = [];
  for (let from = offset - (offset % 4); size > 0 && from < end; from += maxPieceBytes) {
    const to = Math.min(end, from + maxPieceBytes);
    const buffer = createPiece(device, alignUp(to - from, 4), usage);
    encoder.copyBufferToBuffer(source, from, buffer, 0, buffer.size);
    const first = Math.max(from, offset);
    const rowBytes = to - first;
    pieces.push({
      buffer,
      packedOffset: first - offset,
      rows: 1,
      rowBytes,
      bytesPerRow: rowBytes,
      start: first - from,
    });
  }
  return { packedBytes: size, pieces, scratch: [] };
}

/** How a shader loads a texel of a mip bound whole. `instance` is the layer, or the sample. */
export function planeLoader(texture: GPUTexture, mip: number, aspect: Aspect) {
  const scalar = scalarOf(texture.format, aspect);
  const multisampled = texture.sampleCount > 1;
  // Compatibility mode binds a texture only with all its layers, and one of a single layer only as 2D.
  const dimension = texture.dimension === '2d' && texture.depthOrArrayLayers > 1 ? '2d-array' : texture.dimension;
  const coordinates = {
    '1d': 'texel.x, 0',
    '2d': multisampled ? 'texel, instance' : 'texel, 0',
    '2d-array': 'texel, instance, 0',
    '3d': 'vec3u(texel, instance), 0',
  }[dimension];
  return {
    scalar,
    sourceType: `texture_${multisampled ? 'multisampled_' : ''}${dimension.replace('-', '_')}<${scalar}>`,
    binding: { texture: loadLayout(scalar, dimension, multisampled) },
    load: `textureLoad(source, ${coordinates})`,
    size: dimension === '1d' ? 'vec2u(textureDimensions(source), 1)' : 'textureDimensions(source).xy',
    view: texture.createView({ dimension, aspect: copyAspect(aspect), baseMipLevel: mip, mipLevelCount: 1 }),
  };
}

function carrierBlit(texture: GPUTexture, mip: number, aspect: Aspect): { blit: Blit; view: GPUTextureView } {
  const { scalar, sourceType, binding, load, view } = planeLoader(texture, mip, aspect);
  const format = carrierFormat(texture.format, aspect);
  const depthBits = format === 'r16uint' ? `u32(round(${load}.x * 65535))` : `bitcast<u32>(${load}.x)`;
  const [type, value] = aspect === 'depth' ? ['u32', `vec4u(${depthBits})`] : [scalar, load];
  const result = `@location(0) vec4<${type}>`;
  return { view, blit: { sourceType, binding, result, body: `return ${value};`, targets: [{ format }] } };
}

/** The padding in each piece is zero, so pieces of equal contents are equal. */
export function stageTexture(
  device: GPUDevice,
  encoder: GPUCommandEncoder,
  texture: GPUTexture,
  range: TexelRange,
  usage: number,
  maxPieceBytes = PIECE_BYTES,
): Staged {
  const { format, sampleCount } = texture;
  const { mip = 0, aspect = formatInfo(format).aspects[0]!, origin = [0, 0, 0] } = range;
  const size = range.size ?? physicalExtent(shapeOf(texture), mip);
  const pieces: Piece[] = [];
  let packedBytes = 0;
  const copy = (source: GPUTexelCopyTextureInfo, slab: Slab) => {
    const { rowBytes, bytesPerRow, rowsPerImage } = slab;
    const buffer = createPiece(device, paddedBytes(slab), usage);
    encoder.copyTextureToBuffer({ ...source, origin: slab.origin }, { buffer, bytesPerRow, rowsPerImage }, slab.size);
    const rows = rowsPerImage * slab.size[2];
    pieces.push({ buffer, packedOffset: packedBytes, rows, rowBytes, bytesPerRow, start: 0 });
    packedBytes += rows * rowBytes;
  };

  const slabs = cutSlabs(format, aspect, origin, size, maxPieceBytes);
  const opaqueDepth = aspect === 'depth' && format.startsWith('depth24plus');
  if (sampleCount === 1 && !opaqueDepth && (aspect === 'color' || !splitsAnImage(slabs, size[1]))) {
    for (const slab of slabs) copy({ texture, mipLevel: mip, aspect: copyAspect(aspect) }, slab);
    return { packedBytes, pieces, scratch: [] };
  }

  const { blit, view } = carrierBlit(texture, mip, aspect);
  const image: Extent = [size[0], size[1], 1];
  const carrier = device.createTexture({
    size: [...image],
    format: carrierFormat(format, aspect),
    usage: TextureUsage.RENDER_ATTACHMENT | TextureUsage.COPY_SRC,
  });
  for (let plane = 0; plane < size[2] * sampleCount; plane++) {
    encodeBlit(device, encoder, blit, view, carrier, origin[2] + plane);
    for (const slab of cutSlabs(format, aspect, [0, 0, 0], image, maxPieceBytes)) copy({ texture: carrier }, slab);
  }
  return { packedBytes, pieces, scratch: [carrier] };
}
