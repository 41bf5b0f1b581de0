/** The building blocks of the capture's schema. */

import * as v from 'valibot';
import type { Color, Extent, JsonObject, Origin } from '../../capture/objects.ts';

export type Schema<T> = v.GenericSchema<unknown, T>;

/** One schema for each field of `T`, so that a field added to a type cannot be forgotten here. */
export type Fields<T> = { readonly [K in keyof Required<T>]: Schema<T[K]> };

export const COUNT_LIMITS = { frames: 10_000, objects: 2_000_000, commands: 10_000_000, short: 4096 } as const;
export const NESTING_LIMIT = 8;

export function shape<T>(fields: Fields<T>): Schema<T> {
  return v.object(fields as v.ObjectEntries) as unknown as Schema<T>;
}

/** The members of a union that can have this tag. */
type Tagged<T, Key extends keyof T, Tag> = T extends unknown ? (Tag extends T[Key] ? T : never) : never;

export type Cases<T, Key extends keyof T> = {
  readonly [Tag in T[Key] & string]: Fields<Omit<Tagged<T, Key, Tag>, Key>>;
};

/** A discriminated union, looked up by its tag and not tried case by case. */
export function tagged<T, Key extends keyof T & string>(key: Key, cases: Cases<T, Key>): Schema<T> {
  const rows = Object.entries<v.ObjectEntries>(cases as Record<string, v.ObjectEntries>);
  const schemas = new Map<unknown, v.GenericSchema>(
    rows.map(([tag, fields]) => [tag, v.object({ [key]: text, ...fields })]),
  );
  const unknownTag = v.object({ [key]: v.never('is not one that Passgraph knows') });
  return v.lazy((input) => schemas.get((input as Record<string, unknown> | null)?.[key]) ?? unknownTag) as Schema<T>;
}

/** The length is checked first, so that an oversized list is refused without a walk. */
export function list<T>(item: Schema<T>, limit: number = COUNT_LIMITS.short): Schema<readonly T[]> {
  const fits = (input: unknown) => !Array.isArray(input) || input.length <= limit;
  const tooLong = v.never(`has more than ${limit.toLocaleString('en-US')} items, which is the limit`);
  const items = v.array(item);
  return v.lazy((input) => (fits(input) ? items : tooLong));
}

export function upTo(limit: number): Schema<number> {
  const fits = (input: unknown) => Number.isInteger(input) && (input as number) >= 0 && (input as number) <= limit;
  return v.custom<number>(fits, `should be a whole number from 0 to ${limit.toLocaleString('en-US')}`);
}

function isShallow(value: unknown, depth: number): boolean {
  if (typeof value !== 'object' || value === null) return true;
  return depth > 0 && Object.values(value).every((item) => isShallow(item, depth - 1));
}

export const text = v.string();
export const flag = v.boolean();
export const real = v.custom<number>(Number.isFinite, 'should be a number');
/** A size that is derived from an invalid call may be negative. */
export const integer = v.custom<number>(Number.isInteger, 'should be a whole number');
export const index = upTo(Number.MAX_SAFE_INTEGER);
export const maybeText = v.optional(text);
export const maybeIndex = v.optional(index);
export const maybeInteger = v.optional(integer);

export const extent: Schema<Extent> = v.strictTuple([index, index, index]);
export const origin: Schema<Origin> = extent;
export const color: Schema<Color> = v.strictTuple([real, real, real, real]);
export const aspectSelector = v.picklist(['all', 'depth-only', 'stencil-only']);
export const numbersByName = v.record(text, real);
export const jsonObject = v.custom<JsonObject>(
  (input) => typeof input === 'object' && input !== null && !Array.isArray(input) && isShallow(input, NESTING_LIMIT),
  `should be an object nested at most ${NESTING_LIMIT} deep, which is the limit`,
);
