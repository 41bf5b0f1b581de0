import { readFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { readCapture } from '../../../core/pgcap/read.ts';
import { commandsOf, labelled, opsOf, passLabels, wordsIn } from '../../support/capture-reading.js';
import { captureScript, openHooked, pullCapture } from '../../support/capturing.js';
import { useChromium } from '../../support/chromium.js';
import { compareMethodTable } from '../../support/method-table.js';

const rig = useChromium();

/** Runs `script({ passgraph, kit })` in a page that has no hooks until the script installs them. */
async function withApi(script) {
  const page = await rig.open();
  await page.evaluate(`(async () => {
    globalThis.passgraph = await import('/capture/page/api.ts');
    globalThis.outcome = await (${script})({ passgraph, kit: await import('/tests/pages/record/kit.js') });
  })()`);
  return page;
}

test("the method table has all of the browser's methods, apart from experiments", async () => {
  const { unlisted, absent } = await compareMethodTable(await rig.open());
  expect(absent).toEqual([]);
  expect(unlisted.filter((name) => !/\.writeTimestamp$|\.multiDraw|ResourceTable/.test(name))).toEqual([]);
});

test('a page installs the hooks, marks frames, splits its passes and downloads the file', async () => {
  const page = await withApi(async ({ passgraph, kit }) => {
    passgraph.install();
    const device = await kit.newDevice();
    const counts = kit.counter(device);
    const capturing = passgraph.capture({ frames: 2, watch: 1 });
    for (const n of [0, 1, 2]) {
      passgraph.setSwitches({ splitPasses: n === 1 });
      kit.submit(device, (encoder) => ['a', 'b'].forEach((name) => counts.encode(encoder, `${name}${n}`)));
      passgraph.markFrame();
    }
    return { capture: await capturing, activity: passgraph.activity() };
  });
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.evaluate('passgraph.download(outcome.capture)'),
  ]);
  const capture = await readCapture(new Uint8Array(await readFile(await download.path())));
  expect(download.suggestedFilename()).toBe('capture.pgcap');
  expect(passLabels([...capture.frames, ...capture.watch])).toEqual([
    ['a0', 'b0'],
    ['a1', 'b1'],
    ['a2', 'b2'],
  ]);
  expect(capture.frames.map((frame) => [frame.boundary, opsOf(frame, 'submit').length])).toEqual([
    ['mark', 1],
    ['mark', 2],
  ]);
  expect(wordsIn(capture, 'final', 'counts')).toEqual([5, 6, 7, 8]);
  expect(opsOf(capture.frames, 'submit').map(({ site }) => capture.sites[site][0].url.split('/').at(-1))).toEqual(
    Array(3).fill('kit.js'),
  );
  expect(await page.evaluate('outcome.activity')).toMatchObject({
    webgpuAvailable: true,
    usesWebgl: false,
    devices: 1,
  });
});

test('work on objects from before the hooks is left out, and the capture says so', async () => {
  const page = await withApi(async ({ passgraph, kit }) => {
    const device = await kit.newDevice();
    const older = kit.counter(device);
    const capturing = passgraph.capture();
    older.step('older');
    device.queue.writeBuffer(older.buffer, 0, new Uint32Array(1));
    kit.counter(device).step('newer');
    passgraph.finish();
    return capturing;
  });
  const capture = await pullCapture(rig, page, 'outcome');
  expect(passLabels(capture.frames)).toEqual([['newer']]);
  expect(capture.gaps).toEqual([{ kind: 'unknown-object', reason: expect.stringMatching(/Install the hooks before/) }]);
});

test('a texture larger than maxBufferSize is saved whole', async () => {
  const page = await withApi(async ({ passgraph, kit }) => {
    passgraph.install();
    const device = await kit.newDevice();
    // Chromium clears a texture that is no attachment through one buffer, which would be too large.
    const usage = kit.T.COPY_DST | kit.T.COPY_SRC | kit.T.RENDER_ATTACHMENT;
    const texture = device.createTexture({ size: [4096, 4097], format: 'rgba32uint', usage });
    const corner = { texture, origin: [4095, 4096] };
    device.queue.writeTexture(corner, new Uint32Array([1, 2, 3, 4]), {}, [1, 1]);
    const capturing = passgraph.capture();
    const buffer = device.createBuffer({ size: 16, usage: kit.B.COPY_DST });
    kit.submit(device, (encoder) => encoder.copyTextureToBuffer(corner, { buffer }, [1, 1]));
    passgraph.finish();
    const { initial, blobs, gaps } = await capturing;
    if (gaps.length > 0) return gaps;
    const bytes = blobs[initial[0].data];
    return {
      gaps,
      over: bytes.length - device.limits.maxBufferSize,
      last: [...new Uint32Array(bytes.slice(-16).buffer)],
    };
  });
  expect(await page.evaluate('outcome')).toEqual({ gaps: [], over: 4096 * 16, last: [1, 2, 3, 4] });
});

