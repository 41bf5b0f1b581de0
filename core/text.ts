/** Numbers and untrusted strings as the user reads them. */

export function formatBytes(bytes: number): string {
  const units = ['B', 'KiB', 'MiB', 'GiB', 'TiB'];
  const step = Math.min(units.length - 1, Math.floor(Math.log2(Math.max(1, Math.abs(bytes))) / 10));
  return `${step === 0 ? Math.round(bytes) : (bytes / 1024 ** step).toFixed(1)} ${units[step]}`;
}

/** The passes of a small frame take microseconds, which would all read as 0.00 ms. */
export function formatMs(ms: number): string {
  if (ms !== 0 && Math.abs(ms) < 0.0095) return `${(ms * 1000).toFixed(1)} µs`;
  return `${ms.toFixed(Math.abs(ms) >= 100 ? 0 : Math.abs(ms) >= 10 ? 1 : 2)} ms`;
}

export function plural(count: number, one: string, many = `${one}${/(s|ch|x)$/.test(one) ? 'es' : 's'}`): string {
  return `${count.toLocaleString('en-US')} ${count === 1 ? one : many}`;
}

/** Spells out control characters and direction overrides, so that a label cannot steer a terminal. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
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

/** Such as "a, b, c and 3 more". */
export function listed(items: readonly string[], most = 3): string {
  const shown = items.length > most + 1 ? [...items.slice(0, most), `${items.length - most} more`] : items;
  return shown.length < 2 ? shown.join('') : `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}`;
}

export function quotedList(things: readonly { readonly label: string }[]): string {
  return listed(things.map(quoted));
}

export function framesSeen(count: number): string {
  return count === 1 ? 'the one frame seen' : `the ${plural(count, 'frame')} seen`;
}

export function firstLine(text: string): string {
  return text.split('\n', 1)[0]!;
}
