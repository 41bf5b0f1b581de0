/** Browsers old enough to carry only JSON over ports may also lack `Uint8Array.toBase64`. */

/** Each byte of a run is an argument of one call. */
const RUN = 8192;

export function toBase64(bytes: Uint8Array): string {
  let text = '';
  for (let at = 0; at < bytes.length; at += RUN) {
    text += Reflect.apply(String.fromCharCode, null, bytes.subarray(at, at + RUN));
  }
  return btoa(text);
}

export function fromBase64(base64: string): Uint8Array {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}
