import type { Capture } from '../capture/capture.ts';
import { exactJson } from '../json.ts';
import type { Task } from '../task.ts';
import { byteReader, streamOf, streamReader, type Bytes } from './bytes.ts';
import { BLOCK_BYTES, checkSize, FORMAT_VERSION, HEADER_BYTES, MAGIC, MAX_PACKED_BLOCK_BYTES } from './format.ts';

/** The bytes of a `.pgcap` file. A block is packed only when the reader asks for it. */
export function writeCapture(capture: Capture, task: Task = {}): ReadableStream<Bytes> {
  const sizes = capture.blobs.map((blob) => blob.length);
  const manifest = new TextEncoder().encode(exactJson({ ...capture, blobs: sizes }));
  const total = sizes.reduce((sum, size) => sum + size, manifest.length);
  checkSize('manifest', manifest.length);
  checkSize('unpacked capture', total);

  const parts = [manifest, ...capture.blobs].values();
  const payload = byteReader(() => parts.next().value);
  let done = 0;
  return new ReadableStream({
    start: (controller) => controller.enqueue(header(manifest.length, total)),
    async pull(controller) {
      task.signal?.throwIfAborted();
      const block = new Uint8Array(Math.min(BLOCK_BYTES, total - done));
      done += await payload.fill(block);
      controller.enqueue(await pack(block));
      task.onProgress?.({ stage: 'Writing the capture', done, total });
      if (done === total) controller.close();
    },
  });
}

/** The whole file, for a download. */
export async function captureBlob(capture: Capture, task?: Task): Promise<Blob> {
  const reader = writeCapture(capture, task).getReader();
  const blocks: Blob[] = [];
  for (let read = await reader.read(); !read.done; read = await reader.read()) blocks.push(new Blob([read.value]));
  return new Blob(blocks, { type: 'application/octet-stream' });
}

function header(manifestBytes: number, payloadBytes: number): Bytes {
  const bytes = new Uint8Array(HEADER_BYTES);
  bytes.set(MAGIC);
  const fields = new DataView(bytes.buffer, MAGIC.length);
  fields.setUint32(0, FORMAT_VERSION, true);
  fields.setUint32(4, manifestBytes, true);
  fields.setBigUint64(8, BigInt(payloadBytes), true);
  return bytes;
}

async function pack(block: Bytes): Promise<Bytes> {
  const packed = new Uint8Array(4 + MAX_PACKED_BLOCK_BYTES);
  const gzip = streamOf(block).pipeThrough(new CompressionStream('gzip')).getReader();
  const size = await streamReader(gzip).fill(packed.subarray(4));
  new DataView(packed.buffer).setUint32(0, size, true);
  return packed.slice(0, 4 + size);
}
