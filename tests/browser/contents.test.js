import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { formatInfo } from '../../core/capture/formats.ts';
import { useChromium, withModule } from '../support/chromium.js';
import { ROOT } from '../support/server.js';

const rig = useChromium();
let page;
beforeAll(async () => {
  page = await rig.open('/', { keep: true });
});
const inPage = (run, argument) => withModule(page, '/tests/pages/contents/round-trip.js?bundle', run, argument);

const types = readFileSync(`${ROOT}node_modules/@webgpu/types/dist/index.d.ts`, 'utf8');
const FORMATS = /type GPUTextureFormat =([^;]+);/.exec(types)[1].match(/(?<=")[\w-]+(?=")/g);
const DEPTH_STENCIL = FORMATS.filter((format) => !formatInfo(format).aspects.includes('color'));

function roundTrips(descriptors, options = {}) {
  return inPage(
    async ({ openDevice, roundTrip }, { descriptors, options }) => {
      const { device, errors } = await openDevice(options.featureLevel);
      const failures = [];
      for (const descriptor of descriptors) failures.push(...(await roundTrip(device, descriptor, options)));
      device.destroy();
      return [...errors, ...failures];
    },
    { descriptors, options },
  );
}

test('every format survives with mips and layers', async () => {
  expect(FORMATS.length).toBeGreaterThan(90);
  // Software WebGPU lacks the feature that brings the 16-bit normalised colour formats.
  const tier1 = await page.evaluate(async () =>
    (await navigator.gpu.requestAdapter()).features.has('texture-formats-tier1'),
  );
  const descriptors = FORMATS.filter((format) => tier1 || !/^r\w*16[us]norm$/.test(format)).map((format) => {
    const { blockWidth, blockHeight } = formatInfo(format);
    return { format, size: [5 * blockWidth, 3 * blockHeight, 2], mipLevelCount: 2 };
  });
  expect(await roundTrips(descriptors)).toEqual([]);
});

test('1D, 3D and cube textures survive', async () => {
  const descriptors = [
    { format: 'rg8unorm', dimension: '1d', size: [7] },
    { format: 'rgba16float', dimension: '3d', size: [5, 3, 6], mipLevelCount: 3 },
    { format: 'depth24plus', size: [4, 4, 6], mipLevelCount: 3 },
    { format: 'bc1-rgba-unorm', size: [8, 8, 6], mipLevelCount: 4 },
  ];
  expect(await roundTrips(descriptors)).toEqual([]);
});

test('each sample of a multisampled texture survives', async () => {
  const colors = ['r8unorm', 'rgba8unorm-srgb', 'bgra8unorm', 'rg8sint', 'rgba16uint', 'rgba16float', 'r32float'];
  const formats = [...colors, 'rgb10a2unorm', 'rg11b10ufloat', ...DEPTH_STENCIL];
  expect(await roundTrips(formats.map((format) => ({ format, size: [9, 8], sampleCount: 4 })))).toEqual([]);
});

test('textures larger than a piece travel in several', async () => {
  const descriptors = [
    { format: 'rgba8unorm', size: [8, 7, 2] },
    { format: 'r8unorm', dimension: '3d', size: [4, 1, 7] },
    { format: 'bc7-rgba-unorm', size: [8, 28] },
    { format: 'depth16unorm', size: [4, 7, 2] },
    { format: 'depth32float-stencil8', size: [4, 7] },
  ];
  expect(await roundTrips(descriptors, { pieceBytes: 768 })).toEqual([]);
});

test('depth and multisampled textures survive in compatibility mode', async () => {
  const descriptors = [
    { format: 'depth24plus-stencil8', size: [4, 4, 2] },
    { format: 'depth24plus', size: [4, 4], sampleCount: 4 },
    { format: 'rgba8unorm', size: [4, 4], sampleCount: 4 },
  ];
  expect(await roundTrips(descriptors, { featureLevel: 'compatibility', clone: false })).toEqual([]);
});

