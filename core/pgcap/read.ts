import type { Capture } from '../capture/capture.ts';
import { InputError } from '../errors.ts';
import type { Task } from '../task.ts';
import { formatBytes } from '../text.ts';
import { byteReader, streamOf, streamReader, type ByteReader, type Bytes } from './bytes.ts';
import {
  BLOCK_BYTES,
  checkSize,
  corrupt,
  FORMAT_VERSION,
  HEADER_BYTES,
  MAGIC,
  MAX_PACKED_BLOCK_BYTES,
} from './format.ts';
import { parseManifest } from './schema.ts';

export type CaptureSource = ReadableStream<Uint8Array> | Blob | Uint8Array;

/** Reads a `.pgcap` file. Whatever is wrong with it gives an `InputError` that names the cause. */
export async function readCapture(source: CaptureSource, task: Task = {}): Promise<Capture> {
  if ('size' in source) checkSize('file', source.size);
  const stream = 'getReader' in source ? source : 'size' in source ? source.stream() : streamOf(source as Bytes);
  const reader = stream.getReader();
  try {
    return await readFile(streamReader(reader), task);
  } finally {
    reader.cancel().catch(() => {});
  }
}

/** Whether these first bytes of a file are those of a capture, whole or not. */
export function startsLikeCapture(start: Uint8Array): boolean {
  return start.length > 0 && start.subarray(0, MAGIC.length).every((byte, index) => byte === MAGIC[index]);
}

async function readFile(file: ByteReader, task: Task): Promise<Capture> {
  const { manifestBytes, total } = await readHeader(file);
  let done = 0;
  const payload = byteReader(async () => {
    task.signal?.throwIfAborted();
    task.onProgress?.({ stage: 'Reading the capture', done, total });
    const block = await readBlock(file, done, total);
    done += block.length;
    return block;
  });

  const manifest = parseManifest(parseJson(await take(payload, manifestBytes)));
  for (const size of manifest.blobs) checkSize('blob', size);
  if (manifest.blobs.reduce((sum, size) => sum + size, manifestBytes) !== total) {
    throw corrupt('its contents do not add up to the size in its header');
  }
  const blobs: Bytes[] = [];
  for (const size of manifest.blobs) blobs.push(await take(payload, size));
  if ((await file.fill(new Uint8Array(1))) > 0) throw corrupt('other data follows its end');
  return { ...manifest, blobs };
}

async function readHeader(file: ByteReader): Promise<{ manifestBytes: number; total: number }> {
  const header = new Uint8Array(HEADER_BYTES);
  const length = await file.fill(header);
  if (length === 0) throw new InputError('The file is empty.');
  if (!startsLikeCapture(header.subarray(0, length))) throw new InputError('The file is not a Passgraph capture.');
  if (length < HEADER_BYTES) throw new InputError('The capture is truncated: it ends within its header.');

  const fields = new DataView(header.buffer, MAGIC.length);
  const version = fields.getUint32(0, true);
  if (version > FORMAT_VERSION) {
    throw new InputError(
      `The capture has format version ${version}, which is newer than the ${FORMAT_VERSION} that this Passgraph reads. Update Passgraph.`,
    );
  }
  const manifestBytes = fields.getUint32(4, true);
  const total = Number(fields.getBigUint64(8, true));
  checkSize('manifest', manifestBytes);
  checkSize('unpacked capture', total);
  if (version === 0 || manifestBytes > total) throw corrupt('its header is damaged');
  return { manifestBytes, total };
}

async function readBlock(file: ByteReader, offset: number, total: number): Promise<Bytes> {
  const exactly = async (size: number) => {
    const bytes = new Uint8Array(size);
    if ((await file.fill(bytes)) === size) return bytes;
    throw new InputError(`The capture is truncated: ${formatBytes(offset)} of ${formatBytes(total)} could be read.`);
  };
  const name = `block ${offset / BLOCK_BYTES + 1}`;
  const packedSize = new DataView((await exactly(4)).buffer).getUint32(0, true);
  if (packedSize > MAX_PACKED_BLOCK_BYTES) throw corrupt(`${name} has an impossible size`);
  const packed = await exactly(packedSize);

  // Asking for one byte more runs the stream to its checksum, and stops one that unpacks too far.
  const size = Math.min(BLOCK_BYTES, total - offset);
  const block = new Uint8Array(size + 1);
  const gzip = streamOf(packed).pipeThrough(new DecompressionStream('gzip')).getReader();
  const unpacked = await streamReader(gzip)
    .fill(block)
    .catch(() => Promise.reject(corrupt(`${name} fails its checksum`)));
  if (unpacked === size) return block.subarray(0, size);
  gzip.cancel().catch(() => {});
  throw corrupt(`${name} does not unpack to its size`);
}

async function take(payload: ByteReader, size: number): Promise<Bytes> {
  let bytes: Bytes;
  try {
    bytes = new Uint8Array(size);
  } catch {
    throw new InputError(`There is not enough memory for ${formatBytes(size)} of the capture's contents.`);
  }
  await payload.fill(bytes);
  return bytes;
}

function parseJson(bytes: Bytes): unknown {
  try {
    return JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes));
  } catch {
    throw corrupt('its manifest is not JSON');
  }
}
