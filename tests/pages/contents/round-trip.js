import { encodeClone } from '../../../capture/contents/clone.ts';
import { encodePoison, encodeZeros } from '../../../capture/contents/fill.ts';
import { readStaged } from '../../../capture/contents/read.ts';
import { restoreTexture } from '../../../capture/contents/restore.ts';
import { stageTexture } from '../../../capture/contents/staging.ts';
import { shapeOf } from '../../../capture/contents/storage.ts';
import { restorableTextureUsage } from '../../../capture/contents/usage.ts';
import { formatInfo, mipBytes } from '../../../core/capture/formats.ts';
import { compareTexels } from '../../../core/texels/compare.ts';

export * from '../../../capture/contents/clone.ts';
export * from '../../../capture/contents/exactness.ts';
export * from '../../../capture/contents/fill.ts';
export * from '../../../capture/contents/read.ts';
export * from '../../../capture/contents/restore.ts';
export * from '../../../capture/contents/usage.ts';

/** A device with all that the adapter offers. `errors` gathers what no scope caught. */
export async function openDevice(featureLevel = 'core') {
  const adapter = await navigator.gpu.requestAdapter({ featureLevel });
  const wanted = (feature) => featureLevel === 'core' || feature !== 'core-features-and-limits';
  const device = await adapter.requestDevice({ requiredFeatures: [...adapter.features].filter(wanted) });
  const errors = [];
  device.addEventListener('uncapturederror', (event) => errors.push(event.error.message));
  return { device, errors };
}

export function submit(device, encode) {
  const encoder = device.createCommandEncoder();
  const result = encode(encoder);
  device.queue.submit([encoder.finish()]);
  return result;
}

/** Seeded bytes, without the values that the spec lets a copy rewrite, such as NaNs and subnormals. */
function sampleBytes(shape, mip, aspect) {
  let state = 1 + mip;
  const next = () => (state = (Math.imul(state, 1103515245) + 12345) >>> 0) >>> 8;
  const bytes = new Uint8Array(mipBytes(shape, mip, aspect)).map(next);
  const words = (Type, value) => new Uint8Array(new Type(bytes.buffer).map(value).buffer);
  if (aspect === 'depth' && shape.format !== 'depth16unorm') return words(Float32Array, () => next() / 0xffffff);
  if (aspect !== 'color') return bytes;
  if (/16float/.test(shape.format)) return words(Uint16Array, (bits) => (bits & 0xbfff) | 0x0400);
  if (/32float/.test(shape.format)) return words(Uint32Array, (bits) => (bits & 0xbfffffff) | 0x00800000);
  if (shape.format === 'rg11b10ufloat') return words(Uint32Array, (bits) => (bits & 0x7fdffbff) | 0x08020040);
  return /snorm/.test(shape.format) ? bytes.map((byte) => (byte === 0x80 ? 0 : byte)) : bytes;
}

/** Restores, clones, poisons and clears one texture, and gives what went wrong. */
export async function roundTrip(device, descriptor, { pieceBytes, clone = true } = {}) {
  const usage = restorableTextureUsage({ sampleCount: 1, ...descriptor }, 0);
  const texture = device.createTexture({ ...descriptor, usage });
  const shape = shapeOf(texture);
  const levels = formatInfo(shape.format).aspects.flatMap((aspect) =>
    Array.from({ length: shape.mipLevelCount }, (_, mip) => ({ mip, aspect, bytes: sampleBytes(shape, mip, aspect) })),
  );
  const readAll = (source) =>
    Promise.all(
      levels.map((level) =>
        readStaged(device, (encoder) =>
          stageTexture(device, encoder, source, level, GPUBufferUsage.MAP_READ, pieceBytes),
        ),
      ),
    );
  const readAfter = (encode) => readAll(submit(device, encode) ?? texture);

  for (const { mip, aspect, bytes } of levels) restoreTexture(device, texture, mip, aspect, bytes, pieceBytes);
  const [restored, cloned, even, odd, zeros] = await Promise.all([
    readAll(texture),
    readAfter((encoder) => (clone ? encodeClone(device, encoder, texture) : texture)),
    readAfter((encoder) => encodePoison(device, encoder, texture, 0)),
    readAfter((encoder) => encodePoison(device, encoder, texture, 1)),
    readAfter((encoder) => encodeZeros(device, encoder, texture)),
  ]);

  return levels.flatMap(({ mip, aspect, bytes }, index) => {
    const compare = (a, b) => compareTexels(shape, mip, aspect, a, b);
    const allDiffer = (a, b) => compare(a, b).differing === compare(a, b).total;
    const checks = {
      restore: compare(bytes, restored[index]).differing === 0,
      clone: compare(bytes, cloned[index]).differing === 0,
      poison: allDiffer(even[index], odd[index]) && allDiffer(even[index], zeros[index]),
      zeros: zeros[index].length === bytes.length && zeros[index].every((byte) => byte === 0),
    };
    const failed = Object.keys(checks).filter((name) => !checks[name]);
    return failed.map((name) => `${name} of ${JSON.stringify(descriptor)}, ${aspect} of mip ${mip}`);
  });
}
