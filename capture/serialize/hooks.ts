/**
 * The few hooks on the prototypes. They are there from the start, since a page may bind or wrap these
 * methods, and none is called at the rate of draws. All else is set on single objects while a switch is on.
 */

import { inOwnCall } from '../contents/scopes.ts';
import { methodsOf } from '../record/patch.ts';
import { observe } from './observe.ts';
import { callInherited, createOverlay } from './overlay.ts';
import { References } from './references.ts';
import { encoderOf, type Part, type Source, SplitEncoder, type Splitting } from './split-encoder.ts';
import { noteView } from './split-pass.ts';
import type { LiveSwitches } from './switches.ts';

/** Gives a function to call when flushing is switched off. */
export function hookWebGpu(
  switches: () => LiveSwitches,
  report: (source: Source, error: GPUError) => void,
): () => void {
  const { createCommandEncoder } = GPUDevice.prototype;
  const { submit } = GPUQueue.prototype;
  const { createView } = GPUTexture.prototype;
  const unsubmitted = new Set<SplitEncoder>();
  const flushingQueues = new Set<GPUQueue>();
  let everSplit = false;

  function submitParts(device: GPUDevice, parts: readonly Part[], handles: readonly GPUCommandBuffer[]): void {
    if (!switches().splitPasses || parts.length === 0) {
      return submit.call(device.queue, [...parts.map((part) => part.buffer), ...handles]);
    }
    for (const part of parts) {
      const buffers = part === parts.at(-1) ? [part.buffer, ...handles] : [part.buffer];
      const refused = observe(device, () => submit.call(device.queue, buffers));
      // After an encoding error, the submit's error only says that the buffer is invalid.
      void Promise.all([part.error, refused]).then(([earlier, error]) => !earlier && error && report(part, error));
    }
  }

  /** Runs all encoded work, in the order in which it was begun, if any of it refers to what is written. */
  function flush(queue: GPUQueue, written: References): void {
    const encoders = [...unsubmitted].filter(({ device }) => device.queue === queue);
    if (!encoders.some(({ references }) => references.overlaps(written))) return;
    for (const encoder of encoders) {
      const parts = encoder.take();
      if (parts.length > 0) submitParts(encoder.device, parts, []);
      if (!encoder.inPass) unsubmitted.delete(encoder);
    }
  }

  const writes = methodsOf(GPUQueue.prototype).filter((name) => /^(write|copy)/.test(name));
  const flushing = createOverlay(GPUQueue.prototype, writes, (queue, name, args) => {
    if (!inOwnCall()) {
      const written = new References();
      written.note(args[name.startsWith('copy') ? 1 : 0]);
      flush(queue, written);
    }
    return callInherited(GPUQueue.prototype, queue, name, args);
  });

  const splitting: Splitting = {
    switches,
    createEncoder: (device, label) => createCommandEncoder.call(device, { label }),
    onEncodingError: report,
    onWork(encoder) {
      if (!switches().flushBeforeWrites) return;
      unsubmitted.add(encoder);
      flushingQueues.add(Object.setPrototypeOf(encoder.device.queue, flushing) as GPUQueue);
    },
  };

  Object.assign(GPUDevice.prototype, {
    createCommandEncoder(this: GPUDevice, ...args: [GPUCommandEncoderDescriptor?]) {
      const encoder = createCommandEncoder.apply(this, args);
      const { splitPasses, flushBeforeWrites } = switches();
      if ((splitPasses || flushBeforeWrites) && !inOwnCall()) {
        everSplit = true;
        new SplitEncoder(this, encoder, splitting);
      }
      return encoder;
    },
  });
  Object.assign(GPUQueue.prototype, {
    submit(this: GPUQueue, given: Iterable<GPUCommandBuffer>) {
      if (!everSplit || !(Symbol.iterator in Object(given))) return Reflect.apply(submit, this, arguments);
      const buffers = [...given];
      const encoders = buffers.map(encoderOf);
      if (!encoders.some((encoder) => encoder?.device.queue === this)) return submit.call(this, buffers);

      for (const encoder of encoders) if (encoder) unsubmitted.delete(encoder);
      if (!switches().splitPasses) {
        const whole = buffers.flatMap((buffer, at) => [...(encoders[at]?.take() ?? []).map((p) => p.buffer), buffer]);
        return submit.call(this, whole);
      }
      buffers.forEach((buffer, at) => {
        const encoder = encoders[at];
        if (encoder?.device.queue === this) submitParts(encoder.device, encoder.take(), [buffer]);
        else submit.call(this, [buffer]);
      });
    },
  });
  Object.assign(GPUTexture.prototype, {
    createView(this: GPUTexture, ...args: [GPUTextureViewDescriptor?]) {
      const view = createView.apply(this, args);
      noteView(this, view);
      return view;
    },
  });

  return () => {
    for (const queue of flushingQueues) Object.setPrototypeOf(queue, GPUQueue.prototype);
    flushingQueues.clear();
    unsubmitted.clear();
  };
}
