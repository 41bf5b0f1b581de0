/** Finds the module's variables that a function names, reads and writes, through calls and pointers. */

import { unreachable } from '../errors.ts';
import { MAX_NESTING, ShaderError } from './syntax.ts';
import type { Expression, FunctionDeclaration, Module, Statement } from './syntax.ts';

export const READS = 1;
export const WRITES = 2;

/** A module-scope variable by name, or a parameter by index. WGSL fixes each pointer's root statically. */
type Origin = string | number;

/** A `reference` is loaded wherever a value is needed. A `pointer`, like a texture, is only handed on. */
interface Place {
  readonly origin: Origin;
  readonly form: 'reference' | 'pointer';
}

interface Summary {
  /** What its own statements do. A variable that is only named is here, with 0. */
  readonly effects: Map<Origin, number>;
  readonly calls: { readonly callee: FunctionDeclaration; readonly args: readonly (Origin | undefined)[] }[];
}

/** What a built-in function does to a texture or pointer. One that is not known may do anything. */
function builtinEffect(name: string): number {
  if (/^(arrayLength|textureDimensions|textureNum(Layers|Levels|Samples))$/.test(name)) return 0;
  if (/^(atomicLoad|textureLoad|textureSample\w*|textureGather\w*)$/.test(name)) return READS;
  return name === 'atomicStore' || name === 'textureStore' ? WRITES : READS | WRITES;
}

function summarize({ declarations }: Module, { parameters, body }: FunctionDeclaration): Summary {
  const summary: Summary = { effects: new Map(), calls: [] };
  // A parameter that holds a plain value passes for a pointer too: no caller gives it an origin.
  const scopes = [
    new Map<string, Place | null>(parameters.map(({ name }, origin) => [name, { origin, form: 'pointer' }])),
  ];

  function affect(place: Place | null, effect: number): void {
    if (place) summary.effects.set(place.origin, (summary.effects.get(place.origin) ?? 0) | effect);
  }

  function lookUp(name: string): Place | null {
    const scope = scopes.findLast((locals) => locals.has(name));
    if (scope) return scope.get(name)!;
    const declaration = declarations.get(name);
    if (declaration?.kind !== 'var') return null;
    const place: Place = { origin: name, form: declaration.template.length === 0 ? 'pointer' : 'reference' };
    affect(place, 0);
    return place;
  }

  /** Evaluates all but the final load. */
  function locate(expression: Expression): Place | null {
    switch (expression.kind) {
      case 'literal':
        return null;
      case 'name':
        return lookUp(expression.name);
      case 'access': {
        const base = locate(expression.base);
        for (const step of expression.steps) if (typeof step !== 'string') load(step);
        return base && { origin: base.origin, form: 'reference' };
      }
      case 'unary': {
        const { operator, operand } = expression;
        if (operator !== '&' && operator !== '*') return load(operand);
        const place = locate(operand);
        return place && { origin: place.origin, form: operator === '&' ? 'pointer' : 'reference' };
      }
      case 'binary':
        expression.operands.forEach(load);
        return null;
      case 'call': {
        const args = expression.args.map(handOn);
        const callee = declarations.get(expression.callee.name);
        if (callee?.kind === 'fn') summary.calls.push({ callee, args: args.map((place) => place?.origin) });
        else for (const place of args) if (place) affect(place, builtinEffect(expression.callee.name));
        return null;
      }
      default:
        return unreachable(expression);
    }
  }

  function load(expression: Expression): null {
    affect(locate(expression), READS);
    return null;
  }

  function handOn(expression: Expression): Place | null {
    const place = locate(expression);
    if (place?.form === 'pointer') return place;
    affect(place, READS);
    return null;
  }

  function run(statement: Statement): void {
    switch (statement.kind) {
      case 'block':
        scopes.push(new Map());
        statement.body.forEach(run);
        scopes.pop();
        return;
      case 'declare':
        // The name comes into scope after its initializer, so `let x = x` reads the outer one.
        scopes.at(-1)!.set(statement.name, statement.value ? handOn(statement.value) : null);
        return;
      case 'evaluate':
        load(statement.value);
        return;
      case 'phony':
        locate(statement.value);
        return;
      case 'assign':
      case 'update':
        affect(locate(statement.target), statement.kind === 'assign' ? WRITES : READS | WRITES);
        if (statement.value) load(statement.value);
        return;
      default:
        unreachable(statement);
    }
  }

  run(body);
  return summary;
}

/** Gives each variable that a function statically uses, with what it does to it. */
export function effectFinder(module: Module): (entry: FunctionDeclaration) => Map<string, number> {
  const finished = new Map<FunctionDeclaration, Summary>();
  const open = new Set<FunctionDeclaration>();

  /** Adds what the callees do through their parameters. */
  function finish(declaration: FunctionDeclaration, depth: number): Summary {
    const known = finished.get(declaration);
    if (known) return known;
    if (open.has(declaration)) throw new ShaderError(`${declaration.name} calls itself`);
    if (depth > MAX_NESTING) throw new ShaderError(`its calls nest deeper than ${MAX_NESTING} levels`);
    open.add(declaration);
    const summary = summarize(module, declaration);
    for (const { callee, args } of summary.calls) {
      const { effects } = finish(callee, depth + 1);
      for (const [index, origin] of args.entries()) {
        if (origin === undefined) continue;
        summary.effects.set(origin, (summary.effects.get(origin) ?? 0) | (effects.get(index) ?? 0));
      }
    }
    finished.set(declaration, summary);
    return summary;
  }

  return (entry) => {
    open.clear();
    const total = new Map<string, number>();
    const reached = new Set([entry]);
    for (const declaration of reached) {
      const { effects, calls } = finish(declaration, 0);
      for (const { callee } of calls) reached.add(callee);
      for (const [origin, effect] of effects) {
        if (typeof origin === 'string') total.set(origin, (total.get(origin) ?? 0) | effect);
      }
    }
    return total;
  };
}
