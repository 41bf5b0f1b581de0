/** Changes to a capture, as plain data. A fix is a list of them, and lists can be joined in any order. */

import type { LoadOp, StoreOp } from '../capture/commands.ts';
import type { ObjectId } from '../capture/objects.ts';
import type { AttachmentSlot, PassId } from '../graph/graph.ts';

export interface AttachmentEdit {
  readonly kind: 'attachment';
  readonly pass: PassId;
  readonly slot: AttachmentSlot;
  readonly load?: LoadOp;
  /** What a clear writes. Zero where absent. */
  readonly clearTo?: number;
  readonly store?: StoreOp;
  readonly dropResolve?: true;
}

export type Edit =
  | AttachmentEdit
  | { readonly kind: 'drop'; readonly pass: PassId }
  /** The pass's draws move to the start of the render pass that follows it. */
  | { readonly kind: 'merge'; readonly pass: PassId; readonly into: PassId }
  /** The pass draws straight into its resolve targets. */
  | { readonly kind: 'single-sample'; readonly pass: PassId }
  /** Every use of one object goes to another. */
  | { readonly kind: 'reuse'; readonly object: ObjectId; readonly instead: ObjectId }
  /** The submit's command buffers wait for the next submit. */
  | { readonly kind: 'join-submit'; readonly frame: number; readonly op: number }
  /** The upload takes effect where the page called it: after the commands that were encoded by then. */
  | { readonly kind: 'defer-upload'; readonly pass: PassId };
