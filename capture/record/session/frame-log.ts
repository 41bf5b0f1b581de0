/** What a capture notes about a frame while the page runs. `assemble` makes a `Frame` of it. */

import type { Creation, Gap, PageError } from '../../../core/capture/capture.ts';
import type { QueueOp } from '../../../core/capture/commands.ts';
import type { Bytes } from '../../contents/storage.ts';
import type { Encoding } from '../encoding.ts';
import type { Check, Tracked, TrackedDevice } from '../tracking.ts';
import type { Boundary } from './frame-clock.ts';

export interface Entry {
  /** Without its site and data. A submit has no buffers yet, and a wait no device. */
  op: QueueOp;
  readonly stack?: string;
  readonly check?: Check;
  /** The resources that it reaches. */
  readonly objects: readonly Tracked[];
  readonly device?: TrackedDevice;
  readonly encodings?: readonly Encoding[];
  data?: Bytes;
  /** Why its data could not be read. */
  failure?: string;
  /** It turned out not to have happened. */
  dropped?: boolean;
}

export interface FoldedCreation extends Omit<Creation, 'site' | 'count'> {
  readonly stack: string | undefined;
  count: number;
}

export interface LoggedError extends Pick<PageError, 'message' | 'filter'> {
  readonly stack?: string;
}

export class FrameLog {
  boundary: Boundary = 'idle';
  readonly entries: Entry[] = [];
  /** By signature and stack. */
  readonly creations = new Map<string, FoldedCreation>();
  /** Objects and command buffers whose creation failed, whether or not they are used. */
  readonly invalid: (Tracked | Encoding)[] = [];
  /** Errors that belong to no call that we know. */
  readonly errors: LoggedError[] = [];
  readonly gaps: Gap[] = [];
  submits = 0;
  /** It submitted commands that were encoded before the capture began. */
  missedCommands = false;
  readonly serial: number;

  constructor(serial: number) {
    this.serial = serial;
  }
}
