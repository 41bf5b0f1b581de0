/** Frames with a known outcome. Each takes the kit, and gives the function that draws frame N. */

import { WORDS } from './kit.js';

export { randomFrame as random } from './random-frame.js';

function drawing(kit, encode) {
  return (frame) => {
    kit.animate(frame);
    kit.submit((encoder) => encode(encoder, frame));
    kit.present();
  };
}

/** A compute pass between render passes, two passes that merge, a dead pass, and history. */
export function chain(kit) {
  const [scene, glow, graded, unused, history] = ['scene', 'glow', 'graded', 'unused', 'history'].map((label) =>
    kit.texture(label),
  );
  const exposure = kit.words('exposure');
  const narrow = (pass) => {
    pass.setScissorRect(2, 2, 6, 6);
    pass.setViewport(1, 1, 9, 9, 0, 1);
    pass.setBlendConstant([0.5, 0.5, 0.5, 0.5]);
  };
  return drawing(kit, (encoder) => {
    kit.draw(encoder, 'opaque', scene, { source: history, setUp: narrow });
    kit.draw(encoder, 'decals', scene, { loadOp: 'load' });
    kit.draw(encoder, 'debug view', unused, { source: scene });
    kit.dispatch(encoder, 'measure', 'toWords', exposure, { source: scene });
    kit.draw(encoder, 'blur', glow, { source: scene, slot: 1 });
    kit.draw(encoder, 'grade', graded, { source: glow, data: exposure, slot: 2 });
    kit.draw(encoder, 'remember', history, { source: graded });
    kit.draw(encoder, 'show', kit.canvas(), { source: graded });
  });
}

/** The list's order depends on which invocation comes first. The canvas does not depend on the list. */
export function race(kit) {
  const { device } = kit;
  const [groups, groupSize] = [1024, 64];
  const code = /* wgsl */ `
    struct List { count: atomic<u32>, items: array<u32> }
    @group(0) @binding(0) var<storage, read_write> list: List;
    @compute @workgroup_size(${groupSize}) fn main(@builtin(global_invocation_id) id: vec3u) {
      var item = id.x;
      for (var round = 0; round < 64; round++) { item = item * 1664525 + (item >> 7); }
      list.items[atomicAdd(&list.count, 1)] = item;
    }`;
  const pipeline = device.createComputePipeline({
    layout: 'auto',
    compute: { module: device.createShaderModule({ code }) },
  });
  const size = 4 + groups * groupSize * 4;
  const list = kit.buffer('list', size, GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC);
  const entries = [{ binding: 0, resource: { buffer: list } }];
  const group = device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries });
  const [scene, result] = [kit.texture('scene'), kit.readback('sorted', size)];
  const draw = drawing(kit, (encoder) => {
    kit.draw(encoder, 'opaque', scene);
    encoder.clearBuffer(list);
    const pass = encoder.beginComputePass({ label: 'append' });
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, group);
    pass.dispatchWorkgroups(groups);
    pass.end();
    encoder.copyBufferToBuffer(list, 0, result, 0, size);
    kit.draw(encoder, 'show', kit.canvas(), { source: scene });
  });
  return (frame) => (draw(frame), kit.read(result));
}

