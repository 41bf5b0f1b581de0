import { describe, expect, test } from 'vitest';
import { FAULTS } from '../../pages/record/faults.js';
import { FIXTURES } from '../../pages/record/fixtures.js';
import { NEWER_FIXTURES } from '../../pages/record/newer-fixtures.js';
import { commandsOf, labelled, opsOf, passesOf, wordsIn, wordsOf } from '../../support/capture-reading.js';
import { useChromium } from '../../support/chromium.js';
import { fixtureRuns } from '../../support/fixture-runs.js';
import { verifyCapture } from '../../support/replaying.js';

const rig = useChromium(['--js-flags=--expose-gc']);
const run = fixtureRuns(rig);
const captureOf = async (name, when = 'late') => (await run(name, when)).capture;

const VALID = Object.keys({ ...FIXTURES, ...NEWER_FIXTURES });

describe('the page notices nothing', () => {
  test.each([...VALID, 'video', ...Object.keys(FAULTS)])('%s', async (name) => {
    const { seen } = await run(name, 'bare');
    if (!(name in FAULTS)) expect([seen.uncaptured, seen.unhandled]).toEqual([[], []]);
    for (const when of ['never', 'late', 'from load']) expect((await run(name, when)).seen, when).toEqual(seen);
  });

  test('the faulty fixtures do raise what is compared', async () => {
    const seenIn = async (name) => (await run(name, 'bare')).seen;
    expect((await seenIn('exceptions')).returned[0]).not.toContain('nothing');
    expect((await seenIn('rejections')).unhandled).toEqual(['AbortError']);
    expect((await seenIn('usage that only the recorder added')).uncaptured).toHaveLength(6);
    expect((await seenIn("errors in the page's own scopes")).returned.map(Boolean)).toEqual([true, false, false, true]);
  });
});

describe("a capture replays to the page's own bytes", () => {
  test.each(VALID.flatMap((name) => ['late', 'from load'].map((when) => [name, when])))(
    '%s, %s',
    async (name, when) => {
      const capture = await captureOf(name, when);
      expect([capture.gaps, capture.errors]).toEqual([[], []]);
      const verification = await verifyCapture(rig, capture);
      expect(verification.verdict, JSON.stringify(verification)).toBe('identical');
    },
  );
});

describe('what a capture holds', () => {
  test('descriptors as they were at the call, with the usage of the page and the latest label', async () => {
    const capture = await captureOf('descriptors with getters, prototypes and later edits');
    expect(labelled(capture, 'first')).toMatchObject({ size: [8, 8, 1], usage: 0x10, createdIn: 0 });
    expect(labelled(capture, 'second')).toMatchObject({ size: [4, 8, 1], usage: 0x10 });
  });

  test('dynamic offsets in both forms, and entries by binding number', async () => {
    const capture = await captureOf('dynamic offsets on entries that are out of order');
    const offsets = passesOf(capture.frames)[0].commands.flatMap((command) => command.offsets ?? []);
    expect(offsets).toEqual([256, 512, 768, 0]);
    expect(labelled(capture, 'dynamic').entries).toMatchObject([
      { binding: 1, offset: 0 },
      { binding: 3, offset: 256 },
    ]);
  });

  test('only the part of a large array that a texture write reads', async () => {
    const capture = await captureOf('typed arrays and iterables as sequences');
    const [write] = opsOf(capture.frames, 'writeTexture');
    expect(write).toMatchObject({ destination: { origin: [5, 6, 0] }, size: [2, 2, 1], layout: { offset: 0 } });
    expect([capture.blobs[write.data].length, capture.blobs[write.data][0]]).toEqual([20, 100]);
  });

  test('the commands of an old bundle and of an encoder that was begun early', async () => {
    const capture = await captureOf('a bundle and an encoder from before the capture');
    const ops = labelled(capture, 'bundle').commands.map(({ op }) => op);
    expect(ops).toEqual(['pushDebugGroup', 'setPipeline', 'setBindGroup', 'draw', 'popDebugGroup']);
    expect(commandsOf(capture.frames[0]).map(({ op }) => op)).toEqual([
      'clearBuffer',
      'renderPass',
      'copyTextureToBuffer',
    ]);
  });

  test('each mapped range as the page got it, and what a readback buffer held before the window', async () => {
    const capture = await captureOf('mapped writes and a ring of readbacks');
    const ranges = (op) => opsOf(capture.frames, op).map((each) => [each.offset, ...wordsOf(capture, each)]);
    expect(ranges('mappedWrite')).toEqual([
      [8, 70],
      [0, 80],
    ]);
    expect(ranges('readback')).toEqual([
      [8, 3, 4],
      [0, 1, 2],
      [8, 71, 6],
      [0, 6, 6],
    ]);
    expect(wordsIn(capture, 'initial', 'ring 1')).toEqual([1, 2, 3, 4]);
    expect(wordsIn(capture, 'initial', 'ring 0')).toBeUndefined();
  });

  test('one present for each canvas texture, after its last use', async () => {
    const capture = await captureOf('two devices, two canvases and a resize');
    const shown = opsOf(capture.frames, 'present').map(({ texture, data }) => {
      const { size, device } = capture.objects.find(({ id }) => id === texture);
      return [capture.devices[device].label, size[0], capture.blobs[data][0]];
    });
    expect(shown).toEqual([
      ['other', 8, 20],
      ['', 8, 10],
      ['other', 4, 21],
      ['', 4, 11],
    ]);
  });

  test('a video frame as a stand-in, and says so', async () => {
    const { seen, capture } = await run('video', 'late');
    expect(wordsOf(capture, opsOf(capture.frames, 'importExternalTexture')[0])).toEqual(seen.returned);
    expect(capture.gaps).toMatchObject([{ kind: 'contents', object: labelled(capture, 'video').id }]);
    expect((await verifyCapture(rig, capture)).verdict).toBe('incomplete');
  });

  test("call sites that begin in the page's code", async () => {
    const capture = await captureOf('a bundle and an encoder from before the capture');
    const named = ({ site }) =>
      capture.sites[site].slice(0, 2).map(({ url, functionName }) => [url.split('/').at(-1), functionName]);
    expect(named(passesOf(capture.frames)[0])).toEqual([
      ['kit.js', 'renderTo'],
      ['fixtures.js', expect.any(String)],
    ]);
    expect(named(labelled(capture, 'tint'))).toEqual([
      ['kit.js', 'bufferOf'],
      ['fixtures.js', 'tint'],
    ]);
  });
});

