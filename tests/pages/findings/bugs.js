/**
 * Small pages, by rule. `page(kit)` sets up and gives the function that draws one frame. `fires` says what the
 * finding must hold. A case without it must get no finding of its rule.
 */

import { SIDE, WRITABLE } from './kit.js';

const RED = [1, 0, 0, 1];
const GREEN = [0, 1, 0, 1];

export const BUGS = {
  'overtaken-write': {
    'a uniform is written again before the submit': {
      fires: { severity: 'error', passes: ['first'], resources: ['tint'], intended: 'different' },
      page:
        (k, tint = k.buffer('tint'), image = k.texture('image')) =>
        () => {
          k.write(tint, RED);
          k.pass('first', image, { uniform: tint });
          k.write(tint, [1, 1, 1, 1]);
          k.show(image, { uniform: tint });
        },
    },
    'the write comes between two draws of one pass': {
      fires: { severity: 'error', passes: ['sprites'], resources: ['tint'], intended: 'different' },
      page:
        (k, tint = k.buffer('tint')) =>
        () => {
          k.write(tint, RED);
          k.pass('sprites', k.canvas(), {}, [
            { uniform: tint },
            () => k.write(tint, GREEN),
            { uniform: tint, shape: 'small' },
          ]);
        },
    },
    'the write comes between two dispatches': {
      fires: { severity: 'error', passes: ['add'], resources: ['step'], intended: 'different' },
      page:
        (k, step = k.buffer('step'), sum = k.buffer('sum')) =>
        () => {
          for (const amount of [0.01, 0.2]) {
            k.write(step, [amount, 0, 0, 1]);
            k.dispatch('add', ['var<uniform> step: vec4f', `${WRITABLE} sum: vec4f`], 'sum += step;', [step, sum]);
          }
          k.show(null, { uniform: sum });
        },
    },
    'a texture is written again before the submit': {
      fires: { severity: 'warning', passes: ['first'], resources: ['glyphs'], intended: 'different' },
      page:
        (k, glyphs = k.texture('glyphs')) =>
        () => {
          const fill = (byte) =>
            k.device.queue.writeTexture(
              { texture: glyphs },
              new Uint8Array(SIDE * SIDE * 4).fill(byte),
              { bytesPerRow: SIDE * 4 },
              [SIDE, SIDE],
            );
          fill(40);
          k.pass('first', k.canvas(), { source: glyphs });
          fill(200);
          k.show(glyphs, { ops: 'load store', shape: 'small' });
        },
    },
    'the ranges are disjoint': {
      page:
        (k, tints = k.buffer('tints', 512), slots = [0, 256].map((offset) => ({ buffer: tints, offset, size: 16 }))) =>
        () => {
          k.write(tints, RED);
          k.pass('sprites', k.canvas(), {}, [
            { uniform: slots[0] },
            () => k.write(tints, GREEN, 256),
            { uniform: slots[1], shape: 'small' },
          ]);
        },
    },
    'the bytes are equal': {
      page:
        (k, tint = k.buffer('tint')) =>
        () => {
          k.write(tint, RED);
          k.show(null, { uniform: tint });
          k.write(tint, GREEN);
          k.write(tint, RED);
        },
    },
    'it is one late fill': {
      page:
        (k, tint = k.buffer('tint')) =>
        (frame) => {
          k.show(null, { uniform: tint });
          k.write(tint, [frame / 8, 0, 0, 1]);
        },
    },
    'a late fill replaces what the setup wrote': {
      page(k, tint = k.buffer('tint')) {
        k.write(tint, RED);
        return () => {
          k.show(null, { uniform: tint });
          k.write(tint, GREEN);
        };
      },
    },
    'a submit comes between the writes': {
      page:
        (k, tint = k.buffer('tint'), image = k.texture('image')) =>
        () => {
          k.write(tint, RED);
          k.pass('first', image, { uniform: tint });
          k.submit();
          k.show(image, { uniform: tint });
          k.write(tint, GREEN);
        },
    },
    'an array only grows': {
      page:
        (k, list = k.buffer('list', 32), sum = k.buffer('sum')) =>
        () => {
          for (const [index, values] of [
            [...RED, 0, 0, 0, 0],
            [...RED, ...GREEN],
          ].entries()) {
            k.write(list, values);
            k.dispatch('add', ['var<storage> list: array<vec4f>', `${WRITABLE} sum: vec4f`], `sum += list[${index}];`, [
              list,
              sum,
            ]);
          }
          k.show(null, { uniform: sum });
        },
    },
  },

  'read-after-discard': {
    'a discarded colour is sampled': {
      fires: { severity: 'error', passes: ['scene', 'show'], resources: ['image'], intended: 'different' },
      page:
        (k, image = k.texture('image')) =>
        () => {
          k.pass('scene', image, { ops: 'clear discard' });
          k.show(image);
        },
    },
    'a discarded depth is loaded and tested': {
      fires: { severity: 'error', passes: ['opaque', 'decals'], resources: ['depth'], intended: 'different' },
      page:
        (k, depth = k.depth('depth')) =>
        () => {
          k.pass('opaque', k.canvas(), { depth, depthOps: 'clear discard' });
          k.pass('decals', k.canvas(), {
            ops: 'load store',
            depth,
            depthOps: 'load discard',
            colour: 'vec4f(1)',
            z: 0.2,
          });
        },
    },
    'a discarded colour is copied in the next frame': {
      fires: { severity: 'error', passes: ['scene'], resources: ['image'], intended: 'different' },
      page:
        (k, image = k.texture('image'), history = k.texture('history')) =>
        () => {
          k.encoder().copyTextureToTexture({ texture: image }, { texture: history }, [SIDE, SIDE]);
          k.pass('scene', image, { ops: 'clear discard' });
          k.show(history);
        },
    },
    'a discarded colour is loaded and painted over': {
      fires: { severity: 'warning', message: /no harm/, intended: 'different' },
      page:
        (k, samples = k.msaa('samples')) =>
        () =>
          k.pass('scene', samples, { ops: 'load discard', resolve: k.canvas() }),
    },
    'only the other aspect is read': {
      page:
        (
          k,
          depth = k.depth('depth', 'depth24plus-stencil8'),
          image = k.texture('image'),
          view = depth.createView({ aspect: 'depth-only' }),
        ) =>
        () => {
          k.pass('scene', image, { depth, stencilOps: 'clear discard' });
          k.show(depth, { sourceView: view });
        },
    },
    'a stencil that no draw uses is loaded and discarded': {
      page:
        (k, depth = k.depth('depth', 'depth24plus-stencil8')) =>
        () =>
          k.show(null, { depth, stencilOps: 'load discard' }),
    },
  },

  'never-written': {
    'a texture that nothing wrote is sampled': {
      fires: { severity: 'warning', passes: ['show'], resources: ['albedo'], message: /nothing has ever written/ },
      page:
        (k, albedo = k.texture('albedo')) =>
        () =>
          k.show(albedo),
    },
    'a blank texture from before the capture is sampled': {
      late: true,
      fires: { severity: 'warning', resources: ['albedo'], message: /holds only zeros/ },
      page:
        (k, albedo = k.texture('albedo')) =>
        () =>
          k.show(albedo),
    },
    'a new canvas texture is loaded': {
      fires: { severity: 'warning', passes: ['show'], proof: 'identical' },
      page: (k) => () => k.show(null, { ops: 'load store', shape: 'small' }),
    },
    'it is a tiny placeholder': {
      page:
        (k, blank = k.texture('blank', { size: [1, 1] })) =>
        () =>
          k.show(blank),
    },
    'it was written before the capture': {
      late: true,
      page(k, albedo = k.texture('albedo')) {
        k.paint(albedo);
        return () => k.show(albedo);
      },
    },
    'it is a history that starts blank': {
      page:
        (k, history = k.texture('history')) =>
        () => {
          k.show(history);
          k.pass('keep', history);
        },
    },
  },

  'missing-clear': {
    'depth is written and never cleared': {
      fires: { severity: 'warning', passes: ['show'], resources: ['depth'], intended: 'different' },
      page:
        (k, depth = k.depth('depth')) =>
        () =>
          k.show(null, { depth, depthOps: 'load store' }),
    },
    'colour accumulates': {
      page:
        (k, sum = k.texture('sum')) =>
        () => {
          k.pass('accumulate', sum, { ops: 'load store', blend: true });
          k.show(sum);
        },
    },
    'the depth is only read': {
      page:
        (k, depth = k.depth('depth')) =>
        () =>
          k.show(null, { depth, depthOps: 'load store', test: { depthWriteEnabled: false } }),
    },
    'a draw resets the depth': {
      page:
        (k, depth = k.depth('atlas')) =>
        () =>
          k.pass('shadows', k.canvas(), { depth, depthOps: 'load store' }, [
            { z: 1, test: { depthCompare: 'always' } },
            { shape: 'small' },
          ]),
    },
    'only the watch sees the clear': {
      page:
        (k, depth = k.depth('depth')) =>
        (frame) =>
          k.show(null, { depth, depthOps: frame === 3 ? 'clear store' : 'load store' }),
    },
  },
};
