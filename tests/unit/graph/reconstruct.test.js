import { describe, expect, test } from 'vitest';
import { BufferUsage } from '../../../core/capture/usage.ts';
import { compile } from '../../../core/compiler/compile.ts';
import { callsOf } from '../../../core/graph/calls.ts';
import { reconstruct } from '../../../core/graph/reconstruct.ts';
import { parseCapture } from '../../../core/pgcap/schema.ts';
import { buildCapture, largeCapture } from '../../support/captures.js';

const graphOf = (setUp, options) => reconstruct(buildCapture(setUp, options));
const spell = (graph, spans) =>
  spans.map((s) =>
    [s.kind, s.mode, s.usage, `${graph.resources[s.resource].label}[${s.start},${s.end})`].filter(Boolean).join(' '),
  );
const named = (list, label) => list.find((item) => item.label === label);
const culled = (graph) => {
  const { queueOf } = compile(graph);
  return graph.passes.filter(({ id }) => queueOf[id] === null).map(({ label, frame }) => `${label} ${frame}`);
};

/** The passes of one submit, with their accesses in words. */
function passesOf(encode, options) {
  const graph = graphOf((gpu) => () => gpu.submit(encode(gpu)), { frames: 1, watch: 0, ...options });
  return graph.passes.map((pass) => ({
    ...pass,
    uses: spell(graph, pass.accesses),
    binds: spell(graph, pass.boundOnly),
  }));
}

describe('attachments', () => {
  test('load reads, discard and resolve overwrite', () => {
    const [pass] = passesOf((gpu) => {
      const msaa = gpu.texture('msaa', { sampleCount: 4 });
      return gpu.render('a', { load: [msaa], discard: [msaa], resolve: gpu.texture('out') });
    });
    expect(pass.uses).toEqual([
      'read color-attachment msaa[0,1)',
      'overwrite color-attachment msaa[0,1)',
      'overwrite resolve out[0,1)',
    ]);
  });

  test('depth and stencil are apart, and a read-only aspect is only read', () => {
    const [pass] = passesOf((gpu) => {
      const view = gpu.view(gpu.texture('z', { format: 'depth24plus-stencil8' }));
      const depthStencilAttachment = { view, depthReadOnly: true, stencilLoadOp: 'clear', stencilStoreOp: 'store' };
      return gpu.render('a', { clear: [gpu.texture('c')], draws: 0, depthStencilAttachment });
    });
    expect(pass.uses.slice(1)).toEqual(['read depth-read z[0,1)', 'overwrite depth-attachment z[1,2)']);
  });

  test('a cleared slice leaves the rest of a 3D texture', () => {
    const [pass] = passesOf((gpu) => {
      const command = gpu.render('a', { clear: [gpu.texture('fog', { size: [4, 4, 4], dimension: '3d' })] });
      command.colorAttachments[0].depthSlice = 2;
      return command;
    });
    expect(pass.uses).toEqual(['write color-attachment fog[0,1)']);
  });

  test('mips and layers are separate subresources', () => {
    const [pass] = passesOf((gpu) => {
      const chain = gpu.texture('chain', { size: [8, 8, 2], mipLevelCount: 3 });
      const level = (baseMipLevel) =>
        gpu.view(chain, { baseMipLevel, mipLevelCount: 1, baseArrayLayer: 1, arrayLayerCount: 1 });
      return gpu.render('', { clear: [level(2)], read: [level(1)] });
    });
    expect(pass.uses).toEqual(['overwrite color-attachment chain[5,6)', 'read sampled chain[3,4)']);
    expect(pass.label).toBe('Draw → chain mip 2 layer 1');
  });
});

