/** The wording that the phases' decisions have in common. */

export function quoted({ label }: { readonly label: string }): string {
  return `"${label}"`;
}

/** Names the first few and counts the rest, since a decision is one line. */
export function quotedList(things: readonly { readonly label: string }[]): string {
  const named = things.slice(0, 3).map(quoted).join(', ');
  return things.length > 3 ? `${named} and ${things.length - 3} more` : named;
}
