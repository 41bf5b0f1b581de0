/** Tells the brackets of `array<T, N>` from comparisons and shifts, by WGSL's template list discovery. */

import type { Token } from './tokens.ts';

/** No shader can hold these as symbols, so they cannot be mistaken for its own. */
export const TEMPLATE_OPEN = '‹';
export const TEMPLATE_CLOSE = '›';

/** Drops comments, and splits a token such as `>>=` where it closes lists. */
export function markTemplates(tokens: readonly Token[]): Token[] {
  const marked: Token[] = [];
  const pending: { readonly index: number; readonly depth: number }[] = [];
  let depth = 0;
  const abandonNested = () => {
    while (pending.length > 0 && pending.at(-1)!.depth >= depth) pending.pop();
  };

  for (let token of tokens) {
    if (token.kind === 'comment') continue;
    while (token.text[0] === '>' && pending.at(-1)?.depth === depth) {
      const { index } = pending.pop()!;
      marked[index] = { ...marked[index]!, text: TEMPLATE_OPEN };
      marked.push({ ...token, text: TEMPLATE_CLOSE });
      token = { ...token, text: token.text.slice(1), start: token.start + 1 };
    }
    switch (token.text) {
      case '':
        continue;
      case '<': {
        const before = marked.at(-1);
        if (before?.kind === 'identifier' || before?.text === 'var') pending.push({ index: marked.length, depth });
        break;
      }
      case '(':
      case '[':
        depth++;
        break;
      case ')':
      case ']':
        abandonNested();
        depth = Math.max(0, depth - 1);
        break;
      case '&&':
      case '||':
        abandonNested();
        break;
      case ';':
      case '{':
      case ':':
        pending.length = depth = 0;
        break;
      default:
        if (ASSIGNMENTS.has(token.text)) pending.length = depth = 0;
    }
    marked.push(token);
  }
  return marked;
}

export const ASSIGNMENTS: ReadonlySet<string> = new Set('= += -= *= /= %= &= |= ^= <<= >>='.split(' '));