test('a buffer range is read as it stood at the call, at any alignment and across pieces', async () => {
  const found = await inPage(async ({ openDevice, readBuffer, restoreBuffer, restorableBufferUsage }) => {
    const { device, errors } = await openDevice();
    const size = 2 ** 24 + 10;
    const buffer = device.createBuffer({ size, usage: restorableBufferUsage(GPUBufferUsage.MAP_READ) });
    const bytes = new Uint8Array(size).map((_, index) => index % 251);
    restoreBuffer(device, buffer, 0, bytes);
    const reads = [readBuffer(device, buffer), readBuffer(device, buffer, 5, 6), readBuffer(device, buffer, 8, 0)];
    buffer.destroy();
    const [whole, part, empty] = await Promise.all(reads);
    const firstWrong = whole.findIndex((byte, index) => byte !== bytes[index]);
    return { errors, tail: whole.length - firstWrong, part: [...part], empty: empty.length };
  });
  expect(found).toEqual({ errors: [], tail: 2, part: [5, 6, 7, 8, 9, 10], empty: 0 });
});

test('a read that fails rejects, and neither the scopes nor the listeners of the page hear of it', async () => {
  const found = await inPage(async ({ openDevice, readBuffer, readTexture }) => {
    const { device, errors } = await openDevice();
    const buffer = device.createBuffer({ size: 4, usage: GPUBufferUsage.UNIFORM });
    const texture = device.createTexture({ size: [1], format: 'r8unorm', usage: GPUTextureUsage.COPY_SRC });
    texture.destroy();
    device.pushErrorScope('validation');
    const reads = [readBuffer(device, buffer), readTexture(device, texture), readBuffer(device, buffer, 4, 4)];
    const messages = (await Promise.allSettled(reads)).map((result) => result.reason?.message);
    return { messages, scoped: await device.popErrorScope(), errors };
  });
  expect(found).toEqual({
    messages: [/CopySrc/, /destroyed/i, /outside the buffer/].map((pattern) => expect.stringMatching(pattern)),
    scoped: null,
    errors: [],
  });
});

test('the usage added for the page keeps each resource valid, and is enough to read it', async () => {
  const found = await inPage(async (contents) => {
    const { device, errors } = await contents.openDevice();
    const { RENDER_ATTACHMENT, TRANSIENT_ATTACHMENT } = GPUTextureUsage;
    const create = (format, sampleCount, usage) => {
      const added = contents.savableTextureUsage({ format, sampleCount }, usage);
      return device.createTexture({ format, sampleCount, size: [2, 2], usage: added });
    };
    create('depth24plus', 1, RENDER_ATTACHMENT | TRANSIENT_ATTACHMENT);
    for (const usage of [GPUBufferUsage.MAP_READ, GPUBufferUsage.MAP_WRITE]) {
      device.createBuffer({ size: 4, usage: contents.savableBufferUsage(usage) });
    }
    const reads = await Promise.all([
      contents.readTexture(device, create('rgba8unorm', 4, RENDER_ATTACHMENT)),
      contents.readTexture(device, create('depth24plus-stencil8', 1, RENDER_ATTACHMENT)),
      contents.readTexture(device, create('depth24plus-stencil8', 1, RENDER_ATTACHMENT), { aspect: 'stencil' }),
      contents.readTexture(device, create('rg8unorm', 1, RENDER_ATTACHMENT), { origin: [1, 0, 0], size: [1, 2, 1] }),
    ]);
    return { errors, lengths: reads.map((bytes) => bytes.length) };
  });
  expect(found).toEqual({ errors: [], lengths: [64, 16, 4, 4] });
});

test('a compressed texture has a reason in compatibility mode alone', async () => {
  const reasons = await inPage(async ({ openDevice, standInShape, whyTextureUnreadable }) => {
    const texture = { ...standInShape(4, 4), format: 'etc2-rgb8unorm', usage: 0 };
    const levels = [await openDevice('core'), await openDevice('compatibility')];
    return levels.map(({ device }) => whyTextureUnreadable(device, texture));
  });
  expect(reasons).toEqual([null, expect.stringContaining('compressed')]);
});

test('a video frame is drawn into its stand-in', async () => {
  const pixels = [255, 0, 0, 255, 0, 128, 255, 255];
  const found = await inPage(async ({ openDevice, readExternalTexture, standInShape }, pixels) => {
    const { device } = await openDevice();
    const init = { format: 'RGBA', codedWidth: 2, codedHeight: 1, timestamp: 0 };
    const source = new VideoFrame(new Uint8Array(pixels), init);
    const read = readExternalTexture(device, device.importExternalTexture({ source }), standInShape(2, 1));
    source.close();
    return [...(await read)];
  }, pixels);
  expect(found).toEqual(pixels);
});
