import type { Tracked } from '../tracking.ts';
import type { FrameLog } from './frame-log.ts';

/** Two rounds of FNV-1a with different primes, which is plenty to tell the descriptors of one page apart. */
function hash(text: string): string {
  let [low, high] = [0x811c9dc5, 0x1b873593];
  for (let index = 0; index < text.length; index++) {
    low = Math.imul(low ^ text.charCodeAt(index), 0x01000193);
    high = Math.imul(high ^ text.charCodeAt(index), 0x5bd1e995) ^ (high >>> 15);
  }
  return [low, high].map((half) => (half >>> 0).toString(16).padStart(8, '0')).join('');
}

/** Views are often made anew for each use, so they count by what they describe. */
function signatureOf({ body, uses }: Tracked): string {
  const views = new Map(uses.objects.filter(({ type }) => type === 'view').map((object) => [object.id, object.body]));
  return hash(
    JSON.stringify(body, (key, value: unknown) => {
      if (key === 'seq') return undefined;
      return key === 'resource' ? (views.get(value as number) ?? value) : value;
    }),
  );
}

function isFleeting({ body }: Tracked): boolean {
  return body.type === 'externalTexture' || (body.type === 'texture' && body.canvas !== undefined);
}

/** Counts a creation without keeping the object, which the page may mean to let go. */
export function foldCreation({ creations }: FrameLog, object: Tracked): void {
  const { label, stack } = object;
  const signature = signatureOf(object);
  const known = creations.get(signature + stack);
  if (known) known.count++;
  else {
    const { type } = object.body;
    creations.set(signature + stack, {
      type,
      label,
      stack,
      signature,
      count: 1,
      unavoidable: object.resources.some(isFleeting),
    });
  }
}
