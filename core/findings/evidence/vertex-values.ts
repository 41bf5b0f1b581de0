/** Arithmetic on the values of a vertex shader. Integers are bigints, so that their division truncates. */

/** An array is a vector, a matrix's columns or an array. Undefined stands for a value that is not known. */
export type Value = undefined | number | bigint | boolean | readonly Value[] | ReadonlyMap<string, Value>;
type Scalar = number | bigint | boolean;

export const isList = (value: Value): value is readonly Value[] => Array.isArray(value);

/** Applies `apply` to each component. A scalar goes with every component of a vector. */
function componentwise(args: readonly Value[], apply: (...scalars: Scalar[]) => Value): Value {
  const list = args.find(isList);
  if (list)
    return list.map((_, at) =>
      componentwise(
        args.map((arg) => (isList(arg) ? arg[at] : arg)),
        apply,
      ),
    );
  return args.some((arg) => arg === undefined || typeof arg === 'object') ? undefined : apply(...(args as Scalar[]));
}

type Operator = readonly [precedence: number, apply: (a: never, b: never) => Scalar, integersOnly?: true];

const OPERATORS: { readonly [symbol: string]: Operator } = {
  '==': [0, (a: number, b: number) => a === b],
  '!=': [0, (a: number, b: number) => a !== b],
  '<': [0, (a: number, b: number) => a < b],
  '>': [0, (a: number, b: number) => a > b],
  '<=': [0, (a: number, b: number) => a <= b],
  '>=': [0, (a: number, b: number) => a >= b],
  '|': [1, (a: bigint, b: bigint) => a | b, true],
  '^': [1, (a: bigint, b: bigint) => a ^ b, true],
  '&': [1, (a: bigint, b: bigint) => a & b, true],
  '<<': [2, (a: bigint, b: bigint) => a << (b & 31n), true],
  '>>': [2, (a: bigint, b: bigint) => a >> (b & 31n), true],
  '+': [3, (a: number, b: number) => a + b],
  '-': [3, (a: number, b: number) => a - b],
  '*': [4, (a: number, b: number) => a * b],
  '/': [4, (a: number, b: number) => a / b],
  '%': [4, (a: number, b: number) => a % b],
};

function transformed(matrix: readonly Value[], vector: readonly Value[]): Value {
  if (isList(vector[0])) return vector.map((column) => (isList(column) ? transformed(matrix, column) : undefined));
  return matrix.map((column, at) => operate('*', column, vector[at])).reduce((sum, term) => operate('+', sum, term));
}

export function operate(symbol: string, left: Value, right: Value): Value {
  if (symbol === '*' && isList(left) && isList(right)) {
    if (isList(left[0])) return transformed(left, right);
    if (isList(right[0])) return undefined;
  }
  // An unknown factor may be a matrix, and the product's shape is then not known either.
  if (left === undefined || right === undefined) return undefined;
  const [, apply, integersOnly] = OPERATORS[symbol]!;
  return componentwise([left, right], (a, b) => {
    if (typeof a !== 'bigint' || typeof b !== 'bigint')
      return integersOnly ? undefined : apply(Number(a) as never, Number(b) as never);
    if (b === 0n && (symbol === '/' || symbol === '%')) return undefined;
    const result = apply(a as never, b as never);
    return typeof result === 'bigint' && result !== BigInt.asIntN(33, result) ? undefined : result;
  });
}

/** A flat run of operators, by their precedence. */
export function operateAll(symbols: readonly string[], operands: readonly Value[]): Value {
  if (symbols.length > 64 || symbols.some((symbol) => !OPERATORS[symbol])) return undefined;
  if (symbols.length === 0) return operands[0];
  const loosest = Math.min(...symbols.map((symbol) => OPERATORS[symbol]![0]));
  const at = symbols.findLastIndex((symbol) => OPERATORS[symbol]![0] === loosest);
  const left = operateAll(symbols.slice(0, at), operands.slice(0, at + 1));
  return operate(symbols[at]!, left, operateAll(symbols.slice(at + 1), operands.slice(at + 1)));
}

/** `type` is the name of a scalar type, or its suffix. Any other name leaves the value as it is. */
function converted(value: Value, type = ''): Value {
  if (/^(f|h|f32|f16|vec\df)$/.test(type)) return componentwise([value], Number);
  if (!/^[iu](32)?$/.test(type)) return value;
  return componentwise([value], (each) =>
    Number.isFinite(Number(each)) ? BigInt(Math.trunc(Number(each))) : undefined,
  );
}

/** A built-in function or constructor. `element` is the first name in its template. */
export function callBuiltin(name: string, element: string | undefined, args: readonly Value[]): Value {
  const vector = /^vec([234])([fhiu])?$/.exec(name);
  if (vector) {
    const [length, parts] = [Number(vector[1]), (args as unknown[]).flat() as Value[]];
    const filled = parts.length <= 1 ? Array.from({ length }, () => (args.length === 0 ? 0n : parts[0])) : parts;
    const isFloat = filled.some((part) => typeof part === 'number');
    return filled.length === length ? converted(filled, vector[2] ?? element ?? (isFloat ? 'f' : '')) : undefined;
  }
  if (name === 'array') return args.length > 0 ? converted(args, element) : undefined;
  if (/^[fiu]32$/.test(name)) return converted(args[0], name);
  if (name === 'select') return componentwise(args, (no, yes, condition) => (condition ? yes : no));
  if (name === 'fma') return operate('+', operate('*', args[0], args[1]), args[2]);
  return undefined;
}
