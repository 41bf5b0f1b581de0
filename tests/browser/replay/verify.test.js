import { beforeAll, describe, expect, test } from 'vitest';
import { compile } from '../../../core/compiler/compile.ts';
import { reconstruct } from '../../../core/graph/reconstruct.ts';
import { useChromium } from '../../support/chromium.js';
import { captureFrame } from '../../support/frames.js';
import { verifyCapture, verifyEach, verifyPlan, withReplay } from '../../support/replaying.js';

const rig = useChromium();
const IMAGE_BYTES = 16 * 16 * 4;

let capture, graph;
beforeAll(async () => {
  capture = await captureFrame(rig, 'chain');
  graph = reconstruct(capture);
});

const passes = (label) => graph.passes.filter((pass) => pass.label === label).map(({ id }) => id);
const resource = (label) => graph.resources.find((each) => each.label === label).id;
const verdicts = ({ runs }) => Object.fromEntries(runs.map(({ name, verdict }) => [name, verdict]));
const run = ({ runs }, name) => runs.find((each) => each.name === name);
const opsOf = (source, kind) => source.frames.flatMap(({ ops }) => ops).filter(({ op }) => op === kind);
const asyncMeasure = () => ({
  async: 'manual',
  passFlags: Object.fromEntries(passes('measure').map((id) => [id, { queue: 'async' }])),
});

function edited(source, edit) {
  const copy = structuredClone(source);
  edit(copy);
  return copy;
}

describe('a sound plan', () => {
  test('is identical when culled, merged, shared, poisoned and interleaved', async () => {
    const plan = compile(graph, asyncMeasure());
    expect(plan.order).not.toContain(passes('debug view')[0]);
    expect(plan.merges).toContainEqual([passes('opaque')[0], passes('decals')[0]]);
    expect(plan.sharedObjects).not.toEqual([]);
    const verification = await verifyPlan(rig, capture, plan);
    expect(verification).toMatchObject({ verdict: 'identical', sameAdapter: true });
    expect(Object.keys(verdicts(verification))).toEqual(
      expect.arrayContaining(['recorded', 'repeat', 'plan', 'heap poison']),
    );
    expect(verification.runs.some(({ name }) => name.endsWith(' first'))).toBe(true);
    // Two canvases, the history, and the exposure, which a storage write is not known to cover.
    expect(run(verification, 'recorded').comparedBytes).toBe(4 * IMAGE_BYTES);
  });

  test('really has a second copy of what it double-buffers', async () => {
    const overlapped = await captureFrame(rig, 'postProcessed');
    const frames = reconstruct(overlapped);
    const times = Object.fromEntries(frames.passes.map(({ id, label }) => [id, label === 'forward' ? 4 : 2]));
    const plan = compile(frames, { target: 'tiler', doubleBuffer: true, times });
    expect(plan.doubleBuffered.map((id) => frames.resources[id].label)).toEqual(['scene']);
    expect((await verifyPlan(rig, overlapped, plan)).verdict).toBe('identical');
    expect((await verifyPlan(rig, overlapped, { ...plan, doubleBuffered: [] })).verdict).toBe('different');
  });
});

