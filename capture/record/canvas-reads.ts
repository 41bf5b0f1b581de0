/** The ways in which a page can take a canvas's pixels with no WebGPU call, and then draw over them. */

import { patchOf, prototypeOf, type Method, type Patch } from './patch.ts';
import { state } from './state.ts';

const READERS = {
  CanvasRenderingContext2D: ['drawImage', 'createPattern'],
  OffscreenCanvasRenderingContext2D: ['drawImage', 'createPattern'],
  HTMLCanvasElement: ['toDataURL', 'toBlob'],
  OffscreenCanvas: ['convertToBlob'],
  WebGLRenderingContext: ['texImage2D', 'texSubImage2D'],
  WebGL2RenderingContext: ['texImage2D', 'texSubImage2D'],
};

export const webgpuCanvases = new WeakSet<object>();

/** If one of these is a WebGPU canvas, what the canvases now hold is an output of the frame. */
export function noteCanvasRead(...sources: readonly unknown[]): void {
  if (sources.some((source) => webgpuCanvases.has(source as object))) state.session?.queue.presents.noteRead();
}

function noticeRead(inner: Method): Method {
  return function (...args) {
    noteCanvasRead(this, ...args);
    return inner.apply(this, args);
  };
}

/** Only a capture applies these. */
export function canvasReadPatches(): Patch[] {
  const methods = Object.entries(READERS).flatMap(([owner, names]) => {
    const prototype = prototypeOf(owner);
    return prototype ? names.map((name) => patchOf(prototype, name, noticeRead)) : [];
  });
  // A window has it as its own property, and a worker on its prototype.
  return [...methods, patchOf(prototypeOf('WorkerGlobalScope') ?? globalThis, 'createImageBitmap', noticeRead)];
}
