/** What the page has put into its encoders. */

import type { ComputeCommand, EncoderCommand, RenderCommand } from '../../core/capture/commands.ts';
import { Uses, type Check, type TrackedDevice } from './tracking.ts';

/** A command encoder, and then the command buffer that it became. */
export class Encoding {
  readonly commands: EncoderCommand[] = [];
  /** The call stack of each command. */
  readonly stacks: (string | undefined)[] = [];
  readonly uses = new Uses();
  readonly device: TrackedDevice;
  label = '';
  /** Passes whose `end` was not seen. In a valid encoder that means that commands went unrecorded. */
  openPasses = 0;
  check: Check | undefined;
  /** The command that made it invalid: its index, and its `seq` or that of a dispatch within it. */
  blame: { readonly index: number; readonly seq: number } | null = null;

  constructor(device: TrackedDevice) {
    this.device = device;
  }

  push(command: EncoderCommand, stack?: string): void {
    this.commands.push(command);
    this.stacks.push(stack);
  }
}

/** The commands of a pass or a bundle. */
export interface CommandList {
  readonly commands: (RenderCommand | ComputeCommand)[];
  readonly uses: Uses;
  /** Called at the `end` of a pass. */
  readonly onEnd?: () => void;
}

/**
 * By encoder and by command buffer. Until it has a command, an encoder is known by its device only.
 * One that has a pass from between captures is not known at all.
 */
export const encodings = new WeakMap<object, Encoding | TrackedDevice>();

export function encodingOf(native: unknown): Encoding | undefined {
  const known = encodings.get(native as object);
  if (!known || known instanceof Encoding) return known;
  const encoding = new Encoding(known);
  encodings.set(native as object, encoding);
  return encoding;
}

/** By pass encoder and by bundle encoder. */
export const commandLists = new WeakMap<object, CommandList>();
