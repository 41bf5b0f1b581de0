/** The wording that the phases' decisions have in common. */

import { formatMs } from '../text.ts';

/** The passes of a small frame take microseconds, which would all read as 0.00 ms. */
export function formatTime(ms: number): string {
  return ms > 0 && ms < 0.0095 ? `${(ms * 1000).toFixed(1)} µs` : formatMs(ms);
}

/** Engines make labels of hundreds of characters, which differ most toward their ends. */
export function shortened(label: string, length: number): string {
  if (label.length <= length) return label;
  const characters = [...label];
  if (characters.length <= length) return label;
  const head = Math.floor(length / 3);
  return `${characters.slice(0, head).join('')}…${characters.slice(head + 1 - length).join('')}`;
}

export function quoted({ label }: { readonly label: string }): string {
  return `"${shortened(label, 80)}"`;
}

/** Names the first few and counts the rest, since a decision is one line. */
export function quotedList(things: readonly { readonly label: string }[]): string {
  const named = things.slice(0, 3).map(quoted).join(', ');
  return things.length > 3 ? `${named} and ${things.length - 3} more` : named;
}
