/** Builds `Capture`s in Node, with no GPU. */

import { BufferUsage, TextureUsage } from '../../core/capture/usage.ts';

const ANY_BUFFER = BufferUsage.COPY_SRC | BufferUsage.COPY_DST | BufferUsage.UNIFORM | BufferUsage.STORAGE;
const ANY_TEXTURE =
  TextureUsage.COPY_SRC | TextureUsage.COPY_DST | TextureUsage.TEXTURE_BINDING | TextureUsage.RENDER_ATTACHMENT;
const KEEP = { compare: 'always', failOp: 'keep', depthFailOp: 'keep', passOp: 'keep' };
const FULL_SCREEN = `@vertex fn vs(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {
  return vec4f(f32(i & 1) * 4 - 1, f32(i >> 1) * 4 - 1, 0, 1);
}`;

/**
 * `setUp(gpu)` makes the objects and returns `frame(index)`, which gives that frame's queue ops.
 *
 *     buildCapture((gpu) => {
 *       const color = gpu.texture('color');
 *       return () => gpu.show(gpu.render('scene', { clear: [color] }), (canvas) =>
 *         gpu.render('tonemap', { clear: [canvas], read: [color] }));
 *     });
 */
export function buildCapture(setUp, { frames = 2, watch = 2, ...rest } = {}) {
  const store = { objects: [], blobs: [], initial: [], seq: 0, frame: undefined, frames };
  const frame = setUp(Object.assign({}, objectMakers(store), commandMakers(store), opMakers(store)));
  const all = Array.from({ length: frames + watch }, (_, index) => {
    store.frame = index;
    return { boundary: 'animation-frame', ops: [frame(index)].flat(3).filter(Boolean), creations: [] };
  });
  const adapter = { vendor: 'test', architecture: '', device: '', description: '' };
  return {
    meta: {
      url: 'https://example.test/',
      title: 'Built capture',
      createdAt: '2026-01-01T00:00:00.000Z',
      userAgent: 'node',
      context: 'page',
      firstFrame: 0,
    },
    devices: [{ label: '', adapter, adapterOptions: {}, features: ['core-features-and-limits'], limits: {} }],
    objects: store.objects,
    initial: store.initial,
    frames: all.slice(0, frames),
    watch: all.slice(frames),
    final: [],
    errors: [],
    gaps: [],
    sites: [],
    blobs: store.blobs,
    ...rest,
  };
}

function addBlob(store, data) {
  return store.blobs.push(new Uint8Array(data.buffer, data.byteOffset, data.byteLength).slice()) - 1;
}

