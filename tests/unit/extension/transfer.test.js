import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CHUNK_BYTES, cutChunks, joinChunks } from '../../../capture/agent/chunks.ts';
import { remoteAgent } from '../../../capture/agent/remote.ts';
import { toBase64 } from '../../../core/base64.ts';
import { checkCapture, checkReply } from '../../../extension/host/replies.ts';
import { captureHolding, noise } from '../../support/stored.js';

const pool = noise(3 * CHUNK_BYTES, 1);

test('parts of any sizes survive chunking', () => {
  const size = fc.oneof(fc.nat(5), fc.constantFrom(CHUNK_BYTES - 1, CHUNK_BYTES, 2 * CHUNK_BYTES + 1));
  const survives = (rest) => {
    const parts = [1, ...rest].map((length, at) => pool.subarray(at, at + length));
    const joiner = joinChunks(parts.map(({ length }) => length));
    for (const chunk of cutChunks([...parts])) joiner.add(chunk);
    return (
      joiner.parts.length === parts.length && parts.every((part, at) => Buffer.compare(part, joiner.parts[at]) === 0)
    );
  };
  fc.assert(fc.property(fc.array(size, { maxLength: 6 }), survives), { seed: 1, numRuns: 60 });
});

/** What the panel makes of a page that answers a capture with these messages. */
function captureFrom(...replies) {
  const agent = remoteAgent(() => {}, checkCapture);
  const capture = agent.capture();
  for (const reply of replies.map((each) => checkReply({ id: 0, ...each }))) agent.receive(reply);
  return capture;
}

function sending(text, ...blobs) {
  const parts = [new TextEncoder().encode(text), ...blobs];
  return [
    { type: 'captured', sizes: parts.map(({ length }) => length) },
    { type: 'chunk', bytes: new Uint8Array(Buffer.concat(parts)) },
  ];
}

const { blobs, ...body } = captureHolding([noise(64, 1)]);

test('a capture arrives as bytes or as base64', async () => {
  const [sizes, chunk] = sending(JSON.stringify(body), ...blobs);
  expect(await captureFrom(sizes, chunk)).toEqual({ ...body, blobs });
  expect(await captureFrom(sizes, { ...chunk, bytes: toBase64(chunk.bytes) })).toEqual({ ...body, blobs });
});

test.each([
  ['an unknown message', [{ type: 'constructor' }], /refused/],
  ['no sizes', [{ type: 'captured', sizes: [] }], /empty/],
  ['a negative size', [{ type: 'captured', sizes: [-1] }], /refused/],
  ['too much', [{ type: 'captured', sizes: [1, ...Array(9).fill(2 ** 30)] }], /too large/],
  ['a chunk before the sizes', [sending('{}')[1]], /before the sizes/],
  ['a chunk of the wrong size', [sending('{}')[0], sending('{ }')[1]], /wrong size/],
  ['a chunk that is not base64', [sending('{}')[0], { type: 'chunk', bytes: '?' }], /refused/],
  ['a failure that is not text', [{ type: 'failed', message: {} }], /refused/],
  ['broken JSON', sending('{'), /not valid JSON/],
  ['JSON that is no capture', sending('null'), /corrupt/],
  ['a capture without its contents', sending(JSON.stringify(body)), /corrupt/],
])('a page that sends %s is refused', async (_, replies, message) => {
  await expect(captureFrom(...replies)).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(message),
  });
});

test('a bad message that names no capture is dropped', () => {
  const bad = [null, 7, {}, { type: 'contexts', contexts: [{ id: 1 }] }, { type: 'live-error', error: null }];
  expect(bad.map(checkReply)).toEqual(bad.map(() => null));
});
