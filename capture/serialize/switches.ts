import type { CallSite } from '../../core/capture/capture.ts';

export interface LiveSwitches {
  /** Splits the page's command buffers into one submit a pass. */
  readonly splitPasses: boolean;
  /** Runs the work encoded so far before each queue write. */
  readonly flushBeforeWrites: boolean;
}

/** A validation error of the live page, pinned to its pass. */
export interface LiveError {
  readonly label: string;
  readonly message: string;
  readonly site: CallSite;
}

/** Serialized execution on the live page, in one window or worker. */
export interface LiveSerializer {
  switches(): LiveSwitches;
  set(switches: Partial<LiveSwitches>): void;
  /** Gives a function that ends the subscription. */
  onError(listener: (error: LiveError) => void): () => void;
}
