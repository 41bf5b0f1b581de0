/** Patches through proxies, so that names, lengths and static members stay as the page expects them. */

type Method = (this: unknown, ...args: unknown[]) => unknown;
type Constructor = new (...args: unknown[]) => object;

/** Does nothing where this browser lacks the method. */
export function intercept(
  owner: object | undefined,
  name: string,
  apply: (original: Method, self: unknown, args: unknown[]) => unknown,
): void {
  const original: unknown = owner && Reflect.get(owner, name);
  if (owner && typeof original === 'function') Reflect.set(owner, name, new Proxy(original as Method, { apply }));
}

/** `create` runs the original constructor, for the subclass that the page named, if any. */
export function interceptConstructor(
  name: string,
  construct: (create: (...args: unknown[]) => object, args: unknown[]) => object,
): void {
  const original: unknown = Reflect.get(globalThis, name);
  if (typeof original !== 'function') return;
  const proxy = new Proxy(original as Constructor, {
    construct: (target, args, subclass) => construct((...given) => Reflect.construct(target, given, subclass), args),
  });
  Reflect.set(original.prototype, 'constructor', proxy);
  Reflect.set(globalThis, name, proxy);
}
