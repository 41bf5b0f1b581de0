/** A recursive-descent parser for WGSL. It leaves type errors to the browser. */

import { MAX_NESTING, ShaderError } from './syntax.ts';
import type { Attributes, Declaration, Expression, Field, Module, Name, Statement } from './syntax.ts';
import { ASSIGNMENTS, markTemplates, TEMPLATE_CLOSE, TEMPLATE_OPEN } from './templates.ts';
import { tokenize, type Token } from './tokens.ts';

const MAX_CHARACTERS = 2 ** 21;
const UNARY = new Set('- ! ~ * &'.split(' '));
const BINARY = new Set('+ - * / % & | ^ << >> < > <= >= == != && ||'.split(' '));
const NO_ATTRIBUTES: Attributes = new Map();
const NOTHING: Statement = { kind: 'block', body: [] };

export function parse(code: string): Module {
  if (code.length > MAX_CHARACTERS) throw new ShaderError(`it is longer than ${MAX_CHARACTERS} characters`);
  return new Parser(code).module();
}

class Parser {
  private readonly code: string;
  private readonly tokens: readonly Token[];
  private at = 0;
  private depth = 0;

  constructor(code: string) {
    this.code = code;
    this.tokens = markTemplates(tokenize(code));
  }

  module(): Module {
    const invalid = this.tokens.findIndex((token) => token.kind === 'invalid');
    if (invalid >= 0) {
      this.at = invalid;
      this.fail('a token');
    }
    const declarations = new Map<string, Declaration>();
    while (this.at < this.tokens.length) {
      const declaration = this.declaration();
      if (!declaration) continue;
      if (declarations.has(declaration.name)) throw new ShaderError(`${declaration.name} is declared twice`);
      declarations.set(declaration.name, declaration);
    }
    return { declarations, words: this.tokens.map((token) => token.text) };
  }

  private declaration(): Declaration | null {
    const from = this.at;
    const attributes = this.attributes();
    const kind = this.peek();
    switch (kind) {
      case 'enable':
      case 'requires':
      case 'diagnostic':
      case 'const_assert':
      case ';':
        while (!this.accept(';')) this.next();
        return null;
      case 'fn': {
        this.next();
        const name = this.identifier();
        const parameters = this.list('(', ')', () => this.field());
        if (this.accept('->')) {
          this.attributes();
          this.name();
        }
        return { kind, name, attributes, parameters, body: this.block(), from, to: this.at };
      }
      case 'struct': {
        this.next();
        const name = this.identifier();
        return { kind, name, attributes, members: this.list('{', '}', () => this.field()), from, to: this.at };
      }
      case 'alias': {
        const { name, value } = this.variable();
        this.expect(';');
        return { kind, name, attributes, type: value ?? this.fail('a type'), from, to: this.at };
      }
      case 'var':
      case 'const':
      case 'override': {
        const variable = this.variable();
        this.expect(';');
        return { kind, attributes, ...variable, from, to: this.at };
      }
      default:
        return this.fail('a declaration');
    }
  }

  private variable() {
    this.next();
    const template = this.template();
    const name = this.identifier();
    const type = this.accept(':') ? this.name() : undefined;
    return { name, template, type, value: this.accept('=') ? this.expression() : undefined };
  }

  private field(): Field {
    const attributes = this.attributes();
    const name = this.identifier();
    this.expect(':');
    return { name, attributes, type: this.name() };
  }

  private attributes(): Attributes {
    if (this.peek() !== '@') return NO_ATTRIBUTES;
    const attributes = new Map<string, Expression[]>();
    while (this.accept('@')) {
      attributes.set(this.next().text, this.peek() === '(' ? this.list('(', ')', () => this.expression()) : []);
    }
    return attributes;
  }

  private block(): Statement {
    this.attributes();
    this.expect('{');
    this.descend();
    const body: Statement[] = [];
    while (!this.accept('}')) body.push(this.statement());
    this.depth--;
    return { kind: 'block', body };
  }

  private statement(): Statement {
    this.attributes();
    if (this.peek() === '{' || this.accept('loop') || this.accept('continuing')) return this.block();
    if (this.accept('while') || this.accept('switch')) return { kind: 'block', body: [this.condition(), this.block()] };
    if (this.peek() === 'case' || this.peek() === 'default') {
      // Selectors are constant, so they touch no memory.
      while (this.peek() !== '{') this.next();
      return this.block();
    }
    if (this.accept('if')) {
      const body = [this.condition(), this.block()];
      while (this.accept('else')) {
        if (this.accept('if')) body.push(this.condition());
        body.push(this.block());
      }
      return { kind: 'block', body };
    }
    if (this.accept('for')) {
      this.expect('(');
      const body = [this.simple(';'), this.simple(';'), this.simple(')'), this.block()];
      return { kind: 'block', body };
    }
    if (this.accept('break')) this.accept('if');
    else if (['return', 'continue', 'discard', 'const_assert'].includes(this.peek())) this.next();
    return this.simple(';');
  }

