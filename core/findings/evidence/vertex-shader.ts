/**
 * Runs a vertex shader on the CPU, far enough to learn where a few vertices land. It follows
 * straight-line code only. Whatever a branch or a loop may change is not known.
 */

import type { Expression, Field, FunctionDeclaration, Module, Statement } from '../../wgsl/syntax.ts';
import { nameOf } from '../../wgsl/syntax.ts';
import { callBuiltin, isList, operate, operateAll, type Value } from './vertex-values.ts';

export interface VertexInputs {
  builtin(name: string): Value;
  attribute(location: number): readonly Value[] | undefined;
  /** A uniform or an override. */
  global(name: string): Value;
}

/** A shader is untrusted, and its calls can multiply. */
const MOST_STEPS = 4000;
const MOST_DEPTH = 64;

class GiveUp extends Error {}

const componentOf = (letter: string) => Math.max('xyzw'.indexOf(letter), 'rgba'.indexOf(letter));

function literal(text: string): Value {
  if (text === 'true' || text === 'false') return text === 'true';
  const integer = /^(0[xX][\da-fA-F]+|\d+)[iu]?$/.exec(text);
  const float = Number(text.replace(/[fh]$/, ''));
  return integer ? BigInt(integer[1]!) : Number.isNaN(float) ? undefined : float;
}

function part(whole: Value, step: Value | string): Value {
  if (whole instanceof Map) return whole.get(step);
  if (!isList(whole)) return undefined;
  if (typeof step !== 'string') return typeof step === 'bigint' ? whole[Number(step)] : undefined;
  const picked = [...step].map((letter) => whole[componentOf(letter)]);
  return picked.length === 1 ? picked[0] : picked;
}

function withPart(whole: Value, [step, ...rest]: readonly (Value | string)[], value: Value): Value {
  const inner = rest.length > 0 ? withPart(part(whole, step), rest, value) : value;
  if (!isList(whole)) {
    const members: ReadonlyMap<string, Value> = whole instanceof Map ? whole : new Map();
    return typeof step === 'string' ? new Map([...members, [step, inner]]) : undefined;
  }
  const at = typeof step === 'string' ? (step.length === 1 ? componentOf(step) : -1) : Number(step);
  return at >= 0 && at < whole.length ? whole.with(at, inner) : undefined;
}

/** Whether a function has more than one `return`, or has its only one within a branch or a loop. */
function mayReturnEarly(words: readonly string[]): boolean {
  const first = words.indexOf('return');
  if (first < 0) return false;
  const depth = words.slice(0, first).reduce((open, word) => open + Number(word === '{') - Number(word === '}'), 0);
  return depth > 1 || words.includes('return', first + 1);
}

