/** The kinds of row in the method table. */

import type { ComputeCommand, RenderCommand } from '../../../core/capture/commands.ts';
import type { Idl } from '../descriptors/idl.ts';
import type { CommandList } from '../encoding.ts';
import type { Check, TrackedDevice } from '../tracking.ts';

/** One call by the page. */
export interface Call<Self, Result = undefined> {
  readonly self: Self;
  /** As many as the page gave, and copied where the row lists a type. */
  readonly args: unknown[];
  /** There for `after`, which may swap it for another. */
  result: Result;
  /** There for `after`, in a capture, where the row has `checkedOn`. */
  check: Check | undefined;
  /** `before` may set another object for the browser to act on, or null to keep the call from it. */
  receiver: Self | null;
  /** Lets `before` give the browser another value for an argument that the page gave. */
  readonly forward: (index: number, value: unknown) => void;
  /** The page's call stack: always in a capture, and otherwise as far as the ration for `kind` goes. */
  readonly stack: (kind?: string) => string | undefined;
}

interface Typed {
  /** The types of the arguments that must be copied before the browser reads them. */
  readonly types?: readonly (Idl<unknown> | null)[];
}

/** A method with effects of its own. `after` runs only if the browser did not throw. */
export interface CallRow<Self, Result> extends Typed {
  readonly kind?: 'call';
  /**
   * Whether the call can open a frame. `work` can after any boundary. `result` looks at earlier
   * work, so it stays with that work unless an animation frame has begun.
   */
  readonly role?: 'work' | 'result';
  /** It reports bad arguments through the promise that it returns. */
  readonly async?: boolean;
  /** Where given, it is all that happens between captures. */
  idle?(self: Self): void;
  /** The device on which a capture watches the call for validation errors. */
  checkedOn?(self: Self): TrackedDevice | undefined;
  before?(call: Call<Self, unknown>): void;
  after?(call: Call<Self, Result>): void;
}

/** A draw-rate method of a pass or a bundle. On a pass it is hooked only during a capture. */
export interface CommandRow extends Typed {
  readonly kind: 'command';
  /** Whether this call has any argument to copy. */
  needsCopy?(args: readonly unknown[]): boolean;
  encode(args: readonly unknown[], list: CommandList): RenderCommand | ComputeCommand | undefined;
}

/** A method that changes nothing that a capture holds. */
export const UNHOOKED = { kind: 'unhooked' } as const;

export type Row<Self = unknown, Result = unknown> = CallRow<Self, Result> | CommandRow | typeof UNHOOKED;

/** A row for every method of an interface: the type checker finds one that is missing. */
export type Rows<T> = {
  readonly [
    K in Exclude<keyof T, keyof EventTarget> as T[K] extends (...args: never[]) => unknown ? K : never
  ]: T[K] extends (...args: never[]) => infer Result ? Row<T, Result> : never;
};