test('only what a shader stores to is saved twice', async () => {
  const script = ({ device, start }) => {
    const code = `@group(0) @binding(0) var<storage, read_write> weights: u32;
      @group(0) @binding(1) var<storage, read_write> sum: u32;
      @compute @workgroup_size(1) fn add() { sum += weights; }`;
    const pipeline = device.createComputePipeline({
      layout: 'auto',
      compute: { module: device.createShaderModule({ code }) },
    });
    const entries = ['weights', 'sum'].map((label, binding) => {
      const buffer = device.createBuffer({ label, size: 4, usage: GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_DST });
      device.queue.writeBuffer(buffer, 0, new Uint32Array([binding + 2]));
      return { binding, resource: { buffer } };
    });
    start();
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginComputePass();
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
    pass.dispatchWorkgroups(1);
    pass.end();
    device.queue.submit([encoder.finish()]);
    device.queue.writeBuffer(entries[0].resource.buffer, 0, new Uint32Array([9]));
  };
  const capture = await captureScript(rig, script, { late: true });
  const saved = (label) => ['initial', 'final'].map((list) => wordsIn(capture, list, label));
  expect([saved('weights'), saved('sum')]).toEqual([
    [[2], undefined],
    [[3], [5]],
  ]);
});

test('creations are folded by call site and descriptor, used or not', async () => {
  const capture = await captureScript(rig, ({ device, frame }) => {
    const context = new OffscreenCanvas(4, 4).getContext('webgpu');
    context.configure({ device, format: 'rgba8unorm' });
    for (let n = 0; n < 2; n++) {
      for (const size of [4, 4, 8]) device.createBuffer({ label: `scratch ${n}`, size, usage: GPUBufferUsage.UNIFORM });
      context.getCurrentTexture().createView();
      device.queue.submit([device.createCommandEncoder().finish()]);
      frame();
    }
  });
  const [first, second] = capture.frames.map(({ creations }) => creations);
  expect(second.map(({ type, count, unavoidable }) => [type, count, unavoidable])).toEqual([
    ['buffer', 2, false],
    ['buffer', 1, false],
    ['view', 1, true],
  ]);
  expect(second[0].signature).toBe(first[0].signature);
  expect(second[0].signature).not.toBe(second[1].signature);
  expect(capture.objects).toEqual([]);
});

test('call sites are put in the sources of a source map', async () => {
  // One segment: line 2, column 1 of the script is line 42, column 3 of scene.ts.
  const map = JSON.stringify({ version: 3, sources: ['scene.ts'], names: [], mappings: ';AAyCE' });
  const body = `globalThis.draw = (device) => {
    const buffer = device.createBuffer({ label: 'mapped', size: 4, usage: 8 });
    const encoder = device.createCommandEncoder();
    encoder.clearBuffer(buffer);
    device.queue.submit([encoder.finish()]);
  };\n//# sourceMappingURL=`;
  const page = await openHooked(rig);
  for (const address of [rig.server.offer(map), `data:application/json;base64,${btoa(map)}`]) {
    const url = rig.server.offer(body + address);
    await page.addScriptTag({ url });
    const capture = await pullCapture(
      rig,
      page,
      `navigator.gpu.requestAdapter().then(async (adapter) => {
      const capturing = passgraph.capture();
      draw(await adapter.requestDevice());
      passgraph.finish();
      return capturing;
    })`,
    );
    const original = { url: new URL('scene.ts', url).href, line: 42, column: 3 };
    expect(capture.sites[labelled(capture, 'mapped').site]).toMatchObject([{ url, line: 2, original }]);
    expect(capture.sites[commandsOf(capture.frames)[0].site][0].original).toBeUndefined();
  }
});