function interpreter({ declarations, words }: Module, inputs: VertexInputs) {
  const globals = new Map<string, Value>();
  let [steps, depth] = [0, 0];

  function global(name: string): Value {
    if (globals.has(name)) return globals.get(name);
    const declaration = declarations.get(name);
    if (!declaration || !('value' in declaration)) return undefined;
    const given = declaration.kind === 'const' ? undefined : inputs.global(name);
    // An override with an id is set under that id.
    const initial = declaration.attributes.has('id') ? undefined : declaration.value;
    globals.set(name, given ?? (initial && evaluate(initial, new Map())));
    return globals.get(name);
  }

  function evaluate(expression: Expression, locals: Map<string, Value>): Value {
    if (++steps > MOST_STEPS || ++depth > MOST_DEPTH) throw new GiveUp();
    const value = compute(expression, locals, (inner) => evaluate(inner, locals));
    depth--;
    return value;
  }

  function compute(expression: Expression, locals: Map<string, Value>, of: (inner: Expression) => Value): Value {
    switch (expression.kind) {
      case 'literal':
        return literal(expression.text);
      case 'name':
        return locals.has(expression.name) ? locals.get(expression.name) : global(expression.name);
      case 'unary':
        // Through a pointer, anything may change.
        if (expression.operator === '&') throw new GiveUp();
        return expression.operator === '-' ? operate('*', -1n, of(expression.operand)) : undefined;
      case 'binary':
        return operateAll(expression.operators, expression.operands.map(of));
      case 'access':
        return expression.steps.reduce<Value>(
          (whole, step) => part(whole, typeof step === 'string' ? step : of(step)),
          of(expression.base),
        );
      case 'call': {
        const { name, template } = expression.callee;
        const [declaration, args] = [declarations.get(name), expression.args.map(of)];
        if (declaration?.kind === 'fn') return call(declaration, args);
        if (declaration?.kind === 'struct')
          return new Map(declaration.members.map((member, at) => [member.name, args[at]]));
        return declaration ? undefined : callBuiltin(name, nameOf(template[0]), args);
      }
    }
  }

  /** How many branches or loops the statement at hand stands in, calls included. */
  let uncertain = 0;

  function execute(statement: Statement, locals: Map<string, Value>): Value {
    if (++steps > MOST_STEPS) throw new GiveUp();
    if (statement.kind === 'block') {
      // Its own declarations are not told from those that they shadow, so all that it names is lost.
      uncertain++;
      for (const inner of statement.body) execute(inner, locals);
      uncertain--;
      return undefined;
    }
    const result = statement.value && evaluate(statement.value, locals);
    const value = uncertain > 0 || statement.kind === 'update' ? undefined : result;
    if (statement.kind === 'declare') {
      if (uncertain > 0 && declarations.has(statement.name)) throw new GiveUp();
      locals.set(statement.name, value);
    } else if ('target' in statement) {
      const { base, steps: path } =
        statement.target.kind === 'access' ? statement.target : { base: statement.target, steps: [] };
      const name = nameOf(base);
      if (name === undefined) throw new GiveUp();
      const keys = path.map((step) => (typeof step === 'string' ? step : evaluate(step, locals)));
      (locals.has(name) ? locals : globals).set(
        name,
        keys.length > 0 ? withPart(evaluate(base, locals), keys, value) : value,
      );
    }
    return value;
  }

  function call({ parameters, body, from, to }: FunctionDeclaration, args: readonly Value[]): Value {
    steps += (to - from) >> 6;
    const returnsEarly = mayReturnEarly(words.slice(from, to));
    const locals = new Map(parameters.map(({ name }, at) => [name, args[at]]));
    let last: Value;
    uncertain += Number(returnsEarly);
    for (const statement of body.kind === 'block' ? body.body : []) last = execute(statement, locals);
    uncertain -= Number(returnsEarly);
    return last;
  }

  function input({ attributes, type }: Field, nested = false): Value {
    const [builtin, location] = [attributes.get('builtin')?.[0], attributes.get('location')?.[0]];
    if (builtin) return inputs.builtin(nameOf(builtin) ?? '');
    const declaration = declarations.get(nameOf(type) ?? '');
    if (declaration?.kind === 'struct' && !nested) {
      return new Map(declaration.members.map((member) => [member.name, input(member, true)]));
    }
    const components = location && inputs.attribute(Number(evaluate(location, new Map())));
    const length = /^vec([234])/.exec(nameOf(type) ?? '')?.[1];
    return length ? components?.slice(0, Number(length)) : nameOf(type) === 'f32' ? components?.[0] : undefined;
  }

  return (entry: FunctionDeclaration) =>
    call(
      entry,
      entry.parameters.map((parameter) => input(parameter)),
    );
}

function positionMembers({ declarations }: Module): string[] {
  return [...declarations.values()]
    .flatMap((declaration) => (declaration.kind === 'struct' ? declaration.members : []))
    .filter(({ attributes }) => nameOf(attributes.get('builtin')?.[0]) === 'position')
    .map(({ name }) => name);
}

/** The vertex's position in clip space, or undefined where it cannot be worked out. */
export function clipPosition(module: Module, entryPoint: string, inputs: VertexInputs): number[] | undefined {
  const entry = module.declarations.get(entryPoint);
  if (entry?.kind !== 'fn') return undefined;
  try {
    const output = interpreter(module, inputs)(entry);
    const names = new Set(output instanceof Map ? positionMembers(module).filter((name) => output.has(name)) : []);
    const position = output instanceof Map ? (names.size === 1 ? output.get([...names][0]) : undefined) : output;
    const numbers = isList(position) ? position.map((each) => (each === undefined ? NaN : Number(each))) : [];
    return numbers.length === 4 && numbers.every(Number.isFinite) ? numbers : undefined;
  } catch (error) {
    if (error instanceof GiveUp) return undefined;
    throw error;
  }
}
