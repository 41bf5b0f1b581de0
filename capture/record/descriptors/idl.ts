/**
 * Web IDL types, as far as WebGPU uses them. The browser reads a dictionary through its getters and
 * a sequence through its iterator, once. So a hook first copies an argument, then gives the copy to
 * the browser, and only after the browser has accepted it reads the copy into a record.
 */

import type { Color, Extent, ObjectId, Origin } from '../../../core/capture/objects.ts';
import type { Uses } from '../tracking.ts';

export interface Idl<T> {
  /** Absent for a value that needs no copy. What is malformed passes as it is, for the browser to refuse. */
  readonly copy?: (value: unknown) => unknown;
  readonly read: (value: unknown, uses: Uses) => T;
}

export type Members = Record<string, unknown>;

export function isObject(value: unknown): value is Members {
  return (typeof value === 'object' && value !== null) || typeof value === 'function';
}

export function toInteger(value: unknown, absent = 0): number {
  return value === undefined ? absent : Math.trunc(Number(value)) || 0;
}

export const integer: Idl<number> = { read: (value) => toInteger(value) };
export const real: Idl<number> = { read: (value) => Number(value) };
export const flag: Idl<boolean> = { read: (value) => Boolean(value) };
export const text: Idl<string> = { read: (value) => String(value) };

/** An enum, whose values the browser has checked. */
export function choice<T extends string>(): Idl<T> {
  return text as Idl<T>;
}

export const handle: Idl<ObjectId> = { read: (value, uses) => uses.idOf(value) };
export const writtenHandle: Idl<ObjectId> = { read: (value, uses) => uses.idOf(value, true) };

/** Copied for the browser, and not recorded. */
export function unrecorded({ copy }: Idl<unknown> = text): Idl<undefined> {
  return { copy, read: () => undefined };
}

export function withDefault<T>({ copy, read }: Idl<T>, absent: unknown): Idl<T> {
  return { copy, read: (value, uses) => read(value === undefined ? absent : value, uses) };
}

export function optional<T>({ copy, read }: Idl<T>): Idl<T | undefined> {
  return { copy, read: (value, uses) => (value === undefined ? undefined : read(value, uses)) };
}

export function nullable<T>({ copy, read }: Idl<T>): Idl<T | null> {
  return { copy, read: (value, uses) => (value == null ? null : read(value, uses)) };
}

/** The items as an array, or null where the value is no sequence. */
function drain(value: unknown, copyItem?: (item: unknown) => unknown): unknown[] | null {
  if (!isObject(value)) return null;
  const iterable = value as unknown as Iterable<unknown>;
  if (typeof iterable[Symbol.iterator] !== 'function') return null;
  const items = [];
  // Each item is copied before the next is drawn: a generator may yield one object again and again.
  for (const item of iterable) items.push(copyItem ? copyItem(item) : item);
  return items;
}

/** An absent sequence reads as empty. */
export function sequence<T>(item: Idl<T>): Idl<T[]> {
  return {
    copy: (value) => drain(value, item.copy) ?? value,
    read: (value, uses) => ((value ?? []) as unknown[]).map((each) => item.read(each, uses)),
  };
}

type Read<M> = { [K in keyof M]: M[K] extends Idl<infer T> ? T : never };

/** An absent dictionary reads as its defaults. Members that read as `undefined` are left out. */
export function dictionary<M extends Record<string, Idl<unknown>>>(members: M): Required<Idl<Read<M>>> {
  // The browser's order: the inherited label, then by name.
  const names = Object.keys(members).sort((a, b) => (a === 'label' || (b !== 'label' && a < b) ? -1 : 1));
  const types = names.map((name) => members[name]!);
  const known = new Set(names);
  return {
    copy(value) {
      if (!isObject(value)) return value;
      const copy: Members = {};
      for (let index = 0; index < names.length; index++) {
        const member = value[names[index]!];
        const copyMember = types[index]!.copy;
        if (member !== undefined) copy[names[index]!] = copyMember ? copyMember(member) : member;
      }
      // A member that is newer than this table still reaches a browser that asks for it.
      for (const name in value) if (!known.has(name)) Object.defineProperty(copy, name, { get: () => value[name] });
      return copy;
    },
    read(value, uses) {
      const record: Members = {};
      for (let index = 0; index < names.length; index++) {
        const member = types[index]!.read((value as Members | null | undefined)?.[names[index]!], uses);
        if (member !== undefined) record[names[index]!] = member;
      }
      return record as Read<M>;
    },
  };
}

export function descriptor<M extends Record<string, Idl<unknown>>>(members: M): Required<Idl<Read<M>>> {
  return dictionary({ label: unrecorded(), ...members }) as Required<Idl<Read<M>>>;
}

/** A sequence or a dictionary of numbers. */
function vector<T>(names: readonly string[], component: Idl<number>, absent: number): Idl<T> {
  const inReadingOrder = names.toSorted();
  // Pages pass a canvas or an image as an extent, so only the known members are looked at.
  const copyMembers = (value: Members) => Object.fromEntries(inReadingOrder.map((name) => [name, value[name]]));
  return {
    copy: (value) => drain(value) ?? (isObject(value) ? copyMembers(value) : value),
    read: (value, uses) =>
      names.map((name, index) => {
        const given: unknown = Array.isArray(value) ? value[index] : (value as Members | null | undefined)?.[name];
        return given === undefined ? absent : component.read(given, uses);
      }) as T,
  };
}

export const extent = vector<Extent>(['width', 'height', 'depthOrArrayLayers'], integer, 1);
export const origin = vector<Origin>(['x', 'y', 'z'], integer, 0);
export const color = vector<Color>(['r', 'g', 'b', 'a'], real, 0);

export const numbersByName: Idl<Record<string, number>> = {
  copy: (value) => (isObject(value) ? { ...value } : value),
  read: (value) => Object.fromEntries(Object.entries(value as Members).map(([name, each]) => [name, Number(each)])),
};

/** The bytes of a buffer source, with the offset and size in its own elements. This is a view, not a copy. */
export function bytesOf(data: unknown, offset?: unknown, size?: unknown): Uint8Array {
  const view = ArrayBuffer.isView(data) ? data : new Uint8Array(data as ArrayBuffer);
  const unit = (view as Partial<Uint8Array>).BYTES_PER_ELEMENT ?? 1;
  const start = toInteger(offset) * unit;
  const length = size === undefined ? view.byteLength - start : toInteger(size) * unit;
  return length === 0 ? new Uint8Array(0) : new Uint8Array(view.buffer, view.byteOffset + start, length);
}
