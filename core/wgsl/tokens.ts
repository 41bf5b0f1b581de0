/** Splits WGSL into tokens. Any text can be split, so this also serves to highlight broken shaders. */

export type TokenKind = 'comment' | 'keyword' | 'identifier' | 'attribute' | 'number' | 'symbol' | 'invalid';

/** The text between tokens is blank space. An attribute's name is a token of its own, after the `@`. */
export interface Token {
  readonly kind: TokenKind;
  readonly text: string;
  readonly start: number;
}

const KEYWORDS = new Set(
  `alias break case const const_assert continue continuing default diagnostic discard else enable false fn for if let
  loop override requires return struct switch true var while`.split(/\s+/),
);

const BLANK = /[ \t-\r\u0085\u200e\u200f\u2028\u2029]+/y;
const LINE_COMMENT = /\/\/[^\n-\r\u0085\u2028\u2029]*/y;
const WORD = /[_\p{XID_Start}]\p{XID_Continue}*/uy;
const NUMBER = /0[xX][\da-fA-F]*\.?[\da-fA-F]*(?:[pP][+-]?\d+)?[iufh]?|(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?[iufh]?/y;
const SYMBOL = /<<=?|>>=?|&&|\|\||\+\+|--|->|[-+*/%&|^<>=!]=?|[~()[\]{},.:;@]/y;

export function tokenize(code: string): Token[] {
  const tokens: Token[] = [];
  let start = 0;
  const match = (pattern: RegExp) => {
    pattern.lastIndex = start;
    return pattern.test(code) ? pattern.lastIndex : 0;
  };
  const push = (kind: TokenKind, end: number) => {
    const text = code.slice(start, end);
    tokens.push({ kind: kind === 'identifier' && KEYWORDS.has(text) ? 'keyword' : kind, text, start });
    start = end;
  };

  let afterAt = false;
  while ((start = match(BLANK) || start) < code.length) {
    let end: number;
    if (code.startsWith('/*', start)) {
      end = blockCommentEnd(code, start);
      push(end ? 'comment' : 'invalid', end || code.length);
    } else if ((end = match(LINE_COMMENT))) push('comment', end);
    else {
      if ((end = match(WORD))) push(afterAt ? 'attribute' : 'identifier', end);
      else if ((end = match(NUMBER))) push('number', end);
      else if ((end = match(SYMBOL))) push('symbol', end);
      else push('invalid', start + (code.codePointAt(start)! > 0xffff ? 2 : 1));
      afterAt = tokens.at(-1)!.text === '@';
    }
  }
  return tokens;
}

/** Block comments nest. 0 where this one never ends. */
function blockCommentEnd(code: string, start: number): number {
  const mark = /\/\*|\*\//g;
  mark.lastIndex = start;
  let depth = 0;
  for (let found = mark.exec(code); found; found = mark.exec(code)) {
    depth += found[0] === '/*' ? 1 : -1;
    if (depth === 0) return mark.lastIndex;
  }
  return 0;
}