describe('bindings', () => {
  const SIZED = `@group(0) @binding(0) var size: texture_2d<f32>;
    @group(0) @binding(1) var<storage, read_write> out: array<u32>;
    @group(0) @binding(2) var<uniform> params: vec4u;
    @compute @workgroup_size(8, 8) fn measure() { out[0] = textureDimensions(size).x + params.x; }`;
  const dispatchOf = (code) =>
    passesOf((gpu) => {
      const pipeline = gpu.computePipeline(code);
      const params = gpu.buffer('params', 256, { usage: BufferUsage.UNIFORM });
      const group = gpu.group(pipeline, [gpu.texture('t'), [gpu.buffer('out', 512), 256], params]);
      return gpu.compute('', { commands: [gpu.use(pipeline, group), gpu.dispatch(2)] });
    })[0];

  test('what is bound and what is accessed are kept apart', () => {
    const pass = dispatchOf(SIZED);
    expect(pass.uses).toEqual(['write storage out[256,512)', 'read uniform params[0,16)']);
    expect(pass.binds).toEqual(['sampled t[0,1)', 'uniform params[16,256)']);
    expect(pass).toMatchObject({ label: 'measure → out', generatedLabel: true, work: { invocations: 128 } });
  });

  test('a shader that cannot be analysed accesses all that is bound', () => {
    const pass = dispatchOf(`${SIZED} #include <more>`);
    expect(pass.uses).toEqual(['read sampled t[0,1)', 'readWrite storage out[256,512)', 'read uniform params[0,256)']);
    expect(pass.accesses[0].assumed).toMatch(/could not be analysed.*line 4/);
  });

  test('dynamic offsets go by binding number and add to the static offset', () => {
    const [pass] = passesOf((gpu) => {
      const buffer = { type: 'read-only-storage', hasDynamicOffset: true, minBindingSize: 0 };
      const layout = gpu.add('bindGroupLayout', {
        entries: [1, 0].map((binding) => ({ binding, visibility: 4, buffer })),
      });
      const pipeline = gpu.computePipeline(`@group(0) @binding(0) var<storage> a: f32;
        @group(0) @binding(1) var<storage> b: f32; @compute @workgroup_size(1) fn main() { let x = a + b; }`);
      const group = gpu.group(layout, [
        [gpu.buffer('a', 2048), 256, 4],
        [gpu.buffer('b', 2048), 0, 4],
      ]);
      const set = { op: 'setBindGroup', index: 0, group, offsets: [512, 1024] };
      return gpu.compute('a', { commands: [gpu.use(pipeline), set, gpu.dispatch()] });
    });
    expect(pass.uses).toEqual(['read storage-read a[768,772)', 'read storage-read b[1024,1028)']);
  });

  test('a bundle reads for its pass, inherits no bindings and leaves none', () => {
    const capture = buildCapture((gpu) => {
      const pipeline = gpu.renderPipeline(`@group(0) @binding(0) var<uniform> tint: vec4f;
        @fragment fn fs() -> @location(0) vec4f { return tint; }`);
      const [outer, inner] = ['outer', 'inner'].map((label) => gpu.group(pipeline, [gpu.buffer(label, 16)]));
      const bundle = gpu.add('bundle', { commands: [...gpu.use(pipeline, inner), gpu.draw()] });
      const scissor = { op: 'setScissorRect', x: 0, y: 0, width: 1, height: 1 };
      const commands = [scissor, gpu.use(pipeline, outer), { op: 'executeBundles', seq: 99, bundles: [bundle] }];
      return () => gpu.submit(gpu.render('a', { clear: [gpu.texture('c')], commands }));
    });
    const graph = reconstruct(capture);
    const [pass] = graph.passes;
    expect(spell(graph, pass.accesses).slice(1)).toEqual(['read uniform inner[0,16)']);
    expect(spell(graph, pass.boundOnly)).toEqual(['uniform outer[0,16)']);
    expect(callsOf(capture, pass)).toMatchObject([{ index: 3, seq: 99, state: { scissor: { width: 1 } } }]);
  });

  test('draws read their vertices, indices and arguments', () => {
    const [pass] = passesOf((gpu) => {
      const layout = (stepMode) => ({ arrayStride: 16, stepMode, attributes: [] });
      const pipeline = gpu.renderPipeline('', { buffers: [layout('vertex'), layout('instance')] });
      const range = (label) => ({ buffer: gpu.buffer(label), offset: 0, size: 256 });
      const commands = [
        gpu.use(pipeline),
        ['vertices', 'instances', 'unused'].map((label, slot) => ({ op: 'setVertexBuffer', slot, ...range(label) })),
        { op: 'setIndexBuffer', format: 'uint16', ...range('indices') },
        { op: 'drawIndexed', seq: 0, indexCount: 6, firstIndex: 3, instanceCount: 2, firstInstance: 1, baseVertex: 0 },
      ];
      return gpu.render('a', { clear: [gpu.texture('c')], commands });
    });
    expect(pass.uses.slice(1)).toEqual([
      'read vertex vertices[0,256)',
      'read vertex instances[16,48)',
      'read index indices[6,18)',
    ]);
    expect(pass.work).toEqual({ draws: 1, vertices: 12, invocations: 0, pixels: 16 });
  });

  test('each dispatch is a node with the label and a share of the timestamps of its pass', () => {
    const passes = passesOf((gpu) => {
      const querySet = gpu.add('querySet', { label: 'clock', queryType: 'timestamp', count: 2 });
      const indirect = { op: 'dispatchWorkgroupsIndirect', seq: 0, buffer: gpu.buffer('args'), offset: 16 };
      return gpu.compute('cull', {
        timestampWrites: { querySet, beginningOfPassWriteIndex: 0, endOfPassWriteIndex: 1 },
        commands: [gpu.use(gpu.computePipeline('@compute @workgroup_size(1) fn main() {}')), gpu.dispatch(), indirect],
      });
    });
    expect(passes).toMatchObject([
      { label: 'cull', computePass: 0, uses: ['overwrite query clock[0,1)'] },
      { label: 'cull', computePass: 0, uses: ['overwrite query clock[1,2)', 'read indirect args[16,28)'] },
    ]);
  });
});

