/** Reads one image of any texture through a shader, which decodes compressed blocks and can scale down. */

import { mipExtent } from '../../core/capture/formats.ts';
import type { Aspect } from '../../core/capture/objects.ts';
import type { TexelImage } from '../../core/texels/decode.ts';
import { readBlitted } from './read.ts';
import { planeLoader } from './staging.ts';
import { shapeOf } from './storage.ts';

export interface ImageAddress {
  readonly mip: number;
  readonly aspect: Aspect;
  /** The layer, the slice or the sample. */
  readonly plane: number;
}

/** WGSL that tests a `vec4f` by its bits, since a compiler may assume that no float is a NaN. */
const magnitudeBits = (value: string) => `(bitcast<vec4u>(${value}) & vec4u(0x7fffffff))`;
export const hasNaN = (value: string) => `any(${magnitudeBits(value)} > vec4u(0x7f800000))`;
export const hasNonFinite = (value: string) => `any(${magnitudeBits(value)} >= vec4u(0x7f800000))`;

const TO_SRGB = `value = vec4f(
  select(1.055 * pow(value.rgb, vec3f(1 / 2.4)) - 0.055, value.rgb * 12.92, value.rgb <= vec3f(0.0031308)), value.a);`;

/** A plain format that holds the values of this one. */
function previewFormat(format: string, aspect: Aspect): string {
  const channels = aspect !== 'color' || /^(r\d+[a-z]+$|bc4|eac-r11)/.test(format) ? 'r' : 'rgba';
  return aspect === 'color' && /(?<!11|16)unorm/.test(format) ? `${channels}8unorm` : `${channels}32float`;
}

/**
 * Each pixel stands for a square of texels, and takes a NaN or an infinity from any of them. Colour is
 * averaged. A mean of depths or of integers would be a value that is not there, so the first one is taken.
 */
function previewBody(load: string, size: string, averaged: boolean, format: string, floats: boolean): string {
  const encode = (value: string) => (floats ? `bitcast<vec4u>(${value})` : value);
  return `
    let side = instance >> 16;
    let start = texel * side;
    let end = min(start + ${averaged ? 'side' : '1'}, ${size});
    var value = vec4f();
    for (var y = start.y; y < end.y; y++) {
      for (var x = start.x; x < end.x; x++) {
        let texel = vec2u(x, y);
        let instance = instance & 0xffff;
        let loaded = vec4f(${load});
        if (${hasNonFinite('loaded')}) { return ${encode('loaded')}; }
        value += loaded / f32((end.x - start.x) * (end.y - start.y));
      }
    }
    ${format.endsWith('-srgb') ? TO_SRGB : ''}
    return ${encode('value')};`;
}

/** sRGB comes back encoded, as it is stored. The image shrinks by a whole factor until it fits `maxSize`. */
export async function readPreview(
  device: GPUDevice,
  texture: GPUTexture,
  { mip, aspect, plane }: ImageAddress,
  maxSize = Infinity,
): Promise<TexelImage> {
  const extent = mipExtent(shapeOf(texture), mip);
  const side = Math.max(1, Math.ceil(Math.max(extent[0], extent[1]) / maxSize));
  const [width, height] = [Math.ceil(extent[0] / side), Math.ceil(extent[1] / side)];
  const format = previewFormat(texture.format, aspect);
  const floats = format.endsWith('float');
  const bytes = await readBlitted(device, [width, height], () => {
    const { scalar, sourceType, binding, load, size, view } = planeLoader(texture, mip, aspect);
    const blit = {
      sourceType,
      binding,
      result: `@location(0) ${floats ? 'vec4u' : 'vec4f'}`,
      body: previewBody(load, size, aspect === 'color' && scalar === 'f32', texture.format, floats),
      // Floats leave as their bits, which an output merger cannot rewrite.
      targets: [{ format: format.replace('float', 'uint') as GPUTextureFormat }],
    };
    return { blit, source: view, instance: (side << 16) | plane };
  });
  return { format, aspect, width, height, bytes };
}