  private condition(): Statement {
    return { kind: 'evaluate', value: this.expression() };
  }

  /** A statement with no block of its own, and the symbol that ends it. */
  private simple(end: string): Statement {
    const statement = this.peek() === end ? NOTHING : this.action();
    this.expect(end);
    return statement;
  }

  private action(): Statement {
    if (this.peek() === 'let' || this.peek() === 'var' || this.peek() === 'const') {
      const { name, value } = this.variable();
      return { kind: 'declare', name, value };
    }
    if (this.accept('_')) {
      this.expect('=');
      return { kind: 'phony', value: this.expression() };
    }
    const target = this.expression();
    if (this.accept('++') || this.accept('--')) return { kind: 'update', target, value: undefined };
    if (!ASSIGNMENTS.has(this.peek())) return { kind: 'evaluate', value: target };
    return { kind: this.next().text === '=' ? 'assign' : 'update', target, value: this.expression() };
  }

  private expression(): Expression {
    const operands = [this.unary()];
    const operators: string[] = [];
    // `a--b` subtracts a negative, while `a--;` and `a--)` end a statement.
    while (BINARY.has(this.peek()) || (this.peek() === '--' && this.peek(1) !== ';' && this.peek(1) !== ')')) {
      const { text } = this.next();
      operators.push(text[0] === '-' ? '-' : text);
      operands.push(text === '--' ? { kind: 'unary', operator: '-', operand: this.unary() } : this.unary());
    }
    return operators.length === 0 ? operands[0]! : { kind: 'binary', operators, operands };
  }

  private unary(): Expression {
    this.descend();
    const expression: Expression = UNARY.has(this.peek())
      ? { kind: 'unary', operator: this.next().text, operand: this.unary() }
      : this.accessors(this.primary());
    this.depth--;
    return expression;
  }

  private accessors(base: Expression): Expression {
    const steps: (Expression | string)[] = [];
    for (;;) {
      if (this.accept('.')) steps.push(this.identifier());
      else if (this.accept('[')) {
        steps.push(this.expression());
        this.expect(']');
      } else return steps.length === 0 ? base : { kind: 'access', base, steps };
    }
  }

  private primary(): Expression {
    if (this.accept('(')) {
      const inner = this.expression();
      this.expect(')');
      return inner;
    }
    if (this.tokens[this.at]?.kind === 'number' || this.peek() === 'true' || this.peek() === 'false') {
      return { kind: 'literal', text: this.next().text };
    }
    const callee = this.name();
    return this.peek() === '(' ? { kind: 'call', callee, args: this.list('(', ')', () => this.expression()) } : callee;
  }

  private name(): Name {
    return { kind: 'name', name: this.identifier(), template: this.template() };
  }

  private template(): Expression[] {
    return this.peek() === TEMPLATE_OPEN ? this.list(TEMPLATE_OPEN, TEMPLATE_CLOSE, () => this.expression()) : [];
  }

  private list<T>(open: string, close: string, item: () => T): T[] {
    this.expect(open);
    const items: T[] = [];
    while (!this.accept(close)) {
      items.push(item());
      if (this.peek() !== close) this.expect(',');
    }
    return items;
  }

  private identifier(): string {
    return this.tokens[this.at]?.kind === 'identifier' ? this.next().text : this.fail('a name');
  }

  private descend(): void {
    if (++this.depth > MAX_NESTING) throw new ShaderError(`it nests deeper than ${MAX_NESTING} levels`);
  }

  private peek(ahead = 0): string {
    return this.tokens[this.at + ahead]?.text ?? '';
  }

  private next(): Token {
    return this.tokens[this.at++] ?? this.fail('more');
  }

  private accept(text: string): boolean {
    const found = this.peek() === text;
    if (found) this.at++;
    return found;
  }

  private expect(text: string): void {
    if (!this.accept(text)) this.fail(`"${text}"`);
  }

  private fail(expected: string): never {
    const line = this.code.slice(0, this.tokens[this.at]?.start).split('\n').length;
    throw new ShaderError(`expected ${expected} on line ${line}`);
  }
}
