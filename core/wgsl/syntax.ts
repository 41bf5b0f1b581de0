/** As much of WGSL's syntax as data flow and memory layout depend on. */

/** The shader is not WGSL that we understand, or is past a limit. */
export class ShaderError extends Error {
  override name = 'ShaderError';
}

/** Bounds the recursion of every walk. The spec asks browsers for 127 levels of braces. */
export const MAX_NESTING = 256;

/** Also a type, such as `array<vec4f, 8>`. */
export interface Name {
  readonly kind: 'name';
  readonly name: string;
  readonly template: readonly Expression[];
}

/** Runs of operators and of accessors are flat, so that their length adds no depth. */
export type Expression =
  | Name
  | { readonly kind: 'literal'; readonly text: string }
  | { readonly kind: 'call'; readonly callee: Name; readonly args: readonly Expression[] }
  | { readonly kind: 'unary'; readonly operator: string; readonly operand: Expression }
  | { readonly kind: 'binary'; readonly operators: readonly string[]; readonly operands: readonly Expression[] }
  | { readonly kind: 'access'; readonly base: Expression; readonly steps: readonly (Expression | string)[] };

/** Any branch may run, so control flow comes down to its conditions and its scopes. */
export type Statement =
  | { readonly kind: 'block'; readonly body: readonly Statement[] }
  | { readonly kind: 'declare'; readonly name: string; readonly value: Expression | undefined }
  | { readonly kind: 'evaluate' | 'phony'; readonly value: Expression }
  | { readonly kind: 'assign' | 'update'; readonly target: Expression; readonly value: Expression | undefined };

export type Attributes = ReadonlyMap<string, readonly Expression[]>;

export interface Field {
  readonly name: string;
  readonly type: Expression;
  readonly attributes: Attributes;
}

interface Declared {
  readonly name: string;
  readonly attributes: Attributes;
  /** Its run of `Module.words`. */
  readonly from: number;
  readonly to: number;
}

export interface FunctionDeclaration extends Declared {
  readonly kind: 'fn';
  readonly parameters: readonly Field[];
  readonly body: Statement;
}

export interface ValueDeclaration extends Declared {
  readonly kind: 'var' | 'const' | 'override';
  /** A variable's address space and access mode. */
  readonly template: readonly Expression[];
  readonly type: Expression | undefined;
  readonly value: Expression | undefined;
}

export type Declaration =
  | FunctionDeclaration
  | ValueDeclaration
  | (Declared & { readonly kind: 'struct'; readonly members: readonly Field[] })
  | (Declared & { readonly kind: 'alias'; readonly type: Expression });

export interface Module {
  readonly declarations: ReadonlyMap<string, Declaration>;
  /** The text of each token but the comments. */
  readonly words: readonly string[];
}

export function nameOf(expression: Expression | undefined): string | undefined {
  return expression?.kind === 'name' ? expression.name : undefined;
}