describe('a plan broken on purpose', () => {
  async function expectDifferent(plan, name, firstDifference) {
    const verification = await verifyPlan(rig, capture, plan);
    expect(verification.verdict).toBe('different');
    expect(verdicts(verification)).toMatchObject({ recorded: 'identical', repeat: 'identical' });
    expect(verification.runs.at(-1)).toMatchObject({ name, verdict: 'different', firstDifference });
    expect(verification.summary).toContain(firstDifference.label);
    return verification.runs.at(-1);
  }

  test('a needed fence dropped', async () => {
    const plan = compile(graph, { ...asyncMeasure(), alias: false });
    const fences = plan.fences.filter(({ signal }) => !passes('measure').includes(signal));
    expect(fences.length).toBeLessThan(plan.fences.length);
    await expectDifferent({ ...plan, fences }, 'graphics first', {
      label: 'grade',
      resource: 'graded',
      phase: 'fences',
    });
  });

  test('a live pass culled', async () => {
    const plan = compile(graph, { forceCull: passes('blur') });
    const { differences } = await expectDifferent(plan, 'plan', { label: 'blur', resource: 'glow', phase: 'cull' });
    const canvas = differences.find(({ output }) => output === 'canvas, frame 0');
    expect(canvas).toMatchObject({ unit: 'texels', total: 256, image: { width: 16, height: 16 } });
    expect(canvas.differing).toBeGreaterThan(0);
    expect(canvas.largestError).toBeGreaterThan(0);
    expect(differences.map((difference) => difference.resource)).toContain('history');
  });

  test('live resources in one object', async () => {
    const plan = compile(graph, { cull: false, sort: false, alias: false });
    const sharedObjects = [{ resources: [resource('glow'), resource('unused')], bytes: IMAGE_BYTES }];
    // Run late, the debug view overwrites the glow before it is read.
    const late = (id) => (passes('debug view').includes(id) ? id + 2.5 : id);
    const order = plan.order.toSorted((a, b) => late(a) - late(b));
    await expectDifferent({ ...plan, order, sharedObjects }, 'plan', { label: 'grade', phase: 'alias' });
  });

  test('the input and the output of a pass in one object', async () => {
    const sharedObjects = [{ resources: [resource('glow'), resource('graded')], bytes: IMAGE_BYTES }];
    const plan = { ...compile(graph, { alias: false }), sharedObjects };
    const { notes } = await expectDifferent(plan, 'plan', { label: 'grade', phase: 'alias' });
    expect(notes[0]).toMatch(/^The replay failed/);
  });

  test('live resources at one heap offset', async () => {
    const placements = ['glow', 'graded'].map((label) => ({
      resource: resource(label),
      heap: 0,
      offset: 0,
      size: 1024,
    }));
    const plan = { ...compile(graph, { alias: false }), placements };
    await expectDifferent(plan, 'heap poison', { label: 'grade', resource: 'graded', phase: 'alias' });
  });

  test('a needed store discarded', async () => {
    const plan = compile(graph);
    const attachmentChanges = [...plan.attachmentChanges, { pass: passes('blur')[1], slot: 0, store: 'discard' }];
    const first = { label: 'blur', pass: passes('blur')[1], resource: 'glow', phase: 'tighten' };
    await expectDifferent({ ...plan, attachmentChanges }, 'plan', first);
  });

  test('passes with different attachments merged', async () => {
    const plan = compile(graph, { sort: false, alias: false, async: 'off' });
    const merges = [...plan.merges, [passes('remember')[0], passes('show')[0]]];
    const verification = await verifyPlan(rig, capture, { ...plan, merges });
    expect(run(verification, 'plan')).toMatchObject({ verdict: 'different', firstDifference: { phase: 'merge' } });
  });

  test('a reader sorted before its writer', async () => {
    const plan = compile(graph, { sort: false, alias: false, async: 'off' });
    const order = plan.order.toSorted((a, b) => {
      const early = (id) => (passes('grade').includes(id) ? id - 1.5 : id);
      return early(a) - early(b);
    });
    await expectDifferent({ ...plan, order }, 'plan', { label: 'grade', phase: 'sort' });
  });
});

test('a forced cull shows in a still scene, where the last frame left the same results behind', async () => {
  const still = await captureFrame(rig, 'still');
  const stillPasses = reconstruct(still).passes;
  const labels = ['fill table', 'opaque', 'remember'];
  const forced = labels.map((label) => ({
    forceCull: stillPasses.flatMap((pass) => (pass.label === label ? [pass.id] : [])),
  }));
  const [plain, ...culled] = await verifyEach(rig, still, [{}, ...forced]);
  expect(plain.verdict).toBe('identical');
  expect(culled.map((verification) => run(verification, 'plan').firstDifference)).toMatchObject(
    labels.map((label) => ({ label, phase: 'cull' })),
  );
});

