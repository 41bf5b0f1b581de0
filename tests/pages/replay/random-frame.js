/** A seeded random frame of valid WebGPU work, which repeats with small changes as a page's frames do. */

import { createDice } from './dice.js';
import { SIZE, UNIFORM_STRIDE, WORDS } from './kit.js';

function createResources(kit) {
  const { COPY_SRC, RENDER_ATTACHMENT, TEXTURE_BINDING } = GPUTextureUsage;
  const noise = (salt) => Uint32Array.from({ length: WORDS }, (_, index) => Math.imul(index + salt, 0x9e3779b1));
  const image = (texture, mip = 0, layer = 0) => ({ texture, mip, layer, size: SIZE >> mip });
  const plain = [0, 1, 2, 3, 4, 5].map((index) => kit.texture(`image ${index}`));
  kit.device.queue.writeTexture({ texture: plain[0] }, noise(9), { bytesPerRow: SIZE * 4 }, [SIZE, SIZE]);
  const layered = kit.texture('layered', { size: [SIZE, SIZE, 2], mipLevelCount: 2 });
  const drawn = (label, descriptor) =>
    kit.texture(label, { usage: RENDER_ATTACHMENT | TEXTURE_BINDING, ...descriptor });
  const srgb = { ...image(drawn('seen as sRGB', { viewFormats: ['rgba8unorm-srgb'] })), format: 'rgba8unorm-srgb' };
  const volume = drawn('volume', { dimension: '3d', size: [SIZE, SIZE, 2], usage: RENDER_ATTACHMENT | COPY_SRC });
  return {
    images: [
      ...[...plain, drawn('half floats', { format: 'rgba16float' })].map((each) => image(each)),
      srgb,
      image(layered),
      image(layered, 0, 1),
      image(layered, 1, 1),
    ],
    slices: [0, 1].map((slice) => ({ ...image(volume), slice })),
    buffers: [0, 1, 2, 3].map((index) => kit.words(`words ${index}`, index < 2 ? noise(index) : undefined)),
    multisampled: drawn('multisampled', { sampleCount: 4 }),
    depths: ['depth32float', 'depth24plus-stencil8'].map((format) => ({
      ...image(drawn(format, { format })),
      aspect: 'depth-only',
    })),
    indirect: kit.buffer('arguments', 32, GPUBufferUsage.INDIRECT, new Uint32Array([3, 1, 0, 0, 2, 1, 1, 0])),
    occlusion: kit.device.createQuerySet({ type: 'occlusion', count: 1 }),
    counts: kit.buffer('counts', 8, GPUBufferUsage.QUERY_RESOLVE | GPUBufferUsage.COPY_SRC),
    readback: kit.readback('readback', WORDS * 4 + 8),
  };
}

const viewOf = ({ texture, mip, layer, format, aspect }) =>
  texture.createView({
    format,
    aspect,
    dimension: texture.dimension,
    baseMipLevel: mip,
    mipLevelCount: 1,
    baseArrayLayer: layer,
  });
const texelsOf = ({ texture, mip, layer, slice }) => ({ texture, mipLevel: mip, origin: [0, 0, slice ?? layer] });
const isPlain = ({ texture, format = texture.format }) => format === 'rgba8unorm';