/** Each gives an object's id. A texture may stand wherever a view does. */
function objectMakers(store) {
  const add = (type, fields) => {
    const created = store.frame === undefined ? {} : { createdIn: store.frame };
    return store.objects.push({ id: store.objects.length, type, device: 0, label: '', ...created, ...fields }) - 1;
  };
  const get = (id) => store.objects[id];
  return {
    add,
    get,
    buffer(label, size = 256, { data, ...fields } = {}) {
      const object = add('buffer', { label, size, usage: ANY_BUFFER, ...fields });
      if (data) store.initial.push({ object, kind: 'bytes', offset: 0, data: addBlob(store, data) });
      return object;
    },
    texture(label, { size = [4, 4], ...fields } = {}) {
      const shape = { dimension: '2d', format: 'rgba8unorm', mipLevelCount: 1, sampleCount: 1, viewFormats: [] };
      return add('texture', { label, size: [...size, 1].slice(0, 3), usage: ANY_TEXTURE, ...shape, ...fields });
    },
    canvas(fields) {
      return this.texture('', { canvas: { index: 0, alphaMode: 'opaque' }, ...fields });
    },
    view(texture, fields) {
      if (get(texture).type === 'view') return texture;
      const { dimension, size, mipLevelCount } = get(texture);
      const arrayLayerCount = dimension === '2d' ? size[2] : 1;
      const whole = { aspect: 'all', baseMipLevel: 0, mipLevelCount, baseArrayLayer: 0, arrayLayerCount, usage: 0 };
      const layered = (fields?.arrayLayerCount ?? arrayLayerCount) > 1;
      return add('view', { texture, dimension: layered ? '2d-array' : dimension, ...whole, ...fields });
    },
    mip(texture, baseMipLevel) {
      return this.view(texture, { baseMipLevel, mipLevelCount: 1 });
    },
    computePipeline(code, fields) {
      return add('computePipeline', { layout: 'auto', compute: { module: add('shaderModule', { code }) }, ...fields });
    },
    /** A full-screen vertex stage is added where `code` has none. */
    renderPipeline(code, { formats = ['rgba8unorm'], buffers = [], depth, samples = 1, ...fields } = {}) {
      const module = add('shaderModule', { code: code.includes('@vertex') ? code : `${code}\n${FULL_SCREEN}` });
      const stencil = { stencilFront: KEEP, stencilBack: KEEP, stencilReadMask: 255, stencilWriteMask: 255 };
      const bias = { depthBias: 0, depthBiasSlopeScale: 0, depthBiasClamp: 0 };
      const targets = formats.map((format) => ({ format, writeMask: 15 }));
      return add('renderPipeline', {
        layout: 'auto',
        vertex: { module, buffers },
        ...(code.includes('@fragment') && { fragment: { module, targets } }),
        ...(depth && {
          depthStencil: { depthWriteEnabled: true, depthCompare: 'less', ...stencil, ...bias, ...depth },
        }),
        primitive: { topology: 'triangle-list', frontFace: 'ccw', cullMode: 'none', unclippedDepth: false },
        multisample: { count: samples, mask: 0xffffffff, alphaToCoverageEnabled: false },
        ...fields,
      });
    },
    /** `from` is a layout or a pipeline. `resources[binding]` is an id or `[buffer, offset, size]`. */
    group(from, resources, index = 0) {
      const layout = get(from).type === 'bindGroupLayout' ? from : add('derivedLayout', { pipeline: from, index });
      const entries = resources.flatMap((item, binding) => {
        const [id, offset = 0, size = get(id).size - offset] = [item].flat();
        if (get(id).type === 'buffer') return { binding, resource: id, offset, size };
        return { binding, resource: get(id).type === 'texture' ? this.view(id) : id };
      });
      return add('bindGroup', { layout, entries });
    },
  };
}

