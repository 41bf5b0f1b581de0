/** Finds what the page recorded for a pass of the graph. */

import type { Capture } from '../../core/capture/capture.ts';
import type { DebugCommand, EncoderCommand, UploadOp } from '../../core/capture/commands.ts';
import { findObject } from '../../core/capture/lookup.ts';
import type { ObjectId } from '../../core/capture/objects.ts';
import { InputError } from '../../core/errors.ts';
import { commandOf } from '../../core/graph/calls.ts';
import type { Pass } from '../../core/graph/graph.ts';

export type Recorded = Exclude<EncoderCommand, DebugCommand> | UploadOp;

export function recordedFor(capture: Capture, pass: Pass): Recorded {
  const found = commandOf(capture, pass);
  if (!found) throw new InputError(`The pass "${pass.label}" is not in the capture, so it cannot be replayed.`);
  return found as Recorded;
}

function anyObjectOf(recorded: Recorded): ObjectId | undefined {
  switch (recorded.op) {
    case 'renderPass':
      return (recorded.colorAttachments.find((color) => color) ?? recorded.depthStencilAttachment)?.view;
    case 'computePass':
      return recorded.commands.find((command) => command.op === 'setPipeline')?.pipeline;
    case 'copyBufferToBuffer':
    case 'resolveQuerySet':
      return recorded.destination;
    case 'copyTextureToBuffer':
      return recorded.destination.buffer;
    case 'importExternalTexture':
      return recorded.texture;
    default:
      return 'buffer' in recorded ? recorded.buffer : recorded.destination.texture;
  }
}

/** An index into `Capture.devices`. Objects never cross devices, so any that it uses tells. */
export function deviceOf(capture: Capture, recorded: Recorded): number {
  if (capture.devices.length === 1) return 0;
  return findObject(capture, anyObjectOf(recorded) ?? -1)?.device ?? 0;
}
