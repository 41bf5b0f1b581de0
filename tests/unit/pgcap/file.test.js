import { randomBytes } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../core/errors.ts';
import { BLOCK_BYTES, HEADER_BYTES } from '../../../core/pgcap/format.ts';
import { readCapture } from '../../../core/pgcap/read.ts';
import { writeCapture } from '../../../core/pgcap/write.ts';
import { fileOf } from '../../support/files.js';

const adapter = { vendor: 'v', architecture: 'a', device: '', description: '' };
const frameOf = (...ops) => ({ boundary: 'mark', ops, creations: [] });
const upload = { op: 'writeBuffer', seq: 0, buffer: 1, offset: 0, size: 4, data: 0 };

function capture(changes = {}) {
  return {
    meta: {
      url: 'http://localhost/',
      title: '<b>"\u001b[31m',
      createdAt: '',
      userAgent: '',
      context: 'page',
      firstFrame: 0,
    },
    devices: [{ label: '', adapter, adapterOptions: {}, features: [], limits: { maxBufferSize: 256 } }],
    objects: [{ type: 'buffer', id: 1, device: 0, label: 'Ünïcode 😀', size: 4, usage: 8 }],
    initial: [],
    frames: [frameOf(upload)],
    watch: [],
    final: [],
    errors: [],
    gaps: [],
    sites: [],
    blobs: [Uint8Array.of(1, 2, 3, 4), new Uint8Array(0)],
    ...changes,
  };
}

const edited = (bytes, edit) => {
  const copy = bytes.slice();
  edit(new DataView(copy.buffer));
  return copy;
};

describe('a capture file', () => {
  test('reads back as it was written, from bytes, a Blob or a stream', async () => {
    const bytes = await fileOf(capture());
    for (const source of [bytes, new Blob([bytes]), writeCapture(capture())]) {
      expect(await readCapture(source)).toEqual(capture());
    }
  });

  test('keeps contents that cross blocks and do not compress', async () => {
    const blobs = [BLOCK_BYTES + 5, 0, BLOCK_BYTES - 7].map((size) => new Uint8Array(randomBytes(size)));
    const read = await readCapture(writeCapture(capture({ blobs })));
    expect(read.blobs.map((blob, index) => Buffer.compare(blob, blobs[index]))).toEqual([0, 0, 0]);
  });

  test('is compressed', async () => {
    expect((await fileOf(capture({ blobs: [new Uint8Array(1 << 20)] }))).length).toBeLessThan(4096);
  });

  test('keeps the sign of a zero clear value', async () => {
    const colorAttachments = [{ view: 2, clearValue: [-0, 0, 0, 1], loadOp: 'clear', storeOp: 'store' }];
    const commands = [{ op: 'renderPass', seq: 0, label: '-0', colorAttachments, commands: [] }];
    const frames = [frameOf({ op: 'submit', seq: 1, buffers: [{ label: '', commands }] })];
    expect((await readCapture(writeCapture(capture({ frames })))).frames).toEqual(frames);
  });

  test('stops reading when cancelled', async () => {
    const control = new AbortController();
    const file = writeCapture(capture({ blobs: [new Uint8Array(3 * BLOCK_BYTES)] }));
    const task = { signal: control.signal, onProgress: () => control.abort(new Error('Cancelled')) };
    await expect(readCapture(file, task)).rejects.toThrow('Cancelled');
  });
});

describe('a bad file names its cause', async () => {
  const good = await fileOf(capture());
  const bomb = gzipSync(new Uint8Array(64 << 20));
  const bombSize = new Uint8Array(Uint32Array.of(bomb.length).buffer);
  const sampler = (state) => ({ type: 'sampler', id: 1, device: 0, label: '', state });
  const nested = JSON.parse(`${'{"a":'.repeat(50)}1${'}'.repeat(50)}`);
  const layoutOfItself = { type: 'derivedLayout', id: 1, device: 0, label: '', pipeline: 1, index: 0 };

  test.each([
    ['empty', new Uint8Array(0), /is empty/],
    ['foreign', new TextEncoder().encode('\x89PNG\r\n\x1a\n and more than a header of it'), /not a Passgraph capture/],
    ['cut in the header', good.subarray(0, 10), /truncated/],
    ['cut in a block', good.subarray(0, -1), /truncated/],
    ['newer', edited(good, (view) => view.setUint32(8, 2, true)), /version 2, which is newer.*Update/],
    ['flipped', edited(good, (view) => view.setUint8(60, view.getUint8(60) ^ 4)), /corrupt: block 1/],
    ['extended', Uint8Array.of(...good, 0), /corrupt: other data follows/],
    ['huge', edited(good, (view) => view.setBigUint64(16, 1n << 40n, true)), /too large: 1.0 TiB.*limit is 8.0 GiB/],
    ['with a huge manifest', edited(good, (view) => view.setUint32(12, 1 << 30, true)), /manifest is too large/],
    ['a bomb', Buffer.concat([good.subarray(0, HEADER_BYTES), bombSize, bomb]), /does not unpack to its size/],
  ])('%s', async (_, bytes, message) => {
    await expect(readCapture(bytes)).rejects.toThrow(message);
  });

  test.each([
    [{ meta: undefined }, 'meta is missing'],
    [{ frames: [frameOf({ ...upload, size: '4' })] }, 'frames.0.ops.0.size should be a whole number'],
    [{ frames: [frameOf({ op: 'constructor' })] }, 'frames.0.ops.0.op is not one that Passgraph knows'],
    [{ frames: [frameOf({ ...upload, data: 7 })] }, 'blobs[7], which does not exist'],
    [{ watch: Array.from({ length: 10_001 }, () => frameOf()) }, 'watch has more than 10,000 items'],
    [{ objects: [sampler(nested)] }, 'nested at most 8 deep'],
    [{ objects: [sampler({}), sampler({})] }, 'listed twice'],
    [{ objects: [layoutOfItself] }, 'refers to a later one'],
  ])('manifest %#', async (changes, message) => {
    await expect(readCapture(writeCapture(capture(changes)))).rejects.toThrow(message);
  });

  test('damaged bytes give an InputError or the very same capture', async () => {
    const damage = fc.array(fc.tuple(fc.nat(good.length - 1), fc.nat(255)), { minLength: 1, maxLength: 3 });
    await fc.assert(
      fc.asyncProperty(damage, fc.option(fc.nat(good.length), { freq: 2 }), async (edits, cut) => {
        const bytes = edited(good, (view) => edits.forEach(([at, value]) => view.setUint8(at, value)));
        const outcome = await readCapture(bytes.subarray(0, cut ?? bytes.length)).catch((error) => error);
        if (outcome instanceof Error) expect(outcome).toBeInstanceOf(InputError);
        else expect(outcome).toEqual(capture());
      }),
      { seed: 7, numRuns: 1500 },
    );
  });
});
