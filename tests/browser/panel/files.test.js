import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, test } from 'vitest';
import { toHtml } from '../../../core/exports/html.ts';
import { graphFromJson } from '../../../core/graph/json.ts';
import { readCapture } from '../../../core/pgcap/read.ts';
import { buildViewer } from '../../../scripts/build-viewer.js';
import { captureScript } from '../../support/capturing.js';
import { useChromium } from '../../support/chromium.js';
import { fileOf } from '../../support/files.js';
import { accessibilityFaults, openPanel, showView, untilIdle } from '../../support/panel.js';

const rig = useChromium();
const MARKUP = '<img src=x onerror="globalThis.ran=1"></script>';
let capture, folder;

/** A dispatch fills a texture, and a render pass shows it on a canvas. Every label holds markup. */
async function drawFrames({ device, frame }, markup) {
  const canvas = Object.assign(document.createElement('canvas'), { width: 8, height: 8 });
  const context = document.body.appendChild(canvas).getContext('webgpu');
  context.configure({ device, format: 'rgba8unorm' });
  const usage = GPUTextureUsage.STORAGE_BINDING | GPUTextureUsage.TEXTURE_BINDING;
  const view = device
    .createTexture({ label: `ramp ${markup}`, size: [8, 8], format: 'rgba8unorm', usage })
    .createView();
  const module = device.createShaderModule({
    label: markup,
    code: `// ${markup}
      @group(0) @binding(0) var written: texture_storage_2d<rgba8unorm, write>;
      @group(0) @binding(1) var ramp: texture_2d<f32>;
      @compute @workgroup_size(8, 8) fn fill(@builtin(global_invocation_id) at: vec3u) {
        textureStore(written, at.xy, vec4f(vec2f(at.xy) / 8, 1, 1));
      }
      @vertex fn cover(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {
        return vec4f(f32(i & 1) * 4 - 1, f32(i >> 1) * 4 - 1, 0, 1);
      }
      @fragment fn show(@builtin(position) at: vec4f) -> @location(0) vec4f { return textureLoad(ramp, vec2u(at.xy), 0); }`,
  });
  const shared = { label: markup, layout: 'auto' };
  const fill = device.createComputePipeline({ ...shared, compute: { module } });
  const show = device.createRenderPipeline({
    ...shared,
    vertex: { module },
    fragment: { module, targets: [{ format: 'rgba8unorm' }] },
  });
  const use = (pass, pipeline, binding) => {
    pass.setPipeline(pipeline);
    pass.setBindGroup(
      0,
      device.createBindGroup({
        label: markup,
        layout: pipeline.getBindGroupLayout(0),
        entries: [{ binding, resource: view }],
      }),
    );
    return pass;
  };
  for (let count = 0; count < 4; count++) {
    const encoder = device.createCommandEncoder();
    encoder.pushDebugGroup(markup);
    const first = use(encoder.beginComputePass({ label: `fill ${markup}` }), fill, 0);
    first.dispatchWorkgroups(1);
    first.end();
    const colorAttachments = [{ view: context.getCurrentTexture().createView(), loadOp: 'clear', storeOp: 'store' }];
    const second = use(encoder.beginRenderPass({ label: `show ${markup}`, colorAttachments }), show, 1);
    second.draw(3);
    second.end();
    encoder.popDebugGroup();
    device.queue.submit([encoder.finish()]);
    await new Promise(requestAnimationFrame);
    await new Promise(requestAnimationFrame);
    frame();
  }
}

beforeAll(async () => {
  const recorded = await captureScript(rig, drawFrames, { argument: MARKUP, watch: 2 });
  capture = { ...recorded, meta: { ...recorded.meta, title: MARKUP } };
  folder = await mkdtemp(join(tmpdir(), 'passgraph-panel-'));
  return () => rm(folder, { recursive: true, force: true });
});

const button = (page, name) => page.getByRole('button', { name, exact: typeof name === 'string' });

async function press(page, name) {
  await button(page, name).click();
  await untilIdle(page);
}

async function exported(page, format) {
  await button(page, 'Export').click();
  await page.getByText('holds the page’s shaders, textures').waitFor();
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, format).click()]);
  return { name: download.suggestedFilename(), bytes: await readFile(await download.path()) };
}

async function drop(page, name, bytes) {
  const dataTransfer = await page.evaluateHandle(
    ([fileName, contents]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(contents)], fileName));
      return transfer;
    },
    [name, [...bytes]],
  );
  await page.locator('main').dispatchEvent('drop', { dataTransfer });
  await untilIdle(page);
}

