import { intercept } from './intercept.ts';

/** The longest that a page waits for a capture that was announced but never comes. */
const HOLD_MS = 5000;

export interface Hold {
  isHeld(): boolean;
  release(): void;
}

/** All GPU work begins with `requestAdapter`, so delaying it lets a request from outside arrive first. */
export function holdAdapters(isHeld: boolean): Hold {
  const waiting: (() => void)[] = [];
  const release = () => {
    isHeld = false;
    for (const resume of waiting.splice(0)) resume();
  };
  if (isHeld) {
    setTimeout(release, HOLD_MS);
    intercept(globalThis.GPU?.prototype, 'requestAdapter', (original, gpu, args) => {
      const request = () => original.apply(gpu, args);
      return isHeld ? new Promise<void>((resume) => waiting.push(resume)).then(request) : request();
    });
  }
  return { isHeld: () => isHeld, release };
}
