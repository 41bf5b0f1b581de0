/** The methods of a canvas context. */

import type { TextureObject } from '../../../core/capture/objects.ts';
import { TextureUsage } from '../../../core/capture/usage.ts';
import { webgpuCanvases } from '../canvas-reads.ts';
import type { Members } from '../descriptors/idl.ts';
import { canvasConfiguration } from '../descriptors/resources.ts';
import { deviceOf } from '../devices.ts';
import { state } from '../state.ts';
import { tracked, Uses, type TrackedDevice } from '../tracking.ts';
import { addUsage, register, textureUsage } from './creation.ts';
import { UNHOOKED, type Rows } from './row.ts';

interface Canvas extends Pick<TextureObject, 'format' | 'usage' | 'viewFormats'> {
  readonly device: TrackedDevice;
  readonly index: number;
  readonly alphaMode: string;
  /** How many textures it has given out. */
  frames: number;
}

const canvases = new WeakMap<GPUCanvasContext, Canvas>();
let canvasCount = 0;

export const CANVAS_ROWS: Rows<GPUCanvasContext> = {
  configure: {
    types: [canvasConfiguration],
    before: (call) => addUsage(call, textureUsage, TextureUsage.RENDER_ATTACHMENT),
    after({ self, args: [given] }) {
      const { index, frames } = canvases.get(self) ?? { index: canvasCount++, frames: 0 };
      const device = deviceOf((given as Members).device as GPUDevice);
      webgpuCanvases.add(self.canvas);
      canvases.set(self, { ...canvasConfiguration.read(given, new Uses()), device, index, frames });
    },
  },
  unconfigure: UNHOOKED,
  getConfiguration: {
    after({ self, result }) {
      const canvas = canvases.get(self);
      if (result && canvas) result.usage = canvas.usage;
    },
  },
  getCurrentTexture: {
    role: 'work',
    after(call) {
      const canvas = canvases.get(call.self);
      if (!canvas || tracked(call.result)) return;
      const { device, index, alphaMode, format, usage, viewFormats } = canvas;
      const texture = register(call, device, {
        type: 'texture',
        size: [call.result.width, call.result.height, 1],
        dimension: '2d',
        format,
        mipLevelCount: 1,
        sampleCount: 1,
        viewFormats,
        usage,
        canvas: { index, alphaMode },
      });
      texture.addedUsage = textureUsage(usage, { format }) & ~usage;
      state.canvasFrames = Math.max(state.canvasFrames, ++canvas.frames);
    },
  },
};