/** The kinds of work in one frame. Each draws its choices from `dice`. */
function createWork(kit, resources, dice) {
  const { device } = kit;
  const { below, chance, pick } = dice;
  const scratch = { texture: kit.texture('made each frame'), mip: 0, layer: 0, size: SIZE };
  const images = [...resources.images, scratch];
  const written = [];
  let encoder = device.createCommandEncoder();
  let finished = [];
  let lastTargets;

  /** Mostly something fresh, which makes chains of transients. Otherwise anything, which makes history. */
  function input(pool, ...taken) {
    const allowed = pool.filter((each) => !taken.includes(each));
    const fresh = written.filter((each) => allowed.includes(each)).slice(-2);
    return fresh.length > 0 && chance(0.9) ? pick(fresh) : pick(allowed);
  }
  function output(pool, ...taken) {
    written.push(pick(pool.filter((each) => !taken.includes(each))));
    return written.at(-1);
  }
  const inputsBeside = (...taken) => ({
    source: viewOf(input(chance(0.15) ? resources.depths.concat(images[0], images[1], images[2]) : images, ...taken)),
    data: chance(0.5) ? input(resources.buffers, ...taken) : undefined,
    slot: below(4),
  });
  const ops = (loads) => [chance(loads) ? 'load' : 'clear', chance(0.08) ? 'discard' : 'store'];

  function drawOnce(pass, size, layout, taken) {
    if (chance(0.25)) pass.setScissorRect(below(4), below(4), size / 2, size / 2);
    if (chance(0.2)) pass.setViewport(1, 2, size - 3, size - 2, 0.2, 0.9);
    if (chance(0.25)) pass.setBlendConstant([0.2, 0.4, 0.6, 0.1]);
    if (chance(0.25)) pass.setStencilReference(below(4));
    const bundle =
      chance(0.2) &&
      device.createRenderBundleEncoder({
        colorFormats: Array(layout.targets).fill(layout.format),
        sampleCount: layout.samples,
        depthStencilFormat: layout.depthFormat,
        depthReadOnly: layout.readOnly,
        stencilReadOnly: layout.readOnly,
      });
    const into = bundle || pass;
    kit.prepareDraw(into, { ...layout, ...inputsBeside(...taken) });
    if (chance(0.15)) into.drawIndirect(resources.indirect, 0);
    else into.draw(3);
    if (bundle) pass.executeBundles([bundle.finish()]);
  }

  function depthAttachment({ texture }, readOnly, loads) {
    const view = texture.createView();
    if (readOnly) return { view, depthReadOnly: true, stencilReadOnly: true };
    const [depthLoadOp, depthStoreOp] = ops(loads);
    const [stencilLoadOp, stencilStoreOp] = texture.format.includes('stencil') ? ops(loads) : [];
    return {
      view,
      depthLoadOp,
      depthStoreOp,
      stencilLoadOp,
      stencilStoreOp,
      depthClearValue: 0.25,
      stencilClearValue: 1,
    };
  }

  function colorAttachment(image, multisampled, loads) {
    const [loadOp, storeOp] = ops(loads);
    const views = multisampled
      ? { view: resources.multisampled.createView(), resolveTarget: viewOf(image) }
      : { view: viewOf(image), depthSlice: image.slice };
    return { ...views, loadOp, storeOp, clearValue: [0.1, 0.5, 0.9, 1] };
  }

  function render(label, { colors, multisampled, depth }, loads) {
    const counted = chance(0.1);
    const readOnly = depth !== undefined && chance(0.25);
    const pass = encoder.beginRenderPass({
      label,
      colorAttachments: colors.map((image) => colorAttachment(image, multisampled, loads)),
      depthStencilAttachment: depth && depthAttachment(depth, readOnly, loads),
      occlusionQuerySet: counted ? resources.occlusion : undefined,
    });
    if (counted) pass.beginOcclusionQuery(0);
    const [{ texture, size, format = texture.format }] = colors;
    const stored =
      colors.length === 1 && !multisampled && !depth && chance(0.12) ? output(resources.buffers) : undefined;
    const samples = multisampled ? 4 : 1;
    const layout = { format, samples, depthFormat: depth?.texture.format, readOnly, targets: colors.length, stored };
    // Two draws would race on what they store.
    const draws = chance(0.1) ? 0 : stored ? 1 : 1 + below(2);
    for (let drawn = 0; drawn < draws; drawn++) drawOnce(pass, size, layout, [...colors, stored, !readOnly && depth]);
    if (counted) pass.endOcclusionQuery();
    pass.end();
    if (counted) encoder.resolveQuerySet(resources.occlusion, 0, 1, resources.counts, 0);
  }

  function draw(label) {
    const fits = (image) => image.size === SIZE && isPlain(image);
    const colors = [output(chance(0.1) ? resources.slices : images)];
    lastTargets = { colors };
    if (fits(colors[0]) && colors[0].slice === undefined) {
      if (chance(0.15)) lastTargets.multisampled = true;
      else if (chance(0.16)) colors.push(output(images.filter(fits), ...colors));
      else if (chance(0.4)) lastTargets.depth = output(resources.depths);
    }
    render(label, lastTargets, 0.15);
  }

  function compute(label) {
    const pass = encoder.beginComputePass({ label });
    for (let dispatches = 1 + below(3); dispatches > 0; dispatches--) {
      const entryPoint = pick(['toImage', 'toWords', 'accumulate']);
      const target = output(entryPoint === 'toImage' ? images.filter(isPlain) : resources.buffers);
      const range = chance(0.25) ? { offset: 256 * below(3), size: 512 } : {};
      const resource = entryPoint === 'toImage' ? viewOf(target) : { buffer: target, ...range };
      kit.prepareDispatch(pass, entryPoint, resource, inputsBeside(target));
      if (chance(0.1)) pass.dispatchWorkgroupsIndirect(resources.indirect, 16);
      else pass.dispatchWorkgroups(chance(0.8) ? 2 : 1, 2);
    }
    pass.end();
  }

  function copy() {
    const [image, buffer] = [input([...images.filter(isPlain), ...resources.slices]), input(resources.buffers)];
    const rows = (target) => ({ buffer: target, offset: 4 * below(4), bytesPerRow: 256 });
    const others = images.filter((each) => isPlain(each) && each.texture !== image.texture && each.size === SIZE);
    const side = chance(0.7) ? image.size : 5;
    const [offset, size] = chance(0.6) ? [0, WORDS * 4] : [4 * below(64), 4 + 4 * below(64)];
    pick([
      () => encoder.copyTextureToTexture(texelsOf(image), texelsOf(output(others)), [side, side]),
      () => encoder.copyBufferToBuffer(buffer, 0, output(resources.buffers, buffer), offset, size),
      () => encoder.copyTextureToBuffer(texelsOf(image), rows(output(resources.buffers)), [7, 3]),
      () => encoder.copyBufferToTexture(rows(buffer), texelsOf(output(others)), [7, 3]),
      () => encoder.clearBuffer(output(resources.buffers), offset, size),
    ])();
  }

  function upload(_, frame) {
    const data = new Float32Array(WORDS).map((__, index) => ((index + frame) % 11) / 11);
    const rows = { bytesPerRow: SIZE * 4 };
    pick([
      () => device.queue.writeBuffer(kit.uniforms, below(4) * UNIFORM_STRIDE, data, below(8), 4),
      () => device.queue.writeBuffer(output(resources.buffers), 0, data, 0, chance(0.5) ? WORDS : 40),
      () => device.queue.writeTexture(texelsOf(output(images.filter(isPlain))), data, rows, [8, 8]),
    ])();
  }

  function endCommandBuffer(submits = chance(0.7)) {
    finished.push(encoder.finish());
    encoder = device.createCommandEncoder();
    if (!submits) return;
    device.queue.submit(finished);
    finished = [];
  }

  async function finish() {
    const canvas = { texture: kit.canvas(), mip: 0, layer: 0, size: SIZE };
    render('to canvas', { colors: [canvas] }, 0.1);
    const readsBack = chance(0.6);
    if (readsBack) {
      encoder.copyBufferToBuffer(input(resources.buffers), 0, resources.readback, 0, WORDS * 4);
      encoder.copyBufferToBuffer(resources.counts, 0, resources.readback, WORDS * 4, 8);
    }
    endCommandBuffer(true);
    kit.present();
    if (chance(0.5)) scratch.texture.destroy();
    if (readsBack) await kit.read(resources.readback);
  }

  const drawOver = (label) => (lastTargets ? render(label, lastTargets, 0.9) : draw(label));
  return {
    kinds: [draw, draw, draw, drawOver, drawOver, compute, compute, copy, upload, () => endCommandBuffer()],
    finish,
  };
}

export function randomFrame(kit, seed) {
  const resources = createResources(kit);
  return (frame) => {
    // Most pages repeat one frame. One seed in four alternates between two.
    const dice = createDice(seed * 2 + (seed % 4 === 3 ? frame % 2 : 0));
    const { kinds, finish } = createWork(kit, resources, dice);
    kit.animate(frame);
    for (let step = 0, steps = 8 + dice.below(16); step < steps; step++) dice.pick(kinds)(`step ${step}`, frame);
    return finish();
  };
}
