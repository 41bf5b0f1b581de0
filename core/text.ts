/** Numbers and untrusted strings as the user reads them. */

export function formatBytes(bytes: number): string {
  const units = ['B', 'KiB', 'MiB', 'GiB', 'TiB'];
  const step = Math.min(units.length - 1, Math.floor(Math.log2(Math.max(1, Math.abs(bytes))) / 10));
  return `${step === 0 ? Math.round(bytes) : (bytes / 1024 ** step).toFixed(1)} ${units[step]}`;
}

export function formatMs(ms: number): string {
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
