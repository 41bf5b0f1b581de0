/** Swaps methods and accessors on the browser's prototypes, in a way that stacks with other patches. */

export type Method = (this: unknown, ...args: unknown[]) => unknown;

export function prototypeOf(name: string): object | undefined {
  return (Reflect.get(globalThis, name) as { prototype?: object } | undefined)?.prototype;
}

export function methodsOf(prototype: object): string[] {
  return Object.entries(Object.getOwnPropertyDescriptors(prototype))
    .filter(([name, { value }]) => name !== 'constructor' && typeof value === 'function')
    .map(([name]) => name);
}

export interface Patch {
  apply(): void;
  /** A patch that someone has since wrapped stays in place, so a hook must also work when it is not wanted. */
  lift(): void;
}

interface Layers {
  readonly inner: Method;
  readonly outer: Method;
}

/** `wrap` gets whatever stands in the slot each time that the patch is applied. */
export function patchOf(
  prototype: object,
  name: string,
  wrap: (inner: Method) => Method,
  slot: 'value' | 'get' | 'set' = 'value',
): Patch {
  let applied: Layers | null = null;
  let last: Layers | null = null;
  const current = () => Object.getOwnPropertyDescriptor(prototype, name)?.[slot] as Method | undefined;
  const put = (method: Method) => Reflect.defineProperty(prototype, name, { [slot]: method });
  return {
    apply() {
      const inner = current();
      if (applied || typeof inner !== 'function') return;
      // The same wrapper as last time keeps the page's optimised code valid for longer.
      applied = last = last?.inner === inner ? last : { inner, outer: disguise(wrap(inner), inner) };
      put(applied.outer);
    },
    lift() {
      if (!applied || current() !== applied.outer) return;
      put(applied.inner);
      applied = null;
    },
  };
}

function disguise(outer: Method, { name, length }: Method): Method {
  return Object.defineProperties(outer, { name: { value: name }, length: { value: length } });
}
