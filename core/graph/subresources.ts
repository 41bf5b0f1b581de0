/** Numbers a texture's subresources: layers run fastest, then mips, then aspects. */

import { formatInfo, layerCount } from '../capture/formats.ts';
import type { Aspect, TextureShape } from '../capture/objects.ts';

export interface Subresource {
  readonly aspect: Aspect;
  readonly mip: number;
  readonly layer: number;
}

export function subresourceCount(shape: TextureShape): number {
  return formatInfo(shape.format).aspects.length * shape.mipLevelCount * layerCount(shape);
}

export function subresourceIndex(shape: TextureShape, { aspect, mip, layer }: Subresource): number {
  const plane = formatInfo(shape.format).aspects.indexOf(aspect);
  return (plane * shape.mipLevelCount + mip) * layerCount(shape) + layer;
}

export function subresourceAt(shape: TextureShape, index: number): Subresource {
  const level = Math.floor(index / layerCount(shape));
  return {
    aspect: formatInfo(shape.format).aspects[Math.floor(level / shape.mipLevelCount)]!,
    mip: level % shape.mipLevelCount,
    layer: index % layerCount(shape),
  };
}