/** One readback holds two timestamps and an occlusion count. A shader turns the timestamps into a second. */
export function queries(kit) {
  const { device } = kit;
  const timestamps = device.createQuerySet({ type: 'timestamp', count: 2 });
  const occlusion = device.createQuerySet({ type: 'occlusion', count: 1 });
  const { QUERY_RESOLVE, COPY_SRC, STORAGE } = GPUBufferUsage;
  const resolved = kit.buffer('resolved', 264, QUERY_RESOLVE | COPY_SRC | STORAGE);
  const [derived, results, profile] = [kit.words('derived'), kit.readback('results', 24), kit.readback('profile', 16)];
  const draw = drawing(kit, (encoder) => {
    const pass = encoder.beginRenderPass({
      label: 'counted',
      colorAttachments: [{ view: kit.canvas().createView(), loadOp: 'clear', storeOp: 'store' }],
      occlusionQuerySet: occlusion,
      timestampWrites: { querySet: timestamps, beginningOfPassWriteIndex: 0, endOfPassWriteIndex: 1 },
    });
    kit.prepareDraw(pass, {});
    pass.beginOcclusionQuery(0);
    pass.draw(3);
    pass.endOcclusionQuery();
    pass.end();
    encoder.resolveQuerySet(timestamps, 0, 2, resolved, 0);
    encoder.resolveQuerySet(occlusion, 0, 1, resolved, 256);
    encoder.copyBufferToBuffer(resolved, 256, results, 0, 8);
    encoder.copyBufferToBuffer(resolved, 0, results, 8, 16);
    kit.dispatch(encoder, 'average', 'accumulate', derived, { data: resolved });
    encoder.copyBufferToBuffer(derived, 0, profile, 0, 16);
  });
  return (frame) => (draw(frame), Promise.all([kit.read(results), kit.read(profile)]));
}

/** Storage writes that cover their targets, and others that do not. */
export function storage(kit) {
  const [whole, corner] = [kit.texture('whole'), kit.texture('corner')];
  const [all, sums] = [kit.words('all'), kit.words('sums', new Uint32Array(WORDS).fill(5))];
  return drawing(kit, (encoder) => {
    kit.dispatch(encoder, 'fill corner', 'toImage', corner, { groups: 1 });
    kit.dispatch(encoder, 'fill image', 'toImage', whole, { source: corner });
    kit.dispatch(encoder, 'fill words', 'toWords', all, { source: whole });
    kit.dispatch(encoder, 'add up', 'accumulate', sums, { data: all });
    kit.draw(encoder, 'show', kit.canvas(), { source: whole, data: sums });
  });
}

/** On a tiler, the next frame's first pass can overlap the last two, given a second `scene`. */
export function postProcessed(kit) {
  const [scene, glow] = [kit.texture('scene'), kit.texture('glow')];
  return (frame) => {
    kit.submit((encoder) => {
      kit.draw(encoder, 'forward', scene, { slot: frame % 4 });
      kit.dispatch(encoder, 'bloom', 'toImage', glow, { source: scene });
      kit.draw(encoder, 'tonemap', kit.canvas(), { source: glow });
    });
    kit.present();
  };
}

/** Every frame is the same, so each resource starts the window holding what its pass is about to write. */
export function still(kit) {
  const [scene, history, table] = [kit.texture('scene'), kit.texture('history'), kit.words('table')];
  return () => {
    kit.submit((encoder) => {
      kit.dispatch(encoder, 'fill table', 'toWords', table);
      kit.draw(encoder, 'opaque', scene, { data: table });
      kit.draw(encoder, 'overlay', scene, { source: history, loadOp: 'load' });
      kit.draw(encoder, 'show', kit.canvas(), { source: scene });
      kit.draw(encoder, 'remember', history, { slot: 1 });
    });
    kit.present();
  };
}

/** The second submit samples its own attachment, so the browser drops it and its valid pass too. */
export function rejected(kit) {
  const [scene, flare] = [kit.texture('scene'), kit.texture('flare')];
  return (frame) => {
    kit.animate(frame);
    kit.submit((encoder) => kit.draw(encoder, 'opaque', scene));
    kit.submit((encoder) => {
      kit.draw(encoder, 'overlay', scene, { loadOp: 'load', slot: 1 });
      kit.draw(encoder, 'feedback', flare, { source: flare });
    });
    kit.submit((encoder) => kit.draw(encoder, 'show', kit.canvas(), { source: scene }));
    kit.present();
  };
}

/** Its only pass is never read. */
export function unseen(kit) {
  const unused = kit.texture('unused');
  return () => kit.submit((encoder) => kit.draw(encoder, 'in vain', unused));
}
