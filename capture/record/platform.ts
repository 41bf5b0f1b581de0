/** The browser's own functions, taken before a page can replace them with fakes or counters. */

export const now = performance.now.bind(performance);
export const startTimer = globalThis.setTimeout.bind(globalThis);
export const stopTimer = globalThis.clearTimeout.bind(globalThis);
export const fetchResource = globalThis.fetch.bind(globalThis);
export const requestTick = (globalThis as Partial<AnimationFrameProvider>).requestAnimationFrame?.bind(globalThis);

export type Timer = ReturnType<typeof startTimer>;

export function nextTask(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  port2.postMessage(null);
  return new Promise((resolve) => (port1.onmessage = () => resolve(port1.close())));
}