describe('on one open capture', () => {
  let page;
  beforeAll(async () => {
    page = await openPanel(rig, capture, { keep: true });
    return () => page.close();
  });

  test('labels that hold markup stay text in every view', async () => {
    await page.getByRole('option', { name: 'show' }).click();
    await page.getByText('WGSL: fragment').click();
    expect(await page.getByRole('complementary').getByRole('heading').textContent()).toBe(`show ${MARKUP}`);
    for (const tab of await page.getByRole('tab').all()) {
      await tab.click();
      expect(await page.evaluate(() => [document.images.length, globalThis.ran])).toEqual([0, undefined]);
    }
    expect(page.errors).toEqual([]);
  });

  test('a click on the canvas selects a box or a line, and a drag does not', async () => {
    await button(page, 'Close the details').click();
    await showView(page, 'Graph');
    const selection = () => page.evaluate(() => panel.selection.value);
    const middle = async () => {
      await page.keyboard.press('Escape');
      await page.getByRole('complementary').waitFor({ state: 'detached' });
      await button(page, /^Fit/).click();
      const { x, y, width, height } = await page.getByRole('application').boundingBox();
      return [x + width / 2, y + height / 2];
    };
    const [x, y] = await middle();
    await page.mouse.click(x, y);
    expect(await selection()).toMatchObject({ kind: 'edges', edges: [{ from: 0, to: 1, hazard: 'RAW' }] });
    await middle();
    await page.mouse.move(x, y - 40);
    await page.mouse.down();
    await page.mouse.move(x, y + 160, { steps: 2 });
    await page.mouse.up();
    expect(await selection()).toBeNull();
    await page.mouse.click(x, y + 160);
    expect(await selection()).toEqual({ kind: 'pass', pass: 0 });
  });

  test('a needed pass turned off verifies as different, with the place and a picture', async () => {
    await page.getByRole('checkbox', { name: 'Turn off' }).check();
    await press(page, 'Verify');
    expect(await page.locator('.standing').textContent()).toContain('different');
    const evidence = page.locator('.overview-evidence');
    expect(await evidence.textContent()).toMatch(/first difference is in .*64 of 64 texels differ/);
    expect(await evidence.getByRole('img').count()).toBeGreaterThan(0);
    expect(await accessibilityFaults(page)).toEqual([]);
    await page.getByRole('checkbox', { name: 'Turn off' }).uncheck();
  });

  test('Measure feeds the compiler, and finds that the storage write covers its target', async () => {
    const state = () =>
      page.evaluate(() => ({
        transient: panel.graph.value.resources.find(({ label }) => label.startsWith('ramp')).transient,
        sources: [...new Set(panel.plan.value.timeline.passes.map(({ source }) => source))],
      }));
    expect(await state()).toEqual({ transient: false, sources: ['estimated'] });
    await press(page, 'Measure');
    expect(await state()).toEqual({ transient: true, sources: ['measured'] });
    expect(await page.getByRole('row', { name: /^GPU time/ }).textContent()).toContain('measured');
    await press(page, 'Verify');
    expect(await page.locator('.standing').textContent()).toBe('identical');
  });

  test('cancelled work leaves no result and no message, and can run again', async () => {
    await page.getByLabel('Merge', { exact: true }).uncheck();
    await page.evaluate(async () => {
      await panel.planSettled();
      [...document.querySelectorAll('button')].find(({ textContent }) => textContent === 'Verify').click();
      const { progress } = panel.activities.value.at(-1);
      await new Promise((resolve) => progress.subscribe((value) => value && resolve()));
      document.querySelector('[aria-label="Cancel: Verifying"]').click();
    });
    await untilIdle(page);
    expect(await page.evaluate(() => [panel.verification.value, panel.messages.value])).toEqual([null, []]);
    expect(await button(page, 'Verify').isEnabled()).toBe(true);
  });

  test('each export holds what it should', async () => {
    const whole = await exported(page, /\.pgcap$/);
    expect(whole.name).toBe('frame.pgcap');
    expect(await readCapture(whole.bytes)).toEqual(capture);
    expect(graphFromJson((await exported(page, 'Graph .json')).bytes).passes).toHaveLength(4);
    expect(String((await exported(page, /\.dot$/)).bytes)).toMatch(/^digraph/);
    expect(JSON.parse((await exported(page, /trace/)).bytes).traceEvents.length).toBeGreaterThan(4);
  });

  test('a bad file names its fault and leaves the capture open', async () => {
    await drop(page, 'cut.pgcap', (await fileOf(capture)).subarray(0, 200));
    await page
      .getByRole('alert')
      .getByText(/^Opening cut\.pgcap failed: .*truncated/)
      .waitFor();
    await drop(page, 'graph.json', Buffer.from('{ "passes": '));
    await page
      .getByRole('alert')
      .getByText(/^Opening graph\.json failed: .*JSON/)
      .waitFor();
    await press(page, 'Verify');
    expect(await page.locator('.standing').textContent()).toBe('identical');
  });

  test('a dropped graph is compiled, and views that need a capture say so', async () => {
    await drop(
      page,
      'deferred.json',
      await readFile(new URL('../../../examples/graphs/deferred.json', import.meta.url)),
    );
    expect(await button(page, 'Verify').isDisabled()).toBe(true);
    for (const tab of await page.getByRole('tab').all()) await tab.click();
    await page.getByRole('heading', { name: 'Diff needs a capture' }).waitFor();
    await showView(page, 'Graph');
    await page.getByRole('listbox').getByRole('option').first().click();
    await page.getByRole('table', { name: 'Reads and writes' }).waitFor();
    expect(page.errors).toEqual([]);
  });
});

test('the HTML export replays from file://, and exports itself again', async () => {
  const path = join(folder, 'report.html');
  await writeFile(path, (await toHtml(capture, await buildViewer())).stream());
  const page = await rig.open();
  await page.goto(pathToFileURL(path).href);
  await page.getByRole('option', { name: `show ${MARKUP}` }).waitFor();
  await press(page, 'Verify');
  expect(await page.locator('.standing').textContent()).toBe('identical');
  await writeFile(path, (await exported(page, /\.html$/)).bytes);
  await page.reload();
  await page.getByRole('option', { name: `show ${MARKUP}` }).waitFor();
});
