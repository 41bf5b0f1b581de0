/** As bugs.js, for waste on the GPU. */

import { submitEach } from './calls.js';
import { QUAD, SIDE } from './kit.js';

const HOLDS = { proof: 'identical' };
const OVERLAY = { ops: 'load store', shape: 'small', colour: 'vec4f(1)' };

/** Turns an image into a tint, on the compute stage. */
function meter(k, image, exposure) {
  const bindings = ['var image: texture_2d<f32>', 'var<storage, read_write> exposure: vec4f'];
  k.dispatch('meter', bindings, 'exposure = textureLoad(image, vec2u(9), 0);', [image, exposure]);
}

export const WASTE = {
  'dead-pass': {
    'its output reaches no root': {
      fires: {
        ...HOLDS,
        severity: 'warning',
        passes: ['debug'],
        resources: ['unseen'],
        saves: ['memory', 'traffic'],
        frames: 6,
      },
      page:
        (k, unseen = k.texture('unseen')) =>
        () => {
          k.pass('debug', unseen);
          k.show();
        },
    },
    'its output is overwritten': {
      fires: { ...HOLDS, passes: ['sky'], onlyPasses: true, message: /"scene" overwrites/ },
      page:
        (k, image = k.texture('image')) =>
        () => {
          k.pass('sky', image);
          k.pass('scene', image, { shape: 'small' });
          k.show(image);
        },
    },
    'a dispatch fills a buffer that nothing reads': {
      fires: { ...HOLDS, passes: ['meter'], onlyPasses: true },
      page:
        (k, image = k.texture('image'), exposure = k.buffer('exposure')) =>
        () => {
          k.pass('scene', image);
          meter(k, image, exposure);
          k.show(image);
        },
    },
    'it feeds a later frame': {
      page:
        (k, history = k.texture('history')) =>
        () => {
          k.show(history);
          k.pass('keep', history);
        },
    },
    'it only clears what a later pass loads': {
      page: (k) => () => {
        k.pass('clear', k.canvas(), {}, []);
        k.show(null, OVERLAY);
      },
    },
    'only a frame of the watch reads its output': {
      page:
        (k, picks = k.texture('picks')) =>
        (frame) => {
          k.pass(`[${frame}] picking`, picks);
          k.show(frame === 4 ? picks : null);
        },
    },
    'it is a bake that nothing has read yet': {
      page:
        (k, baked = k.texture('baked')) =>
        (frame) => {
          if (frame === 0) k.pass('bake', baked);
          k.show();
        },
    },
    'its reader was rejected': {
      page:
        (k, image = k.texture('image')) =>
        () => {
          k.pass('scene', image);
          k.submit();
          k.pass('show', k.canvas(), {}, [{ source: image }, (pass) => pass.setScissorRect(0, 0, 99, 99)]);
        },
    },
  },

  'needless-store': {
    'multisampled colour is stored after its resolve': {
      fires: {
        ...HOLDS,
        passes: ['scene'],
        resources: ['samples'],
        saves: ['traffic'],
        advice: /TRANSIENT_ATTACHMENT/,
      },
      page:
        (k, samples = k.msaa('samples')) =>
        () =>
          k.pass('scene', samples, { resolve: k.canvas(), shape: 'small' }),
    },
    'depth and stencil are stored': {
      fires: { ...HOLDS, resources: ['depth'], advice: /depthStoreOp and stencilStoreOp/ },
      page:
        (k, depth = k.depth('depth', 'depth24plus-stencil8')) =>
        () =>
          k.show(null, { depth, stencilOps: 'clear store' }),
    },
    'a later pass reads it': {
      page:
        (k, depth = k.depth('depth')) =>
        () => {
          k.pass('scene', k.canvas(), { depth });
          k.show(depth, OVERLAY);
        },
    },
    'a later frame reads it': {
      page:
        (k, depths = [k.depth('even'), k.depth('odd')]) =>
        (frame) =>
          k.show(depths[1 - (frame % 2)], { depth: depths[frame % 2] }),
    },
    'only a frame of the watch reads it': {
      page:
        (k, depth = k.depth('depth')) =>
        (frame) => {
          k.pass('scene', k.canvas(), { depth });
          if (frame === 4) k.show(depth, OVERLAY);
        },
    },
  },

  'needless-load': {
    'the first draw paints over it': {
      fires: { ...HOLDS, passes: ['scene'], resources: ['image'], saves: ['traffic'] },
      page:
        (k, image = k.texture('image')) =>
        () => {
          k.pass('scene', image, { ops: 'load store' });
          k.show(image);
        },
    },
    'no draw tests the depth': {
      fires: { ...HOLDS, passes: ['show'], resources: ['depth'], advice: /depthLoadOp/ },
      page:
        (k, depth = k.depth('depth')) =>
        () => {
          k.pass('scene', k.canvas(), { depth });
          k.show(null, { ...OVERLAY, depth, depthOps: 'load discard', test: { depthCompare: 'always' } });
        },
    },
    'the texture is new in each frame': {
      fires: { ...HOLDS, passes: ['scene'], message: /only zeros/ },
      page: (k) => () => {
        const image = k.texture('image');
        k.pass('scene', image, OVERLAY);
        k.show(image);
      },
    },
    ...Object.fromEntries(
      Object.entries({
        'the draw covers a part': [{ shape: 'small' }],
        'the draw blends': [{ blend: true }],
        'the shader discards': [{ prelude: 'if (at.x < 3) { discard; }' }],
        'a scissor is set': [(pass) => pass.setScissorRect(0, 0, 4, 4), {}],
      }).map(([name, draws]) => [
        name,
        {
          page:
            (k, image = k.texture('image')) =>
            () => {
              k.pass('scene', image, { ops: 'load store' }, draws);
              k.show(image);
            },
        },
      ]),
    ),
  },

  'needless-resolve': {
    'a later resolve replaces it': {
      fires: { ...HOLDS, passes: ['opaque', 'glass'], saves: ['traffic'] },
      page:
        (k, samples = k.msaa('samples')) =>
        () => {
          k.pass('opaque', samples, { resolve: k.canvas() });
          k.pass('glass', samples, { ...OVERLAY, resolve: k.canvas() });
        },
    },
    'something between reads it': {
      page:
        (k, samples = k.msaa('samples'), image = k.texture('image'), behind = k.texture('behind')) =>
        () => {
          k.pass('opaque', samples, { resolve: image });
          k.encoder().copyTextureToTexture({ texture: image }, { texture: behind }, [SIDE, SIDE]);
          k.pass('glass', samples, { ...OVERLAY, resolve: image, source: behind });
          k.show(image);
        },
    },
  },

  'mergeable-passes': {
    'three passes draw on in the same attachments': {
      fires: { ...HOLDS, passes: ['opaque', 'glass', 'UI'], saves: ['traffic'] },
      page:
        (k, depth = k.depth('depth')) =>
        () => {
          k.pass('opaque', k.canvas(), { depth }, [{}, (pass) => pass.setScissorRect(0, 0, 2, 2)]);
          k.pass('glass', k.canvas(), { ...OVERLAY, depth, depthOps: 'load store', z: 0.4 });
          k.submit();
          k.pass('UI', k.canvas(), { ...OVERLAY, depth, depthOps: 'load discard', z: 0.3, blend: true });
        },
    },
    'the second reads what the first wrote': {
      page:
        (k, samples = k.msaa('samples'), image = k.texture('image')) =>
        () => {
          k.pass('opaque', samples, { resolve: image });
          k.pass('glass', samples, { ...OVERLAY, resolve: k.canvas(), source: image });
        },
    },
    'a write between them would overtake the first': {
      page:
        (k, tint = k.buffer('tint')) =>
        (frame) =>
          submitEach(k, 2, () => tint, frame),
    },
  },

  'poolable-targets': {
    'the first and third of a chain never meet': {
      fires: { ...HOLDS, resources: ['a', 'c'], onlyResources: true, saves: ['memory'] },
      page:
        (k, [a, b, c] = [...'abc'].map((name) => k.texture(name))) =>
        () => {
          k.pass('scene', a);
          k.pass('across', b, { source: a });
          k.pass('down', c, { source: b });
          k.show(c);
        },
    },
    'one carries history': {
      page:
        (k, [a, b, c] = [...'abc'].map((name) => k.texture(name))) =>
        () => {
          k.pass('scene', a);
          k.pass('across', b, { source: a });
          k.pass('trail', c, { source: b, ops: 'load store', blend: true });
          k.show(c);
        },
    },
    'their formats differ': {
      page:
        (k, a = k.texture('a'), b = k.texture('b'), c = k.texture('c', { format: 'rgba16float' })) =>
        () => {
          k.pass('scene', a);
          k.pass('across', b, { source: a });
          k.pass('down', c, { source: b });
          k.show(c);
        },
    },
  },

  'fullscreen-msaa': {
    'one triangle covers the screen': {
      fires: { ...HOLDS, passes: ['tonemap'], resources: ['samples'], saves: ['memory', 'traffic'] },
      page:
        (
          k,
          image = k.texture('image'),
          samples = k.msaa('samples'),
          depth = k.texture('depth', { format: 'depth24plus', sampleCount: 4 }),
        ) =>
        () => {
          k.pass('scene', image, { shape: 'small' });
          k.pass('tonemap', samples, { source: image, resolve: k.canvas(), depth });
        },
    },
    'one quad covers the screen': {
      fires: { ...HOLDS, passes: ['fill'] },
      page:
        (k, samples = k.msaa('samples')) =>
        () =>
          k.pass('fill', samples, {
            resolve: k.canvas(),
            vertices: 6,
            code: `${QUAD} @fragment fn paint() -> @location(0) vec4f { return vec4f(1); }`,
          }),
    },
    'the replay shows a difference along the diagonal': {
      fires: { passes: ['fill'], proof: 'different' },
      page:
        (k, samples = k.msaa('samples')) =>
        () =>
          k.pass('fill', samples, {
            resolve: k.canvas(),
            vertices: 6,
            code: `${QUAD} @fragment fn paint(@builtin(front_facing) front: bool) -> @location(0) vec4f { return vec4f(f32(front)); }`,
          }),
    },
    'the triangle has edges': {
      page:
        (k, samples = k.msaa('samples')) =>
        () =>
          k.pass('scene', samples, { resolve: k.canvas(), shape: 'small' }),
    },
    'the shader runs for each sample': {
      page:
        (k, samples = k.msaa('samples')) =>
        () =>
          k.pass('fill', samples, {
            resolve: k.canvas(),
            vertices: 6,
            code: `${QUAD} @fragment fn paint(@builtin(sample_index) index: u32) -> @location(0) vec4f { return vec4f(f32(index) / 3); }`,
          }),
    },
  },

  'tiler-bubble': {
    'a dispatch stands between two render passes': {
      fires: { severity: 'advice', passes: ['scene', 'meter', 'show'] },
      page:
        (k, image = k.texture('image'), exposure = k.buffer('exposure')) =>
        () => {
          k.pass('scene', image);
          meter(k, image, exposure);
          k.show(image, { uniform: exposure });
        },
    },
    'other raster work can fill the gap': {
      page:
        (k, image = k.texture('image'), shadows = k.texture('shadows'), exposure = k.buffer('exposure')) =>
        () => {
          k.pass('scene', image);
          meter(k, image, exposure);
          k.pass('shadows', shadows);
          k.show(shadows, { uniform: exposure });
        },
    },
  },
};
