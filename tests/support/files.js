import { captureBlob } from '../../core/pgcap/write.ts';

/** The bytes of a capture's `.pgcap` file. */
export async function fileOf(capture) {
  return new Uint8Array(await (await captureBlob(capture)).arrayBuffer());
}
