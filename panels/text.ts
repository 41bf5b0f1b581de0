/** Text as only the panel needs it. What the command line needs too is in core/text.ts. */

const DATE_AND_TIME = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'medium' });

/** The time comes from a file, and may be anything. */
export function formatTime(iso: string): string {
  const time = Date.parse(iso);
  return Number.isNaN(time) ? 'unknown time' : DATE_AND_TIME.format(time);
}

/** How every search field matches: each word of the query is in one of the texts, in any case. */
export function matcherFor(query: string): (texts: readonly string[]) => boolean {
  const words = query.toLowerCase().split(/\s+/);
  return (texts) => {
    const text = texts.join('\n').toLowerCase();
    return words.every((word) => text.includes(word));
  };
}
