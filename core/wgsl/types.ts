/** The memory layout of WGSL's host-shareable types. */

import type { Evaluator } from './constants.ts';
import { MAX_NESTING, type Expression, type Field, type Module } from './syntax.ts';

export type Scalar = 'f32' | 'f16' | 'i32' | 'u32';

export interface Member {
  readonly name: string;
  readonly offset: number;
  readonly type: WgslType;
}

/** An atomic is its scalar. `size` is `Infinity` where the type ends in a runtime-sized array. */
export type WgslType = { readonly name: string; readonly size: number; readonly align: number } & (
  | { readonly kind: 'scalar'; readonly scalar: Scalar }
  | { readonly kind: 'vector'; readonly scalar: Scalar; readonly count: number }
  /** A matrix's elements are its columns. */
  | { readonly kind: 'array' | 'matrix'; readonly element: WgslType; readonly count: number; readonly stride: number }
  | { readonly kind: 'struct'; readonly members: readonly Member[] }
);

const SUFFIXES: { readonly [suffix: string]: Scalar } = { f: 'f32', h: 'f16', i: 'i32', u: 'u32' };
const SHAPED = /^(?:vec([234])|mat([234])x([234]))([fhiu])?$/;

const roundUp = (value: number, align: number) => Math.ceil(value / align) * align;

export function scalarType(scalar: Scalar): WgslType {
  const size = scalar === 'f16' ? 2 : 4;
  return { kind: 'scalar', name: scalar, scalar, size, align: size };
}

export function vectorType(scalar: Scalar, count: number): WgslType {
  const { size } = scalarType(scalar);
  const name = `vec${count}<${scalar}>`;
  return { kind: 'vector', name, scalar, count, size: size * count, align: size * (count === 3 ? 4 : count) };
}

export function repeated(kind: 'array' | 'matrix', name: string, element: WgslType, count: number): WgslType {
  const stride = roundUp(element.size, element.align);
  return { kind, name, element, count, stride, size: stride * count, align: element.align };
}

/** Gives null for a type that has no layout, or whose layout is not certain. */
export function typeResolver(module: Module, evaluate: Evaluator): (type: Expression | undefined) => WgslType | null {
  const known = new Map<string, WgslType | null>();

  function resolve(type: Expression | undefined, depth: number): WgslType | null {
    if (type?.kind !== 'name' || depth > MAX_NESTING) return null;
    const { name, template } = type;
    const declaration = module.declarations.get(name);
    if (declaration) {
      if (!known.has(name)) {
        known.set(name, null);
        if (declaration.kind === 'alias') known.set(name, resolve(declaration.type, depth + 1));
        if (declaration.kind === 'struct') known.set(name, struct(name, declaration.members, depth + 1));
      }
      return known.get(name)!;
    }
    if (name === 'f32' || name === 'f16' || name === 'i32' || name === 'u32') return scalarType(name);

    const inner = resolve(template[0], depth + 1);
    if (name === 'atomic') return inner;
    if (name === 'array') {
      const count = template[1] ? evaluate(template[1]) : Infinity;
      if (!inner || inner.size === Infinity || !(count > 0)) return null;
      return repeated('array', `array<${inner.name}${template[1] ? `, ${count}` : ''}>`, inner, count);
    }
    const [, length, columns, rows, suffix] = SHAPED.exec(name) ?? [];
    const scalar = suffix ? SUFFIXES[suffix] : inner?.kind === 'scalar' ? inner.scalar : undefined;
    if (scalar && length) return vectorType(scalar, Number(length));
    if (!scalar || !columns) return null;
    return repeated('matrix', `mat${columns}x${rows}<${scalar}>`, vectorType(scalar, Number(rows)), Number(columns));
  }

  function struct(name: string, fields: readonly Field[], depth: number): WgslType | null {
    const members: Member[] = [];
    let end = 0;
    let align = 1;
    for (const field of fields) {
      const type = resolve(field.type, depth);
      if (!type) return null;
      const stated = (key: 'align' | 'size') =>
        field.attributes.has(key) ? evaluate(field.attributes.get(key)![0]) : type[key];
      // WGSL forbids it, and a reader of such a member would run past the end of its struct.
      if (stated('size') < type.size) return null;
      const offset = roundUp(end, stated('align'));
      members.push({ name: field.name, offset, type });
      end = offset + stated('size');
      align = Math.max(align, stated('align'));
    }
    return end > 0 ? { kind: 'struct', name, members, size: roundUp(end, align), align } : null;
  }

  return (type) => resolve(type, 0);
}

/** The names of the structs that these types are or hold. */
export function structsWithin(types: readonly (WgslType | null)[]): Set<string> {
  const reached = new Set(types);
  const names = new Set<string>();
  for (const type of reached) {
    if (type?.kind === 'array') reached.add(type.element);
    if (type?.kind !== 'struct') continue;
    names.add(type.name);
    for (const member of type.members) reached.add(member.type);
  }
  return names;
}
