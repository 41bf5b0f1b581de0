/** Keeps a small frame to a few lines. Every texture is 16x16, and every draw covers the screen unless told not to. */

import { B, bufferOf, canvasOn, submit, T, target } from '../record/kit.js';

export { B, T };

export const SIDE = 16;
export const WRITABLE = 'var<storage, read_write>';

/** The vertex stage of two triangles that cover the screen. They face opposite ways. */
export const QUAD = `
  @vertex fn place(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    let corner = index - index / 3 * 2;
    return vec4f(vec2f(f32(corner & 1u), f32(corner >> 1u)) * 2 - 1, 0, 1);
  }`;

const SHAPES = {
  full: 'array(vec2f(-1, -1), vec2f(3, -1), vec2f(-1, 3))',
  small: 'array(vec2f(-0.7, -0.6), vec2f(0.8, -0.3), vec2f(0.1, 0.9))',
};

function shaderFor({ shape = 'full', source, uniform, colour = 'vec4f(at.xy / 16, 0.5, 1)', prelude = '', z = 0.5 }) {
  const kind = source?.format?.startsWith('depth') ? 'texture_depth_2d' : 'texture_2d<f32>';
  return `
    @group(0) @binding(0) var source: ${kind};
    @group(0) @binding(1) var<uniform> tint: vec4f;
    @vertex fn place(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
      return vec4f(${SHAPES[shape]}[index], ${z}, 1);
    }
    @fragment fn paint(@builtin(position) at: vec4f) -> @location(0) vec4f {
      ${prelude}
      return ${colour} ${source ? '* 0.25 + vec4f(textureLoad(source, vec2u(at.xy) / 2, 0)) * 0.75' : ''} ${uniform ? '* tint' : ''};
    }`;
}

export function kitFor(device) {
  const made = new Map();
  const once = (key, make) => made.get(key) ?? made.set(key, make()).get(key);
  const ids = new WeakMap();
  const idOf = (object) => object && (ids.get(object) ?? ids.set(object, made.set(made.size, 0).size).get(object));
  const context = canvasOn(device);
  Object.assign(context.canvas, { width: SIDE, height: SIDE });
  let encoder;

  function pipelineFor(draw, colour, depth) {
    const code = draw.code ?? shaderFor(draw);
    const add = { operation: 'add', srcFactor: 'one', dstFactor: 'one' };
    const state = {
      targets: [{ format: colour.format, blend: draw.blend && { color: add, alpha: add } }],
      multisample: { count: colour.sampleCount },
      depthStencil: depth && { format: depth.format, depthWriteEnabled: true, depthCompare: 'less', ...draw.depth },
    };
    return once(code + JSON.stringify(state), () => {
      const module = device.createShaderModule({ code });
      return device.createRenderPipeline({
        ...state,
        layout: 'auto',
        vertex: { module },
        fragment: { module, targets: state.targets },
      });
    });
  }

  function groupFor(pipeline, resources, label = '') {
    return once(`${idOf(pipeline)} ${resources.map(idOf)}`, () => {
      const entries = resources.flatMap((resource, binding) => (resource ? { binding, resource } : []));
      return device.createBindGroup({ label, layout: pipeline.getBindGroupLayout(0), entries });
    });
  }

  const kit = {
    device,
    texture: (label, rest) =>
      target(device, label, {
        size: [SIDE, SIDE],
        usage: T.RENDER_ATTACHMENT | T.TEXTURE_BINDING | T.COPY_SRC | T.COPY_DST,
        ...rest,
      }),
    msaa: (label) => kit.texture(label, { sampleCount: 4 }),
    depth: (label, format = 'depth32float') => kit.texture(label, { format }),
    buffer: (label, size = 16, usage = B.UNIFORM | B.STORAGE | B.COPY_DST | B.COPY_SRC) =>
      device.createBuffer({ label, size, usage }),
    filled: (label, values) => bufferOf(device, label, B.UNIFORM, new Float32Array(values)),
    write: (buffer, values, offset = 0) => device.queue.writeBuffer(buffer, offset, new Float32Array(values)),
    expireCanvas: () => Object.assign(context.canvas, { width: SIDE }),
    canvas: () => context.getCurrentTexture(),
    encoder: () => (encoder ??= device.createCommandEncoder()),
    submit() {
      if (encoder) device.queue.submit([encoder.finish()]);
      encoder = undefined;
    },
    /** Fills a texture once, as a page's setup does. */
    paint: (texture) =>
      submit(device, (own) =>
        own
          .beginRenderPass({
            colorAttachments: [{ view: texture, loadOp: 'clear', storeOp: 'store', clearValue: [1, 0.5, 0, 1] }],
          })
          .end(),
      ),

    /** `ops` is such as "load discard". A function among the draws is called with the pass. */
    pass(
      label,
      colour,
      { ops = 'clear store', view = colour, resolve, depth, depthOps = 'clear store', stencilOps, ...only } = {},
      draws = [only],
    ) {
      const opsOf = (text, ...names) => Object.fromEntries(text?.split(' ').map((op, at) => [names[at], op]) ?? []);
      const pass = kit.encoder().beginRenderPass({
        label,
        colorAttachments: [
          { view, resolveTarget: resolve, clearValue: [0.1, 0.2, 0.3, 1], ...opsOf(ops, 'loadOp', 'storeOp') },
        ],
        depthStencilAttachment: depth && {
          view: depth,
          ...(depthOps === 'read'
            ? { depthReadOnly: true }
            : { depthClearValue: 1, ...opsOf(depthOps, 'depthLoadOp', 'depthStoreOp') }),
          ...opsOf(stencilOps, 'stencilLoadOp', 'stencilStoreOp'),
        },
      });
      for (const draw of draws) {
        if (typeof draw === 'function') {
          draw(pass);
          continue;
        }
        const pipeline = pipelineFor(
          { ...draw, depth: depthOps === 'read' ? { depthWriteEnabled: false } : draw.test },
          colour,
          depth,
        );
        pass.setPipeline(pipeline);
        if (draw.source || draw.uniform)
          pass.setBindGroup(0, groupFor(pipeline, [draw.sourceView ?? draw.source, draw.uniform], draw.group));
        pass.draw(draw.vertices ?? 3);
      }
      pass.end();
    },
    show: (source, rest) => kit.pass('show', kit.canvas(), { source, ...rest }),

    /** `declarations` binds `resources` in order. */
    dispatch(label, declarations, body, resources) {
      const code = `${declarations.map((each, at) => `@group(0) @binding(${at}) ${each};`).join('\n')}
        @compute @workgroup_size(1) fn main() { ${body} }`;
      const pipeline = once(code, () =>
        device.createComputePipeline({ layout: 'auto', compute: { module: device.createShaderModule({ code }) } }),
      );
      const pass = kit.encoder().beginComputePass({ label });
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, groupFor(pipeline, resources));
      pass.dispatchWorkgroups(1);
      pass.end();
    },
  };
  return kit;
}