describe('never identical', () => {
  test("a replay that misses the page's bytes", async () => {
    const tampered = edited(capture, (copy) => (copy.blobs[opsOf(copy, 'present')[1].data][40] ^= 8));
    const verification = await verifyCapture(rig, tampered);
    expect(verdicts(verification)).toMatchObject({ recorded: 'different', repeat: 'identical', plan: 'identical' });
    expect(run(verification, 'recorded')).toMatchObject({
      firstDifference: { label: 'show' },
      differences: [{ output: 'canvas, frame 1', differing: 1, largestError: expect.closeTo(8 / 255) }],
    });

    const elsewhere = edited(tampered, (copy) => (copy.devices[0].adapter.vendor = 'another'));
    expect(await verifyCapture(rig, elsewhere)).toMatchObject({ verdict: 'incomplete', sameAdapter: false });
  });

  test('a capture with a gap', async () => {
    const gaps = [{ kind: 'unknown-method', reason: 'The page called drawMeshTasks, which is not known.' }];
    const { verdict, summary } = await verifyCapture(rig, { ...capture, gaps });
    expect(verdict).toBe('incomplete');
    expect(summary).toContain('drawMeshTasks');
  });

  test('a validation error, which is pinned to its pass', async () => {
    const broken = edited(capture, (copy) => {
      const blur = opsOf(copy, 'submit')[0].buffers[0].commands.find(({ label }) => label === 'blur');
      blur.commands.unshift({ op: 'setScissorRect', x: 0, y: 0, width: 999, height: 1 });
    });
    const verification = await verifyCapture(rig, broken);
    expect(verdicts(verification)).toEqual({ recorded: 'incomplete', repeat: 'incomplete', plan: 'incomplete' });
    expect(run(verification, 'recorded').firstDifference.label).toBe('blur');
    expect(verification.summary).toMatch(/scissor/i);
  });

  test.each(['Replaying: recorded', 'Replaying: plan'])('a device lost at "%s"', async (moment) => {
    const verification = await withReplay(
      rig,
      capture,
      (context, at) => {
        const onProgress = ({ stage }) => stage === at && context.replay.devices[0].destroy();
        return context.verify(context.replay, context.graph, context.compile(context.graph), {}, { onProgress });
      },
      moment,
    );
    expect(verification.verdict).toBe('incomplete');
    expect(verdicts(verification).plan).toBe('incomplete');
    expect(verification.summary).toContain('device was lost');
  });

  test('a window with nothing to compare', async () => {
    const { verdict, summary } = await verifyCapture(rig, await captureFrame(rig, 'unseen'));
    expect([verdict, summary]).toEqual(['incomplete', 'Incomplete: Nothing could be compared.']);
  });

  test('a submit that the browser rejected, which does not run', async () => {
    const verification = await verifyCapture(rig, await captureFrame(rig, 'rejected'));
    expect(verdicts(verification)).toMatchObject({ recorded: 'incomplete', plan: 'identical' });
    expect(run(verification, 'recorded')).toMatchObject({ comparedBytes: 2 * IMAGE_BYTES, differences: [] });
    expect(verification.summary).toContain('rejected a submit');
  });
});

test('a race on atomics is unstable, names its pass, and leaves the other outputs judged', async () => {
  const racing = await captureFrame(rig, 'race');
  const verification = await verifyCapture(rig, racing);
  expect(verification.verdict).toBe('unstable');
  expect(run(verification, 'repeat').firstDifference).toMatchObject({ label: 'append', resource: 'list' });
  expect(run(verification, 'plan').verdict).toBe('identical');

  const forceCull = reconstruct(racing).passes.flatMap(({ id, label }) => (label === 'opaque' ? [id] : []));
  const culled = await verifyCapture(rig, racing, { forceCull });
  expect(culled.verdict).toBe('different');
  expect(run(culled, 'plan').firstDifference.label).toBe('opaque');
});

test('timestamps and what derives from them are masked, and occlusion counts as zero or not', async () => {
  const counted = await captureFrame(rig, 'queries');
  const withCount = (count) =>
    edited(counted, (copy) => {
      const { data } = opsOf(copy, 'readback').find(({ size }) => size === 24);
      new DataView(copy.blobs[data].buffer, copy.blobs[data].byteOffset).setBigUint64(0, count, true);
    });
  const verification = await verifyCapture(rig, withCount(123456n));
  expect(verification.verdict).toBe('identical');
  expect(run(verification, 'recorded').notes.join(' ')).toMatch(/Timestamps are masked.*"profile"/);
  expect((await verifyCapture(rig, withCount(0n))).verdict).toBe('different');
});

test('a verification can be cancelled', async () => {
  const reason = await withReplay(rig, capture, (context) => {
    const controller = new AbortController();
    const onProgress = ({ stage }) => stage === 'Replaying: plan' && controller.abort('enough');
    const task = { signal: controller.signal, onProgress };
    return context
      .verify(context.replay, context.graph, context.compile(context.graph), {}, task)
      .catch((error) => error);
  });
  expect(reason).toBe('enough');
});
