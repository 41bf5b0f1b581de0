/** What each entry point of a shader binds, and what it really does with it. */

import { evaluator, type Overrides } from './constants.ts';
import { effectFinder, READS, WRITES } from './effects.ts';
import { parse } from './parse.ts';
import { MAX_NESTING, nameOf, ShaderError } from './syntax.ts';
import type { Declaration, Expression, FunctionDeclaration, Module, ValueDeclaration } from './syntax.ts';
import { structsWithin, typeResolver, type WgslType } from './types.ts';

export type Stage = 'vertex' | 'fragment' | 'compute';

export type VariableKind =
  | 'uniform'
  | 'storage'
  | 'read-only-storage'
  | 'texture'
  | 'storage-texture'
  | 'read-only-storage-texture'
  | 'sampler';

/** A statically used binding. It may be neither read nor written, as under `textureDimensions`. */
export interface ShaderVariable {
  readonly name: string;
  readonly group: number;
  readonly binding: number;
  readonly kind: VariableKind;
  /** Null for textures and samplers, and where the layout is not certain. */
  readonly type: WgslType | null;
  readonly reads: boolean;
  readonly writes: boolean;
}

export interface EntryPoint {
  readonly name: string;
  readonly stage: Stage;
  /** Exactly what an auto layout holds, by group and then binding. */
  readonly variables: readonly ShaderVariable[];
  readonly immediates: { readonly name: string; readonly type: WgslType | null } | null;
  /** Invocations in a workgroup. 1 for other stages, and where it cannot be worked out. */
  workgroupSize(overrides?: Overrides): number;
  /**
   * The tokens of all that it reaches, with module-scope names numbered. Comments, spacing,
   * generated names and the module's other entry points leave it unchanged.
   */
  canonicalText(): string;
  /** False only where the member's value cannot matter: no code in reach names it, or can store its struct whole. */
  usesMember(struct: string, member: string): boolean;
}

/** The cause, as a clause. The caller must then assume that all that is bound is accessed. */
export interface Unanalysed {
  readonly failure: string;
}

export interface Shader {
  /** Without a name, the only entry point of that stage. */
  entryPoint(stage: Stage, name?: string): EntryPoint | Unanalysed;
}

function attempt<T>(work: () => T): T | Unanalysed {
  try {
    return work();
  } catch (error) {
    if (error instanceof ShaderError) return { failure: error.message };
    throw error;
  }
}

export function analyzeShader(code: string): Shader {
  const module = attempt(() => parse(code));
  if ('failure' in module) return { entryPoint: () => module };
  const describe = describer(module);
  const known = new Map<string, EntryPoint | Unanalysed>();
  return {
    entryPoint(stage, name) {
      const key = `${stage} ${name ?? ''}`;
      if (!known.has(key))
        known.set(
          key,
          attempt(() => describe(stage, findEntry(module, stage, name))),
        );
      return known.get(key)!;
    },
  };
}

function findEntry({ declarations }: Module, stage: Stage, name: string | undefined): FunctionDeclaration {
  const candidates = name === undefined ? [...declarations.values()] : [declarations.get(name)];
  const [entry, other] = candidates.filter((found) => found?.kind === 'fn' && found.attributes.has(stage));
  if (entry?.kind === 'fn' && !other) return entry;
  throw new ShaderError(
    `it has no ${name === undefined ? `single ${stage} entry point` : `${stage} entry point ${name}`}`,
  );
}

function describer(module: Module): (stage: Stage, entry: FunctionDeclaration) => EntryPoint {
  const evaluate = evaluator(module);
  const resolveType = typeResolver(module, evaluate);
  const findEffects = effectFinder(module);

  return (stage, entry) => {
    const variables: ShaderVariable[] = [];
    let immediates: EntryPoint['immediates'] = null;
    for (const [name, effect] of findEffects(entry)) {
      const declaration = module.declarations.get(name) as ValueDeclaration;
      const space = nameOf(declaration.template[0]);
      if (space === 'private' || space === 'workgroup') continue;
      const type = resolveType(declaration.type);
      if (space === 'immediate') {
        immediates = { name, type };
        continue;
      }
      const group = evaluate(declaration.attributes.get('group')?.[0]);
      const binding = evaluate(declaration.attributes.get('binding')?.[0]);
      if (Number.isNaN(group + binding)) throw new ShaderError(`the group or binding of ${name} is not known`);
      const kind = kindOf(module, declaration);
      const writes = (effect & WRITES) !== 0 && (kind === 'storage' || kind === 'storage-texture');
      variables.push({ name, group, binding, kind, type, reads: (effect & READS) !== 0, writes });
    }
    let words: readonly string[] | undefined;
    let text: string | undefined;
    let named: ReadonlySet<string> | undefined;
    let stored: ReadonlySet<string> | undefined;
    const reachedWords = () => (words ??= canonicalWords(module, entry));
    return {
      name: entry.name,
      stage,
      variables: variables.sort((a, b) => a.group - b.group || a.binding - b.binding),
      immediates,
      workgroupSize(overrides) {
        const sides = (entry.attributes.get('workgroup_size') ?? []).map(evaluator(module, overrides));
        return sides.reduce((product, side) => product * (side || 1), 1);
      },
      canonicalText: () => (text ??= reachedWords().join(' ')),
      usesMember(struct, member) {
        named ??= new Set(reachedWords().filter((_, at, all) => all[at - 1] === '.'));
        stored ??= structsWithin(variables.filter(({ writes }) => writes).map(({ type }) => type));
        return named.has(member) || stored.has(struct) || variables.some(({ writes, type }) => writes && !type);
      },
    };
  };
}

function kindOf(module: Module, { name, template, type }: ValueDeclaration): VariableKind {
  const space = nameOf(template[0]);
  if (space === 'uniform') return space;
  if (space === 'storage') return nameOf(template[1]) === 'read_write' ? space : 'read-only-storage';
  const handle = space === undefined ? withoutAliases(module, type) : undefined;
  if (handle?.kind === 'name') {
    if (handle.name.startsWith('sampler')) return 'sampler';
    if (handle.name.startsWith('texture_storage_')) {
      return nameOf(handle.template[1]) === 'read' ? 'read-only-storage-texture' : 'storage-texture';
    }
    if (handle.name.startsWith('texture_')) return 'texture';
  }
  throw new ShaderError(`${name} is a kind of binding that is not known`);
}

function withoutAliases({ declarations }: Module, type: Expression | undefined): Expression | undefined {
  for (let step = 0; step < MAX_NESTING; step++) {
    const declaration = declarations.get(nameOf(type) ?? '');
    if (declaration?.kind !== 'alias') return type;
    type = declaration.type;
  }
  return undefined;
}

function canonicalWords({ declarations, words }: Module, entry: Declaration): string[] {
  const reached = new Map([[entry, 0]]);
  const parts: string[] = [];
  for (const { from, to } of reached.keys()) {
    for (let at = from; at < to; at++) {
      const word = words[at]!;
      const declaration = words[at - 1] === '.' ? undefined : declarations.get(word);
      if (declaration && !reached.has(declaration)) reached.set(declaration, reached.size);
      // A pipeline sets an override by name, so that name matters.
      parts.push(declaration && declaration.kind !== 'override' ? `$${reached.get(declaration)}` : word);
    }
  }
  return parts;
}
