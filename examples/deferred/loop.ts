/** An animation loop that a script can drive frame by frame, through `window.scene`. */

export interface Loop {
  /** How many frames have been drawn. A frame depends on its number alone, never on the clock. */
  readonly frame: number;
  /** Draws this many frames, one per animation frame, and stops. Resolves when the GPU has finished them. */
  draw(count: number): Promise<void>;
  run(): void;
  stop(): Promise<void>;
}

/** A slow GPU would otherwise fall ever further behind the page. */
const FRAMES_IN_FLIGHT = 2;

/**
 * Draws `warmUp` frames and then sets `window.scene`. It runs on from there, unless the query string
 * says `paused`, or `frames=N` to stop after N more.
 */
export async function startLoop(queue: GPUQueue, drawFrame: (frame: number) => void, warmUp = 0): Promise<void> {
  let frame = 0;
  let end = 0;
  let drawing: Promise<void> | undefined;

  async function drawToEnd(): Promise<void> {
    const inFlight: Promise<undefined>[] = [];
    while (frame < end || inFlight.length > 0) {
      if (frame >= end || inFlight.length >= FRAMES_IN_FLIGHT) {
        await inFlight.shift();
        continue;
      }
      await new Promise(requestAnimationFrame);
      if (frame >= end) continue;
      drawFrame(frame++);
      inFlight.push(queue.onSubmittedWorkDone());
    }
  }

  const loop: Loop = {
    get frame() {
      return frame;
    },
    draw(count) {
      end = frame + count;
      return (drawing ??= drawToEnd().finally(() => (drawing = undefined)));
    },
    run: () => void loop.draw(Infinity),
    stop: () => loop.draw(0),
  };

  await loop.draw(warmUp);
  Object.assign(window, { scene: loop });
  const query = new URLSearchParams(location.search);
  if (!query.has('paused')) void loop.draw(Number(query.get('frames') ?? Infinity));
}
