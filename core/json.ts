/** `JSON.stringify` drops the sign of zero, which a clear value writes into a float texture. This keeps it. */
export function exactJson(value: unknown): string {
  const token = `-0 ${Math.random()} ${Math.random()}`;
  const text = JSON.stringify(value, (_, item: unknown) => (Object.is(item, -0) ? token : item));
  return text.replaceAll(`"${token}"`, '-0');
}
