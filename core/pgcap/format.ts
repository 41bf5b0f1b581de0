/** The constants of a `.pgcap` file. `docs/formats.md` specifies it. */

import { InputError } from '../errors.ts';
import { formatBytes } from '../text.ts';

/** The high byte and the line ending show up a transfer that treated the file as text. */
export const MAGIC = Uint8Array.of(0x89, 0x50, 0x47, 0x43, 0x41, 0x50, 0x0d, 0x0a);
export const FORMAT_VERSION = 1;

/** After the magic: the version (u32), the size of the manifest (u32) and of the whole payload (u64). */
export const HEADER_BYTES = MAGIC.length + 16;

const MiB = 1024 ** 2;
const GiB = 1024 ** 3;

/** Each block of the payload unpacks to this size, apart from the last. */
export const BLOCK_BYTES = 4 * MiB;
/** Deflate can grow data that does not compress, by far less than this allows. */
export const MAX_PACKED_BLOCK_BYTES = BLOCK_BYTES + BLOCK_BYTES / 16;

export const SIZE_LIMITS = { file: 8 * GiB, 'unpacked capture': 8 * GiB, manifest: 256 * MiB, blob: 4 * GiB } as const;

export function checkSize(part: keyof typeof SIZE_LIMITS, bytes: number): void {
  const limit = SIZE_LIMITS[part];
  if (bytes <= limit) return;
  throw new InputError(`The ${part} is too large: ${formatBytes(bytes)}, where the limit is ${formatBytes(limit)}.`);
}

export function corrupt(cause: string): InputError {
  return new InputError(`The capture is corrupt: ${cause}.`);
}
