/** As bugs.js, for waste in the page's own calls. */

import { B, QUAD } from './kit.js';

const HOLDS = { proof: 'identical' };

/** Draws `count` tinted triangles, each in a pass and a submit of its own. */
export function submitEach(k, count, tintOf, frame) {
  for (let index = 0; index < count; index++) {
    k.write(tintOf(index), [index / 16, frame / 16, 0.1, 0.1]);
    k.pass(`layer ${index}`, k.canvas(), {
      ops: index > 0 ? 'load store' : 'clear store',
      uniform: tintOf(index),
      blend: true,
    });
    k.submit();
  }
}

export const CALLS = {
  'unchanged-upload': {
    'the same 16 KiB go up in each frame': {
      fires: { ...HOLDS, resources: ['table'], saves: ['traffic'], frames: 2 },
      page:
        (k, table = k.buffer('table', 16384)) =>
        () => {
          k.write(table, new Float32Array(4096).fill(0.5));
          k.show(null, { uniform: table });
        },
    },
    'the bytes change': {
      page:
        (k, table = k.buffer('table', 16384)) =>
        (frame) => {
          k.write(table, new Float32Array(4096).fill(0.5).fill(frame, 4095));
          k.show(null, { uniform: table });
        },
    },
    'the GPU wrote there in between': {
      page:
        (k, table = k.buffer('table', 16384)) =>
        () => {
          k.write(table, new Float32Array(4096).fill(0.5));
          k.dispatch('halve', ['var<storage, read_write> tint: vec4f'], 'tint /= 2;', [table]);
          k.show(null, { uniform: table });
        },
    },
    'the uploads stop after the window': {
      page:
        (k, table = k.buffer('table', 16384)) =>
        (frame) => {
          if (frame < 2) k.write(table, new Float32Array(4096).fill(0.5));
          k.show(null, { uniform: table });
        },
    },
    'it is small': {
      page:
        (k, tint = k.buffer('tint')) =>
        () => {
          k.write(tint, [1, 1, 0, 1]);
          k.show(null, { uniform: tint });
        },
    },
  },

  'per-frame-creation': {
    'a texture is made and destroyed in each frame': {
      fires: { ...HOLDS, resources: ['image'], message: /1 texture/, saves: ['memory'] },
      page: (k) => () => {
        const image = k.texture('image');
        k.pass('scene', image);
        k.show(image);
        k.submit();
        image.destroy();
      },
    },
    'a buffer is made and let go in each frame': {
      fires: { ...HOLDS, resources: ['tint'], message: /1 buffer/ },
      page: (k) => (frame) => k.show(null, { uniform: k.filled('tint', [frame / 8, 1, 0, 1]) }),
    },
    'a pipeline is made in each frame': {
      fires: { ...HOLDS, severity: 'warning', message: /1 render pipeline/ },
      page:
        (
          k,
          module = k.device.createShaderModule({
            code: `${QUAD} @fragment fn paint() -> @location(0) vec4f { return vec4f(1); }`,
          }),
        ) =>
        () => {
          const pipeline = k.device.createRenderPipeline({
            layout: 'auto',
            vertex: { module },
            fragment: { module, targets: [{ format: 'rgba8unorm' }] },
          });
          k.pass('fill', k.canvas(), {}, [(pass) => pass.setPipeline(pipeline), (pass) => pass.draw(3)]);
        },
    },
    'a bind group is made in each frame': {
      fires: { ...HOLDS, message: /1 bind group/ },
      page(k, tint = k.filled('tint', [1, 1, 0, 1])) {
        const layout = k.device.createBindGroupLayout({ entries: [{ binding: 0, visibility: 2, buffer: {} }] });
        return () => {
          const group = k.device.createBindGroup({ layout, entries: [{ binding: 0, resource: tint }] });
          k.pass('show', k.canvas(), {}, [(pass) => pass.setBindGroup(1, group), {}]);
        };
      },
    },
    'they are views of the canvas': {
      page: (k) => () => k.pass('show', k.canvas(), { view: k.canvas().createView() }),
    },
    'they hold a video frame': {
      page(k, still = new OffscreenCanvas(4, 4)) {
        still.getContext('2d').fillRect(0, 0, 2, 2);
        const layout = k.device.createBindGroupLayout({
          entries: [{ binding: 0, visibility: 2, externalTexture: {} }],
        });
        return (timestamp) => {
          const source = new VideoFrame(still, { timestamp });
          const group = k.device.createBindGroup({
            layout,
            entries: [{ binding: 0, resource: k.device.importExternalTexture({ source }) }],
          });
          k.pass('show', k.canvas(), {}, [(pass) => pass.setBindGroup(1, group), {}]);
          k.submit();
          source.close();
        };
      },
    },
    'it is warm-up': {
      page:
        (k, ring = []) =>
        (frame) =>
          k.show(null, { uniform: (ring[frame % 3] ??= k.filled('tint', [1, 1, 0, 1])) }),
    },
    'they are tiles that stream in and stay': {
      page:
        (k, tiles = []) =>
        () => {
          tiles.push(k.filled('tile', [0.1, 0.1, 0, 1]));
          k.pass(
            'map',
            k.canvas(),
            {},
            tiles.map((uniform) => ({ uniform, blend: true })),
          );
        },
    },
  },

  'excess-submits': {
    'each of eight passes has its own submit and its own buffer': {
      fires: { ...HOLDS, message: /8 submits where 1 would do/ },
      page:
        (k, tints = Array.from({ length: 8 }, () => k.buffer('tint'))) =>
        (frame) =>
          submitEach(k, 8, (index) => tints[index], frame),
    },
    'to join them would overtake a write': {
      page:
        (k, tint = k.buffer('tint')) =>
        (frame) =>
          submitEach(k, 8, () => tint, frame),
    },
    'a map follows each': {
      page:
        (k, result = k.buffer('result'), readback = k.buffer('readback', 16, B.MAP_READ | B.COPY_DST)) =>
        async () => {
          for (let index = 0; index < 6; index++) {
            k.encoder().copyBufferToBuffer(result, readback);
            k.submit();
            await readback.mapAsync(GPUMapMode.READ);
            readback.getMappedRange();
            readback.unmap();
          }
        },
    },
    'a destroy follows each': {
      page: (k) => (frame) => {
        let last;
        for (let index = 0; index < 6; index++) {
          last = k.filled('tint', [frame / 8, 0, 0, 1]);
          k.show(null, { uniform: last });
          k.submit();
          last.destroy();
        }
      },
    },
  },
};
