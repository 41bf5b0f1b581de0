/** Finds saved texels that this GPU does not take back bit for bit, as happens to true 24-bit depth. */

import { readTexture } from '../contents/read.ts';
import { catchErrors, type Replay } from './replay.ts';
import { createStorage, storedObject } from './storage.ts';

/** A sentence for each such texture. It reads all initial texels back, so call it only to explain a difference. */
export async function whyRestoredInexactly(replay: Replay): Promise<string[]> {
  const { capture, devices } = replay;
  const storage = createStorage(replay, {});
  const reasons = new Set<string>();
  try {
    for (const contents of capture.initial) {
      const object = storedObject(capture, contents.object);
      if (contents.kind !== 'texels' || object.type !== 'texture') continue;
      if (await catchErrors(replay, () => void storage.get(object.id))) continue;
      const restored = await readTexture(devices[object.device]!, storage.get(object.id) as GPUTexture, contents);
      const saved = capture.blobs[contents.data]!;
      if (saved.every((byte, at) => byte === restored[at])) continue;
      const name = object.label ? `"${object.label}"` : `a ${object.size[0]}×${object.size[1]} texture`;
      reasons.add(`This GPU does not restore the ${contents.aspect} of ${name} (${object.format}) bit for bit.`);
    }
  } finally {
    storage.destroy();
  }
  return [...reasons];
}