/** Each gives a command. Passes take `commands`, or write a shader that does what `read` and `write` say. */
function commandMakers(store) {
  const made = new Map();
  const once = (key, make) => made.get(key) ?? made.set(key, make()).get(key);
  const textureOf = (id) => store.objects[store.objects[id].texture ?? id];

  function program(gpu, read, write, kind, makePipeline) {
    const lines = [...read, ...write].map((item, n) => {
      const object = textureOf([item].flat()[0]);
      const head = `@group(0) @binding(${n}) var`;
      const writes = n >= read.length;
      if (object.type === 'buffer') {
        const declaration = `${head}<storage, ${writes ? 'read_write' : 'read'}> r${n}: array<f32>;`;
        return [declaration, writes ? `r${n}[0] = sum.x;` : `sum += r${n}[0];`];
      }
      if (writes)
        return [`${head} r${n}: texture_storage_2d<${object.format}, write>;`, `textureStore(r${n}, vec2(0), sum);`];
      const type = object.format.startsWith('depth') ? 'texture_depth_2d' : 'texture_2d<f32>';
      return [`${head} r${n}: ${type};`, `sum += textureLoad(r${n}, vec2(0), 0);`];
    });
    const declarations = lines.map(([declaration]) => `${declaration}\n`).join('');
    const body = `var sum = vec4f(0.25); ${lines.map(([, use]) => use).join(' ')}`;
    const pipeline = once(kind + declarations, () => makePipeline(declarations, body));
    const bound = [...read, ...write];
    return gpu.use(
      pipeline,
      ...(bound.length > 0 ? [once(`${pipeline} ${bound}`, () => gpu.group(pipeline, bound))] : []),
    );
  }

  return {
    /** Sets a pipeline and its groups, from index 0. */
    use: (pipeline, ...groups) => [
      { op: 'setPipeline', pipeline },
      ...groups.map((group, index) => ({ op: 'setBindGroup', index, group })),
    ],
    draw: (vertexCount = 3, instanceCount = 1) => ({
      op: 'draw',
      seq: store.seq++,
      vertexCount,
      instanceCount,
      firstVertex: 0,
      firstInstance: 0,
    }),
    dispatch: (x = 1) => ({ op: 'dispatchWorkgroups', seq: store.seq++, x, y: 1, z: 1 }),
    /** Depth formats among `clear` and `load` become the depth attachment. `resolve` is for the first colour. */
    render(
      label,
      { clear = [], load = [], discard = [], resolve, read = [], write = [], draws = 1, commands, ...fields },
    ) {
      const seq = store.seq++;
      const viewOf = (target) => once(`view ${target}`, () => this.view(target));
      const ops = (target) => [
        clear.includes(target) ? 'clear' : 'load',
        discard.includes(target) ? 'discard' : 'store',
      ];
      const depth = [...clear, ...load].find((target) => textureOf(target).format.startsWith('depth'));
      const colors = [...clear, ...load].filter((target) => target !== depth);
      const colorAttachments = colors.map((target, slot) => {
        const [loadOp, storeOp] = ops(target);
        const resolved = slot === 0 && resolve !== undefined && { resolveTarget: viewOf(resolve) };
        return { view: viewOf(target), loadOp, storeOp, clearValue: [0, 0, 0, 0], ...resolved };
      });
      if (depth !== undefined) {
        const [depthLoadOp, depthStoreOp] = ops(depth);
        const flags = { depthReadOnly: false, stencilReadOnly: false, depthClearValue: 1, stencilClearValue: 0 };
        fields.depthStencilAttachment = { view: viewOf(depth), depthLoadOp, depthStoreOp, ...flags };
      }
      const state = {
        formats: colors.map((target) => textureOf(target).format),
        depth: depth === undefined ? undefined : { format: textureOf(depth).format },
        samples: textureOf(colors[0] ?? depth).sampleCount,
      };
      const shade = (declarations, body) => {
        const outputs = state.formats.map((_, slot) => `@location(${slot}) c${slot}: vec4f`);
        const fragment = outputs.length
          ? `struct Out { ${outputs} }\n@fragment fn fs() -> Out { ${body} return Out(${outputs.map(() => 'sum')}); }`
          : `@fragment fn fs() { ${body} }`;
        return this.renderPipeline(declarations + fragment, state);
      };
      commands ??=
        draws > 0
          ? [program(this, read, write, JSON.stringify(state), shade), Array.from({ length: draws }, () => this.draw())]
          : [];
      return { op: 'renderPass', seq, label, colorAttachments, commands: commands.flat(3), ...fields };
    },
    compute(label, { read = [], write = [], commands, ...fields }) {
      const seq = store.seq++;
      const shade = (declarations, body) =>
        this.computePipeline(`${declarations}@compute @workgroup_size(64) fn main() { ${body} }`);
      commands ??= [program(this, read, write, 'compute', shade), this.dispatch()];
      return { op: 'computePass', seq, label, commands: commands.flat(3), ...fields };
    },
    texels: (texture, fields) => ({ texture, mipLevel: 0, origin: [0, 0, 0], aspect: 'all', ...fields }),
    /** Between two buffers or two textures, all of the source. */
    copy(source, destination, fields) {
      const { type, size } = store.objects[source];
      const ends =
        type === 'buffer'
          ? { op: 'copyBufferToBuffer', source, sourceOffset: 0, destination, destinationOffset: 0 }
          : { op: 'copyTextureToTexture', source: this.texels(source), destination: this.texels(destination) };
      return { seq: store.seq++, size, ...ends, ...fields };
    },
  };
}

