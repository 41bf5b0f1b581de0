/** Evaluates the integer expressions in attributes and array sizes. */

import { MAX_NESTING, type Expression, type Module } from './syntax.ts';

/** A pipeline's `constants`, keyed by `@id` where the override declares one and by name otherwise. */
export type Overrides = { readonly [key: string]: number };

/** Gives NaN for what it cannot be sure of, so that the caller falls back on a safe answer. */
export type Evaluator = (expression: Expression | undefined) => number;

type Operator = readonly [precedence: number, apply: (a: number, b: number) => number];

const OPERATORS = new Map<string, Operator>([
  ['|', [0, (a, b) => (a | b) >>> 0]],
  ['^', [0, (a, b) => (a ^ b) >>> 0]],
  ['&', [0, (a, b) => (a & b) >>> 0]],
  ['<<', [1, (a, b) => a * 2 ** b]],
  ['>>', [1, (a, b) => Math.floor(a / 2 ** b)]],
  ['+', [2, (a, b) => a + b]],
  ['-', [2, (a, b) => a - b]],
  ['*', [3, (a, b) => a * b]],
  ['/', [3, (a, b) => Math.trunc(a / b)]],
  ['%', [3, (a, b) => a % b]],
]);

const FUNCTIONS = new Map<string, (...args: number[]) => number>([
  ['u32', (a = 0) => a],
  ['i32', (a = 0) => a],
  ['min', Math.min],
  ['max', Math.max],
]);

/** Outside this range the result would depend on the integer's type, which is not tracked. */
const certain = (value: number) => (Number.isInteger(value) && value >= 0 && value < 2 ** 31 ? value : NaN);

export function evaluator({ declarations }: Module, overrides: Overrides = {}): Evaluator {
  const known = new Map<string, number>();

  function named(name: string, depth: number): number {
    const declaration = declarations.get(name);
    if (declaration?.kind !== 'const' && declaration?.kind !== 'override') return NaN;
    const { type, attributes, value } = declaration;
    if (type && !(type.kind === 'name' && /^[iu]32$/.test(type.name))) return NaN;
    if (!known.has(name)) {
      known.set(name, NaN);
      const key = attributes.has('id') ? String(evaluate(attributes.get('id')![0], depth)) : name;
      const overridden = declaration.kind === 'override' && Object.hasOwn(overrides, key);
      known.set(name, overridden ? certain(overrides[key]!) : evaluate(value, depth));
    }
    return known.get(name)!;
  }

  function evaluate(expression: Expression | undefined, depth: number): number {
    if (!expression || depth > MAX_NESTING) return NaN;
    const each = (list: readonly Expression[]) => list.map((item) => evaluate(item, depth + 1));
    switch (expression.kind) {
      case 'literal':
        return certain(Number(/^(0[xX][\da-fA-F]+|\d+)[iu]?$/.exec(expression.text)?.[1]));
      case 'name':
        return named(expression.name, depth + 1);
      case 'binary':
        return fold(each(expression.operands), expression.operators);
      case 'call': {
        const { callee, args } = expression;
        if (declarations.has(callee.name) || args.length > 2) return NaN;
        return certain(FUNCTIONS.get(callee.name)?.(...each(args)) ?? NaN);
      }
      default:
        return NaN;
    }
  }

  return (expression) => evaluate(expression, 0);
}

function fold(operands: readonly number[], symbols: readonly string[]): number {
  const values = [operands[0]!];
  const waiting: Operator[] = [];
  const reduceDownTo = (precedence: number) => {
    while (waiting.length > 0 && waiting.at(-1)![0] >= precedence) {
      const [right, left] = [values.pop()!, values.pop()!];
      const apply = waiting.pop()![1];
      values.push(Number.isNaN(left + right) ? NaN : certain(apply(left, right)));
    }
  };
  for (const [index, symbol] of symbols.entries()) {
    const operator = OPERATORS.get(symbol);
    if (!operator) return NaN;
    reduceDownTo(operator[0]);
    waiting.push(operator);
    values.push(operands[index + 1]!);
  }
  reduceDownTo(0);
  return values[0]!;
}