test.each([
  ['padded rows', 'rgba8unorm', [4, 4, 1], 'write copy-destination out[0,784)'],
  ['tight rows', 'rgba8unorm', [64, 4, 1], 'overwrite copy-destination out[0,1024)'],
  ['blocks', 'bc1-rgba-unorm', [8, 8, 1], 'write copy-destination out[0,272)'],
])('a copy to a buffer with %s', (_, format, size, expected) => {
  const [pass] = passesOf((gpu) => ({
    op: 'copyTextureToBuffer',
    source: gpu.texels(gpu.texture('t', { size, format })),
    destination: { buffer: gpu.buffer('out', 4096), offset: 0, bytesPerRow: 256 },
    size,
  }));
  expect(pass).toMatchObject({ label: 'Copy t → out', uses: ['read copy-source t[0,1)', expected] });
});

describe('roots and transients', () => {
  const scene = (gpu) => {
    const [color, debug, bake] = ['color', 'debug', 'bake'].map((label) => gpu.texture(label));
    const history = [gpu.texture('ping'), gpu.texture('pong')];
    const unread = gpu.buffer('unread');
    return (frame) =>
      gpu.show(
        frame === 1 && gpu.render('bake', { clear: [bake] }),
        gpu.render('scene', { clear: [color] }),
        gpu.render('debug', { clear: [debug], read: [color] }),
        gpu.compute('statistics', { read: [color], write: [unread] }),
        (canvas) => gpu.render('show', { clear: [canvas], read: [color, history[frame % 2]] }),
        gpu.render('history', { clear: [history[1 - (frame % 2)]], read: [color] }),
      );
  };

  test('history and bakes live, and work that recurs unread dies', () => {
    const graph = graphOf(scene);
    expect(culled(graph)).toEqual(['debug 0', 'statistics 0', 'debug 1', 'statistics 1']);
    expect(spell(graph, graph.roots)).toEqual([
      'canvas canvas[0,1)',
      'canvas canvas[0,1)',
      'carried ping[0,1)',
      'untouched bake[0,1)',
    ]);
    expect(graph.resources.filter((r) => r.transient).map((r) => r.label)).toEqual(['color', 'debug', 'unread']);
  });

  test('a dead chain of storage writes dies whole, and a simulation that feeds itself lives', () => {
    const graph = graphOf((gpu) => {
      const [first, second, third, ...state] = ['1', '2', '3', 'ping', 'pong'].map((label) => gpu.buffer(label));
      return (frame) =>
        gpu.submit(
          gpu.compute('step', { read: [state[frame % 2]], write: [state[1 - (frame % 2)]] }),
          gpu.compute('a', { read: [state[0]], write: [first] }),
          gpu.compute('b', { read: [first], write: [second] }),
          gpu.compute('c', { read: [second], write: [third] }),
        );
    });
    expect(culled(graph)).toEqual(['a 0', 'b 0', 'c 0', 'a 1', 'b 1', 'c 1']);
  });

  test('with no watch, every last write is kept', () => {
    expect(culled(graphOf(scene, { watch: 0 }))).toEqual(['debug 0']);
  });

  test('with a gap, nothing is culled or shared', () => {
    const graph = graphOf(scene, { gaps: [{ kind: 'unknown-method', reason: 'multiDrawIndirect is not known.' }] });
    expect(culled(graph)).toEqual([]);
    expect(graph.resources.some((resource) => resource.transient)).toBe(false);
  });

  test('a destroyed or discarded last write is no root, and one tile of an atlas is', () => {
    const graph = graphOf((gpu) => {
      const [gone, depth, atlas, tile] = ['gone', 'depth', 'atlas', 'tile'].map((label) => gpu.texture(label));
      return (frame) => [
        frame === 0 && gpu.submit(gpu.render('a', { clear: [gone, depth], discard: [depth] })),
        frame === 3 && gpu.destroy(gone),
        gpu.submit(
          gpu.copy(tile, atlas, { size: [1, 1, 1], destination: gpu.texels(atlas, { origin: [frame, 0, 0] }) }),
        ),
      ];
    });
    expect(spell(graph, graph.roots)).toEqual(['untouched atlas[0,1)']);
  });

  test('a write to a readback buffer lives, mapped or not', () => {
    const graph = graphOf((gpu) => {
      const [result, out] = [
        gpu.buffer('result'),
        gpu.buffer('out', 256, { usage: BufferUsage.MAP_READ | BufferUsage.COPY_DST }),
      ];
      return (frame) => [
        gpu.submit(gpu.compute('sum', { write: [result] }), gpu.copy(result, out)),
        frame === 1 && gpu.readback(out),
      ];
    });
    expect(graph.roots.filter(({ kind }) => kind === 'readback')).toMatchObject([
      { kind: 'readback', position: 2 },
      { kind: 'readback', position: 4, op: 1 },
    ]);
    expect(culled(graph)).toEqual([]);
  });

  test('a rejected submit touches nothing, in the window or the watch', () => {
    const graph = graphOf((gpu) => {
      const target = gpu.texture('target');
      return (frame) => ({
        ...gpu.submit(gpu.render('a', { clear: [target] })),
        ...(frame > 0 && { rejected: 'Destroyed.' }),
      });
    });
    expect(graph.passes[1]).toMatchObject({ rejected: 'Destroyed.', accesses: [], submit: 1 });
    expect(spell(graph, graph.roots)).toEqual(['untouched target[0,1)']);
  });

  test('a storage target is transient only once its writes are proven full', () => {
    const capture = buildCapture((gpu) => {
      const ao = gpu.texture('ao');
      return () =>
        gpu.show(gpu.compute('ssao', { write: [ao] }), (canvas) => gpu.render('show', { clear: [canvas], read: [ao] }));
    });
    const ao = (...passes) =>
      named(reconstruct(capture, { fullWrites: passes.map((pass) => ({ pass, resource: 0 })) }).resources, 'ao');
    expect([ao(), ao(0), ao(0, 2)].map(({ transient }) => transient)).toEqual([false, false, true]);
  });

  test('a pass that uses a missing object is kept', () => {
    const [pass] = passesOf((gpu) => gpu.compute('a', { commands: [gpu.use(999), gpu.dispatch()] }));
    expect(pass.keep).toMatch(/lacks/);
  });
});