describe('faults of the page', () => {
  test('an error is pinned to its pass or dispatch, also without labels', async () => {
    const capture = await captureOf('an invalid pass among valid ones');
    const passes = passesOf(capture.frames);
    const seqOf = (pattern) => capture.errors.find(({ message }) => pattern.test(message)).seq;
    expect(seqOf(/No pipeline/)).toBe(passes[1].seq);
    expect(seqOf(/exceeds max/)).toBe(passes[4].commands.find(({ x }) => x === 1e6).seq);
    expect(opsOf(capture.frames, 'submit').map(({ rejected }) => rejected)).toEqual([
      expect.stringMatching(/No pipeline/),
      expect.stringMatching(/exceeds max/),
      undefined,
      undefined,
    ]);
  });

  test("errors that the page's scopes catch are recorded once", async () => {
    const capture = await captureOf("errors in the page's own scopes");
    const [write] = opsOf(capture.frames, 'writeBuffer');
    const buffer = labelled(capture, 'no usage');
    expect(capture.errors).toMatchObject([
      { object: buffer.id, message: buffer.invalid },
      { seq: write.seq, message: write.rejected },
    ]);
  });

  test('a map that is rejected is no readback', async () => {
    expect(opsOf((await captureOf('rejections')).frames, 'readback')).toHaveLength(1);
  });

  test('destroyed, expired and mapped resources are marked as such', async () => {
    const capture = await captureOf('stale resources');
    const gone = labelled(capture, 'gone').destroyedBefore;
    expect([gone.reason, capture.sites[gone.site][0].url]).toEqual(['destroyed', expect.stringMatching(/faults\.js$/)]);
    expect(labelled(capture, 'expired').destroyedBefore).toEqual({ reason: 'expired' });
    expect(opsOf(capture.frames[0], 'submit')[2].mapped).toEqual([labelled(capture, 'staging').id]);
    const outcomes = capture.frames.map(({ ops }) => ops.map(({ op, rejected }) => (rejected ? 'rejected' : op)));
    expect(outcomes).toEqual([
      ['rejected', 'rejected', 'rejected'],
      ['submit', 'present', 'rejected'],
    ]);
    expect(capture.blobs[opsOf(capture.frames, 'present')[0].data][0]).toBe(77);
    expect(capture.gaps).toEqual([]);
  });

  test.each([
    ['a method from outside the standard', 'unknown-method', /GPUComputePassEncoder\.experiment/],
    ['a query that ran before the capture', 'contents', /query set "visible" cannot be saved/],
    ['a pass that was encoded before the capture', 'commands', /encoded before the capture began/],
  ])('%s is a named gap', async (name, kind, reason) => {
    expect((await captureOf(name)).gaps).toMatchObject([{ kind, reason: expect.stringMatching(reason) }]);
  });
});
