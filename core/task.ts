export interface Progress {
  /** What is going on, in words for the user. */
  readonly stage: string;
  readonly done: number;
  /** 0 where it is not known. */
  readonly total: number;
}

/** Lets the caller follow and cancel long work. Cancelled work rejects with the signal's reason. */
export interface Task {
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}
