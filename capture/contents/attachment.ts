import { formatInfo } from '../../core/capture/formats.ts';
import type { Aspect } from '../../core/capture/objects.ts';

/** The values to which aspects are cleared. An aspect with none keeps its contents. */
export type ClearValues = { readonly [A in Aspect]?: number };

/** Begins a render pass whose only attachment is one mip and layer of the texture. */
export function beginPassOn(
  encoder: GPUCommandEncoder,
  texture: GPUTexture,
  { mip, layer }: { readonly mip: number; readonly layer: number },
  { color, depth, stencil }: ClearValues,
): GPURenderPassEncoder {
  const { aspects } = formatInfo(texture.format);
  const view = texture.createView({ dimension: '2d', baseMipLevel: mip, mipLevelCount: 1, baseArrayLayer: layer });
  const loadOp = (value: number | undefined) => (value === undefined ? 'load' : 'clear');
  if (aspects.includes('color')) {
    const clearValue = Array<number>(4).fill(color ?? 0);
    return encoder.beginRenderPass({
      colorAttachments: [{ view, clearValue, loadOp: loadOp(color), storeOp: 'store' }],
    });
  }
  return encoder.beginRenderPass({
    colorAttachments: [],
    depthStencilAttachment: {
      view,
      ...(aspects.includes('depth') && { depthLoadOp: loadOp(depth), depthClearValue: depth, depthStoreOp: 'store' }),
      ...(aspects.includes('stencil') && {
        stencilLoadOp: loadOp(stencil),
        stencilClearValue: stencil,
        stencilStoreOp: 'store',
      }),
    },
  });
}
