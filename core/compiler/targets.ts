/** The GPUs that a plan is made for. Every figure here is a model, not a measurement. */

import type { TargetName } from './options.ts';
import type { Queue } from './plan.ts';

export interface Target {
  /** The first is the graphics queue that a pass runs on unless it is moved. */
  readonly queues: readonly Queue[];
  /** A queue runs vertex and compute work in one stage and fragment work in another, and attachments live on tile. */
  readonly tiled: boolean;
  /** Of sizes and offsets in a heap. */
  readonly alignment: number;
  readonly bytesPerMs: number;
  readonly uploadBytesPerMs: number;
  readonly invocationsPerMs: number;
  readonly verticesPerMs: number;
}

const DESKTOP_RATES = { bytesPerMs: 2e8, uploadBytesPerMs: 1.2e7, invocationsPerMs: 1e7, verticesPerMs: 2e6 };
const MOBILE_RATES = { bytesPerMs: 4e7, uploadBytesPerMs: 2e7, invocationsPerMs: 2e6, verticesPerMs: 4e5 };

export const TARGETS: { readonly [Name in TargetName]: Target } = {
  webgpu: {
    queues: [{ name: 'graphics', kind: 'graphics', priority: 'default' }],
    tiled: false,
    alignment: 256,
    ...DESKTOP_RATES,
  },
  desktop: {
    queues: [
      { name: 'graphics', kind: 'graphics', priority: 'high' },
      { name: 'compute', kind: 'compute', priority: 'default' },
      { name: 'copy', kind: 'copy', priority: 'default' },
    ],
    tiled: false,
    alignment: 64 * 1024,
    ...DESKTOP_RATES,
  },
  tiler: {
    queues: [
      { name: 'graphics', kind: 'graphics', priority: 'default' },
      { name: 'graphics-high', kind: 'graphics', priority: 'high' },
    ],
    tiled: true,
    alignment: 4 * 1024,
    ...MOBILE_RATES,
  },
};

/** From a signal to the start of the pass that waits for it. */
export const FENCE_MS = 0.05;

/** Less work than this does not pay for the fences that take it to another queue and back. */
export const LEAST_ASYNC_MS = 0.2;

/** How far two passes that run at once get in each other's way: 0 is not at all, and 1 is as if they took turns. */
export const CONTENTION = { like: 0.9, unlike: 0.25 } as const;

/** The share of the GPU that work gets, against other work that runs with it. */
export const PRIORITY_WEIGHT = { high: 2, default: 1 } as const;