test('unlabelled things are named from groups, shaders and shapes, each once', () => {
  const graph = graphOf(
    (gpu) => {
      const [first, second] = [gpu.texture(''), gpu.texture('')];
      return () =>
        gpu.show(
          gpu.render('<b>own</b>', { clear: [gpu.texture('')], draws: 0 }),
          [first, second].map((target) => gpu.render('', { clear: [target], draws: 0 })),
          { op: 'pushDebugGroup', label: 'Post' },
          (canvas) => [1, 2].map(() => gpu.render('', { clear: [canvas] })),
          { op: 'popDebugGroup' },
        );
    },
    { frames: 1 },
  );
  expect(graph.passes.map(({ label }) => label)).toEqual([
    '<b>own</b>',
    'Clear → 4×4 rgba8unorm',
    'Clear → 4×4 rgba8unorm #2',
    'Post → canvas',
    'Post → canvas #2',
  ]);
  expect(graph.resources[0].label).toBe('<b>own</b> color');
});

test('a large capture is valid, and all of its chain is live', () => {
  const capture = largeCapture();
  const graph = reconstruct(parseCapture(capture));
  expect(graph.passes).toHaveLength(1001);
  expect(graph.passes.reduce((sum, pass) => sum + (pass.work?.draws ?? 0), 0)).toBe(6000);
  expect(graph.passes.at(-1).submit).toBe(59);
  expect(culled(graph)).toEqual([]);
});
