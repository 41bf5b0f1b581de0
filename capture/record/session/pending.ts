/** Counts what a capture still waits for. */
export class Pending {
  started = 0;
  settled = 0;
  #waiting: (() => void)[] = [];
  #open = new Set<Promise<unknown>>();

  get busy(): boolean {
    return this.settled < this.started;
  }

  add(work: Promise<unknown>): void {
    this.started++;
    this.#open.add(work);
    const done = () => {
      this.settled++;
      this.#open.delete(work);
      if (!this.busy) for (const resolve of this.#waiting.splice(0)) resolve();
    };
    work.then(done, done);
  }

  /** Settles after what has been added so far. */
  async current(): Promise<void> {
    await Promise.allSettled(this.#open);
  }

  /** Settles when nothing is left, also of what is added meanwhile. */
  drained(): Promise<void> {
    return this.busy ? new Promise((resolve) => this.#waiting.push(resolve)) : Promise.resolve();
  }
}