/** Each gives a queue op. */
function opMakers(store) {
  const op = (name, fields) => ({ op: name, seq: store.seq++, ...fields });
  return {
    submit: (...commands) => op('submit', { buffers: [{ label: '', commands: commands.flat().filter(Boolean) }] }),
    writeBuffer(buffer, data = new Uint8Array(store.objects[buffer].size), offset = 0) {
      const kept = store.frame < store.frames && { data: addBlob(store, data) };
      return op('writeBuffer', { buffer, offset, size: data.byteLength, ...kept });
    },
    readback: (buffer) => op('readback', { buffer, offset: 0, size: store.objects[buffer].size }),
    present: (texture) => op('present', { texture }),
    destroy: (object) => op('destroy', { object }),
    /** Submits and presents a new canvas texture. A command given as a function is called with it. */
    show(...commands) {
      const canvas = this.canvas();
      const encoded = commands.map((command) => (typeof command === 'function' ? command(canvas) : command));
      return [this.submit(...encoded), this.present(canvas)];
    },
  };
}

/**
 * A chain of render passes over a few targets, which ends on the canvas. Each draw sets its own
 * range of one uniform buffer. `passes`, `draws` and `submits` are for one frame.
 */
export function largeCapture({ passes = 1000, draws = 6000, submits = 60, labels = true, tint = 1, ...options } = {}) {
  const setUp = (gpu) => {
    const uniforms = gpu.buffer('objects', draws * 256);
    const targets = Array.from({ length: 32 }, (_, n) => gpu.texture(labels ? `target ${n}` : '', { size: [16, 16] }));
    const views = targets.map((target) => gpu.view(target));
    const buffer = { type: 'uniform', hasDynamicOffset: true, minBindingSize: 0 };
    const entries = [
      { binding: 0, visibility: 2, buffer },
      { binding: 1, visibility: 2, texture: {} },
    ];
    const groupLayout = gpu.add('bindGroupLayout', { entries });
    const layout = gpu.add('pipelineLayout', { bindGroupLayouts: [groupLayout], immediateSize: 0 });
    const groups = views.map((view) => gpu.group(groupLayout, [[uniforms, 0, 16], view]));
    const pipelines = Array.from({ length: 20 }, (_, n) =>
      gpu.renderPipeline(
        `struct Object { tint: vec4f }
        @group(0) @binding(0) var<uniform> object: Object;
        @group(0) @binding(1) var source: texture_2d<f32>;
        @fragment fn fs() -> @location(0) vec4f { return object.tint * 0.${n + 1} + textureLoad(source, vec2(0), 0) * 0.5; }`,
        { layout },
      ),
    );
    const data = new Float32Array(draws * 64).fill(1).fill(tint, 0, 4);
    const share = (total, parts, n) => [n, n + 1].map((edge) => Math.floor((edge * total) / parts));
    const each = ([from, to], make) => Array.from({ length: to - from }, (_, n) => make(from + n));
    return () => {
      const canvas = gpu.canvas({ size: [16, 16] });
      const pass = (n) =>
        gpu.render(labels ? `pass ${n}` : '', {
          clear: [n === passes - 1 ? canvas : views[(n % 31) + 1]],
          commands: [
            gpu.use(pipelines[n % 20]),
            each(share(draws, passes, n), (draw) => [
              { op: 'setBindGroup', index: 0, group: groups[n && ((n - 1) % 31) + 1], offsets: [draw * 256] },
              gpu.draw(),
            ]),
          ],
        });
      const upload = gpu.writeBuffer(uniforms, data);
      return [
        upload,
        each([0, submits], (n) => gpu.submit(each(share(passes, submits, n), pass))),
        gpu.present(canvas),
      ];
    };
  };
  return buildCapture(setUp, { frames: 1, watch: 1, ...options });
}
