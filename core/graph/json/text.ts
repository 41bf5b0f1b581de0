/** Reads a JSON file as editors and shells save it. */

import { InputError, messageOf } from '../../errors.ts';
import { formatBytes, printable } from '../../text.ts';

export const MAX_GRAPH_BYTES = 128 * 1024 ** 2;
const MAX_NESTING = 16;

/** JSON starts with an ASCII character, so its zero bytes show UTF-16 even with no byte-order mark. */
function encodingOf([first, second, third, fourth]: Uint8Array): string {
  if ((first === 0 && second === 0) || (third === 0 && fourth === 0)) {
    throw new InputError('The graph is in UTF-32, or is not text. Save it as UTF-8.');
  }
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || first === 0 ? 'utf-16be' : 'utf-8';
}

const lineAt = (text: string, position: number) => text.slice(0, position).split(/\r\n?|\n/).length;

function decode(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const text = new TextDecoder(encoding).decode(bytes);
    const line = lineAt(text, text.indexOf('\ufffd'));
    throw new InputError(`The graph is not valid ${encoding.toUpperCase()} text on line ${line}. Save it as UTF-8.`);
  }
}

function checkNesting(text: string): void {
  let depth = 0;
  let quoted = false;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') quoted = !quoted;
    else if (quoted) at += character === '\\' ? 1 : 0;
    else if (character === ']' || character === '}') depth--;
    else if ((character === '[' || character === '{') && ++depth > MAX_NESTING) {
      throw new InputError(
        `The graph nests more than ${MAX_NESTING} deep on line ${lineAt(text, at)}, which is the limit.`,
      );
    }
  }
}

export function parseJson(source: Uint8Array | string): unknown {
  if (source.length > MAX_GRAPH_BYTES) {
    throw new InputError(
      `The graph is too large: ${formatBytes(source.length)}, where the limit is ${formatBytes(MAX_GRAPH_BYTES)}.`,
    );
  }
  const text = (typeof source === 'string' ? source : decode(source)).replace(/^\ufeff+/, '');
  if (text.trim() === '') throw new InputError('The graph file is empty.');
  checkNesting(text);
  try {
    return JSON.parse(text);
  } catch (error) {
    const [, cause, position] = /^(.*?)(?: in JSON)? at position (\d+)/s.exec(messageOf(error)) ?? [];
    const detail = cause ? ` on line ${lineAt(text, Number(position))}: ${cause}` : `: ${messageOf(error)}`;
    throw new InputError(`The graph is not valid JSON${printable(detail.replace(/\s+/g, ' '))}.`);
  }
}
