/** Small frames for the live switches. Each gives what the page itself can see. */

import { B, bind, counter, fullScreen, newDevice, read, renderTo, submit, T, target } from '../record/kit.js';

const RED = 0xff0000ff;
const GREEN = 0xff00ff00;
const names = (texels) => texels.map((texel) => ({ [RED]: 'red', [GREEN]: 'green', 0: 'zero' })[texel] ?? texel);

/** Waits until the errors of all earlier calls have been delivered. */
async function settled(device) {
  device.pushErrorScope('validation');
  await device.popErrorScope();
  await device.queue.onSubmittedWorkDone();
}

function encodeAnInvalidPass(encoder, texture) {
  renderTo(encoder, 'broken', texture, { draw: (pass) => pass.draw(3) });
}

/** Two valid passes around one that fails: when it is encoded, or with `stale` when it is submitted. */
export async function faulty({ scoped = true, stale = false } = {}) {
  const device = await newDevice();
  const uncaptured = [];
  device.onuncapturederror = (event) => (event.preventDefault(), uncaptured.push(event.error.message));
  const counts = counter(device, [0, 0, 0, 0]);
  const texture = target(device, 'victim');
  if (scoped) device.pushErrorScope('validation');
  submit(device, (encoder) => {
    counts.encode(encoder);
    if (stale) renderTo(encoder, 'stale', texture);
    else encodeAnInvalidPass(encoder, texture);
    counts.encode(encoder);
    if (stale) texture.destroy();
  });
  const error = scoped ? await device.popErrorScope() : null;
  const [count] = await read(device, counts.buffer);
  await settled(device);
  return { count, scoped: error?.message ?? null, uncaptured };
}

/** One pass draws its left half in red and its right half in green, with a uniform write before each. */
export async function overtaken({ transient = false } = {}) {
  const device = await newDevice();
  const pipeline = fullScreen(device, '@group(0) @binding(0) var<uniform> tint: vec4f;', 'tint', {
    multisample: { count: 4 },
  });
  const tint = device.createBuffer({ size: 16, usage: B.UNIFORM | B.COPY_DST });
  const usage = T.RENDER_ATTACHMENT | (transient ? T.TRANSIENT_ATTACHMENT : 0);
  const [samples, picture] = [{ sampleCount: 4, usage }, {}].map((rest) =>
    target(device, '', { size: [2, 1], ...rest }),
  );
  device.pushErrorScope('validation');
  submit(device, (encoder) => {
    encoder.pushDebugGroup('outer');
    const attachment = { view: samples.createView(), resolveTarget: picture.createView(), loadOp: 'clear' };
    const pass = encoder.beginRenderPass({
      colorAttachments: new Set([{ ...attachment, storeOp: 'discard' }]).values(),
    });
    pass.pushDebugGroup('inner');
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, bind(device, pipeline, tint));
    for (const x of [0, 1]) {
      pass.setScissorRect(x, 0, 1, 1);
      device.queue.writeBuffer(tint, 0, Float32Array.of(1 - x, x, 0, 1));
      pass.draw(3);
    }
    pass.popDebugGroup();
    pass.end();
    encoder.popDebugGroup();
  });
  const drawn = names(await read(device, picture));
  if (!transient) {
    const again = { view: samples.createView(), resolveTarget: picture.createView(), loadOp: 'load', storeOp: 'store' };
    submit(device, (encoder) => encoder.beginRenderPass({ colorAttachments: [again] }).end());
  }
  const discarded = transient ? null : names(await read(device, picture));
  return { drawn, discarded, error: (await device.popErrorScope())?.message ?? null };
}

/** Encodes a dispatch, writes an unrelated buffer, and only then encodes the copy that must run before the dispatch. */
export async function uploadedLast() {
  const device = await newDevice();
  const [counts, source, unrelated] = [0, 7, 0].map((start) => counter(device, [start, 0, 0, 0]));
  const [work, upload] = [device.createCommandEncoder(), device.createCommandEncoder()];
  counts.encode(work);
  device.queue.writeBuffer(unrelated.buffer, 0, Uint32Array.of(1));
  upload.copyBufferToBuffer(source.buffer, 0, counts.buffer, 0, 16);
  device.queue.submit([upload.finish(), work.finish()]);
  return { count: (await read(device, counts.buffer))[0] };
}

/** Whether each misuse of an encoder raises an error or throws, as it must with the switches on too. */
export async function misuses() {
  const device = await newDevice();
  const texture = target(device, 'texture');
  const { buffer } = counter(device);
  const cases = {
    none: (encoder) => encoder.clearBuffer(buffer),
    unbalancedGroup: (encoder) => encoder.pushDebugGroup('open'),
    passNotEnded: (encoder) => encoder.beginComputePass(),
    lockedEncoder(encoder) {
      const pass = encoder.beginComputePass();
      encoder.clearBuffer(buffer);
      pass.end();
    },
    submittedTwice: () =>
      Array(2)
        .fill(device.createCommandEncoder().finish())
        .forEach((one) => device.queue.submit([one])),
    noDescriptor: (encoder) => encoder.beginRenderPass(),
    noStoreOp: (encoder) => encoder.beginRenderPass({ colorAttachments: [{ view: texture, loadOp: 'load' }] }),
    noBuffers: () => device.queue.submit(),
  };
  const outcomes = {};
  for (const [name, misuse] of Object.entries(cases)) {
    device.pushErrorScope('validation');
    try {
      submit(device, misuse);
    } catch (error) {
      outcomes[name] = error.name;
    }
    const error = await device.popErrorScope();
    outcomes[name] ??= error ? 'invalid' : 'valid';
  }
  return outcomes;
}

/** Switches off between an encode and its submit, and says what is left of the serializer. */
export async function switchedOffMidway(off) {
  const device = await newDevice();
  const counts = counter(device, [0, 0, 0, 0]);
  const encoder = device.createCommandEncoder();
  counts.encode(encoder);
  off();
  counts.encode(encoder);
  device.queue.submit([encoder.finish()]);
  const later = device.createCommandEncoder();
  const objects = [device.queue, later, later.beginComputePass()];
  const native = objects.every((object) => Object.getPrototypeOf(object) === object.constructor.prototype);
  return { count: (await read(device, counts.buffer))[0], native };
}
