/** Puts packed bytes back. The work is queued at the call, and errors go to the caller's scopes. */

import { mipBytes, physicalExtent } from '../../core/capture/formats.ts';
import type { Aspect, Extent } from '../../core/capture/objects.ts';
import { TextureUsage } from '../../core/capture/usage.ts';
import { InputError } from '../../core/errors.ts';
import { beginPassOn } from './attachment.ts';
import { bindBlit, type Blit, carrierFormat, loadLayout, scalarOf } from './carrier.ts';
import { copyAspect, cutSlabs, PIECE_BYTES, type Slab, splitsAnImage } from './slabs.ts';
import { type Bytes, shapeOf } from './storage.ts';

/** Writes whole words. The last 1 to 3 bytes of an odd-sized buffer are out of reach. */
export function restoreBuffer(device: GPUDevice, buffer: GPUBuffer, offset: number, bytes: Bytes): void {
  const length = bytes.length - (bytes.length % 4);
  for (let start = 0; start < length; start += PIECE_BYTES) {
    device.queue.writeBuffer(buffer, offset + start, bytes, start, Math.min(PIECE_BYTES, length - start));
  }
}

function writeSlabs(device: GPUDevice, target: GPUTexelCopyTextureInfo, slabs: readonly Slab[], bytes: Bytes): void {
  for (const { origin, size, packedOffset, rowBytes, rowsPerImage } of slabs) {
    const part = bytes.subarray(packedOffset, packedOffset + rowBytes * rowsPerImage * size[2]);
    device.queue.writeTexture({ ...target, origin }, part, { bytesPerRow: rowBytes, rowsPerImage }, size);
  }
}

/** The draw that takes a carrier's texels to one sample of the texture. */
function restoringBlit(texture: GPUTexture, aspect: Aspect, sample: number): Blit {
  const { format, sampleCount } = texture;
  const scalar = scalarOf(carrierFormat(format, aspect), 'color');
  const load = 'textureLoad(source, texel, 0)';
  const shared = {
    sourceType: `texture_2d<${scalar}>`,
    binding: { texture: loadLayout(scalar, '2d') },
    // A pipeline's mask, unlike `sample_index`, also works in compatibility mode.
    multisample: { count: sampleCount, mask: 1 << sample },
  };
  if (aspect === 'color') {
    return { ...shared, result: `@location(0) vec4<${scalar}>`, body: `return ${load};`, targets: [{ format }] };
  }
  if (aspect === 'depth') {
    return {
      ...shared,
      result: '@builtin(frag_depth) f32',
      body: format === 'depth16unorm' ? `return f32(${load}.x) / 65535;` : `return bitcast<f32>(${load}.x);`,
      targets: [],
      depthStencil: { format, depthWriteEnabled: true, depthCompare: 'always' },
    };
  }
  // A shader cannot output stencil. Each value gets a draw, which keeps only the texels that have it.
  const face = { passOp: 'replace' } as const;
  return {
    ...shared,
    result: '',
    body: `if (${load}.x != instance) { discard; }`,
    targets: [],
    depthStencil: { format, depthWriteEnabled: false, depthCompare: 'always', stencilFront: face, stencilBack: face },
  };
}

function drawPlanes(device: GPUDevice, texture: GPUTexture, mip: number, aspect: Aspect, bytes: Bytes): void {
  const [width, height, layers] = physicalExtent(shapeOf(texture), mip);
  const image: Extent = [width, height, 1];
  const format = carrierFormat(texture.format, aspect);
  const usage = TextureUsage.TEXTURE_BINDING | TextureUsage.COPY_DST;
  const carrier = device.createTexture({ size: [...image], format, usage });
  const slabs = cutSlabs(format, 'color', [0, 0, 0], image, PIECE_BYTES);
  const planeBytes = bytes.length / (layers * texture.sampleCount);

  for (let sample = 0; sample < texture.sampleCount; sample++) {
    for (let layer = 0; layer < layers; layer++) {
      const start = (sample * layers + layer) * planeBytes;
      const plane = bytes.subarray(start, start + planeBytes);
      writeSlabs(device, { texture: carrier }, slabs, plane);
      const encoder = device.createCommandEncoder({ label: 'Passgraph restore' });
      const pass = beginPassOn(encoder, texture, { mip, layer }, sample === 0 ? { [aspect]: 0 } : {});
      bindBlit(device, pass, restoringBlit(texture, aspect, sample), carrier.createView());
      for (const value of aspect === 'stencil' ? new Set(plane) : [0]) {
        pass.setStencilReference(value);
        pass.draw(3, 1, 0, value);
      }
      pass.end();
      device.queue.submit([encoder.finish()]);
    }
  }
  carrier.destroy();
}

/** The texture needs `restorableTextureUsage`. Its other aspect, if it has one, is left as it is. */
export function restoreTexture(
  device: GPUDevice,
  texture: GPUTexture,
  mip: number,
  aspect: Aspect,
  bytes: Bytes,
  maxPieceBytes = PIECE_BYTES,
): void {
  const shape = shapeOf(texture);
  const expected = mipBytes(shape, mip, aspect);
  if (bytes.length !== expected || expected === 0) {
    const what = `the ${aspect} of mip ${mip} of ${JSON.stringify(texture.label)}`;
    throw new InputError(`The capture is corrupt: ${what} takes ${expected} bytes, but ${bytes.length} are stored.`);
  }
  const size = physicalExtent(shape, mip);
  const slabs = cutSlabs(shape.format, aspect, [0, 0, 0], size, maxPieceBytes);
  const writable = aspect !== 'depth' || shape.format === 'depth16unorm';
  if (shape.sampleCount === 1 && writable && (aspect === 'color' || !splitsAnImage(slabs, size[1]))) {
    writeSlabs(device, { texture, mipLevel: mip, aspect: copyAspect(aspect) }, slabs, bytes);
  } else {
    drawPlanes(device, texture, mip, aspect, bytes);
  }
}
