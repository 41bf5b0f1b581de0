/** As bugs.js, for faults that the browser or a scan of the textures confirms. */

import { B, SIDE, T, WRITABLE } from './kit.js';

export const ERRORS = {
  'stale-resource': {
    'a bind group holds a destroyed texture': {
      fires: {
        severity: 'error',
        passes: ['show'],
        resources: ['old'],
        message: /destroyed.*bind group "material"/,
        mention: /"old" is destroyed/,
      },
      page:
        (k, old = k.texture('old')) =>
        (frame) => {
          if (frame === 1) old.destroy();
          k.show(old, { group: 'material' });
        },
    },
    'a bundle holds a buffer that was destroyed before the capture': {
      late: true,
      fires: {
        severity: 'error',
        resources: ['mesh'],
        message: /destroyed.*bundle "scenery"/,
        mention: /"mesh" is destroyed/,
      },
      page(k, mesh = k.buffer('mesh', 16, B.VERTEX)) {
        const encoder = k.device.createRenderBundleEncoder({ colorFormats: ['rgba8unorm'] });
        encoder.setVertexBuffer(0, mesh);
        const bundle = encoder.finish({ label: 'scenery' });
        mesh.destroy();
        return () => k.pass('show', k.canvas(), {}, [(pass) => pass.executeBundles([bundle])]);
      },
    },
    'a view of an old canvas texture is drawn to': {
      fires: { severity: 'error', passes: ['show'], message: /expired.*view "first frame"/ },
      page:
        (k, first = k.canvas(), view = first.createView({ label: 'first frame' })) =>
        (frame) => {
          // To set the size expires the texture, as to present it does.
          if (frame === 1) k.expireCanvas();
          k.pass('show', first, { view });
        },
    },
    'a copy goes to a mapped buffer': {
      fires: { severity: 'error', resources: ['readback'], message: /mapped/ },
      page:
        (k, result = k.buffer('result'), readback = k.buffer('readback', 16, B.MAP_READ | B.COPY_DST)) =>
        async (frame) => {
          if (frame === 1) await readback.mapAsync(GPUMapMode.READ);
          k.encoder().copyBufferToBuffer(result, readback);
        },
    },
    'a submit is rejected for another reason, on a canvas texture that still stands': {
      page: (k) => (frame) => k.pass('show', k.canvas(), {}, frame > 0 ? [(pass) => pass.draw(3)] : [{}]),
    },
    'the destroy follows the submit': {
      page: (k) => () => {
        const image = k.texture('image');
        k.pass('scene', image);
        k.show(image);
        k.submit();
        image.destroy();
      },
    },
  },

  'usage-conflict': {
    'a texture is sampled while attached': {
      fires: {
        severity: 'error',
        passes: ['blur'],
        resources: ['image'],
        message: /colour attachment and as a sampled/,
      },
      page:
        (k, image = k.texture('image')) =>
        () => {
          k.pass('scene', image);
          k.pass('blur', image, { source: image });
          k.show(image);
        },
    },
    'writable bindings overlap': {
      fires: { severity: 'error', passes: ['swap'], resources: ['data'], message: /twice as writable/ },
      page:
        (k, data = k.buffer('data')) =>
        () =>
          k.dispatch('swap', [`${WRITABLE} a: f32`, `${WRITABLE} b: f32`], 'a = b;', [data, data]),
    },
    'a buffer is both read-only and writable': {
      fires: { severity: 'error', passes: ['scale'], resources: ['data'] },
      page:
        (k, data = k.buffer('data')) =>
        () =>
          k.dispatch('scale', ['var<storage> a: f32', `${WRITABLE} b: f32`], 'b = a;', [data, data]),
    },
    // A pass that is invalid for another reason puts these in a rejected submit, where the rule looks.
    'it reads another mip': {
      page:
        (
          k,
          chain = k.texture('chain', { mipLevelCount: 2 }),
          [top, half] = [0, 1].map((baseMipLevel) => chain.createView({ baseMipLevel, mipLevelCount: 1 })),
        ) =>
        () => {
          k.pass('shrink', chain, { view: half, source: chain, sourceView: top });
          k.pass('broken', k.canvas(), {}, [(pass) => pass.draw(3)]);
        },
    },
    'it reads another layer': {
      page:
        (
          k,
          stack = k.texture('stack', { size: [SIDE, SIDE, 2] }),
          [a, b] = [0, 1].map((baseArrayLayer) => stack.createView({ baseArrayLayer, dimension: '2d' })),
        ) =>
        () => {
          k.pass('copy layer', stack, { view: a, source: stack, sourceView: b });
          k.pass('broken', k.canvas(), {}, [(pass) => pass.draw(3)]);
        },
    },
    'the depth is read-only': {
      page:
        (k, depth = k.depth('depth')) =>
        () => {
          k.show(depth, { depth, depthOps: 'read' });
          k.pass('broken', k.canvas(), {}, [(pass) => pass.draw(3)]);
        },
    },
  },

  'validation-error': {
    'a draw has no pipeline': {
      fires: { severity: 'error', passes: ['broken'], onlyPasses: true, message: /pipeline/i },
      page:
        (k, image = k.texture('image')) =>
        () => {
          k.pass('scene', image);
          k.pass('broken', image, {}, [(pass) => pass.draw(3)]);
          k.show(image);
        },
    },
    'a texture cannot be created': {
      fires: { severity: 'error', message: /mip/i },
      page: (k) => () => {
        k.texture('too deep', { mipLevelCount: 12, usage: T.TEXTURE_BINDING });
        k.show();
      },
    },
    'another rule explains the error': {
      page:
        (k, image = k.texture('image')) =>
        () =>
          k.pass('blur', image, { source: image }),
    },
  },

  'non-finite': {
    'a shader takes the root of a negative number': {
      fires: { severity: 'error', passes: ['lighting'], onlyPasses: true, resources: ['lit'], message: /NaN/ },
      page:
        (k, lit = k.texture('lit', { format: 'rgba16float' }), soft = k.texture('soft', { format: 'rgba16float' })) =>
        () => {
          k.pass('lighting', lit, { colour: 'vec4f(sqrt(at.x - 4))' });
          k.pass('blur', soft, { source: lit });
          k.show(soft);
        },
    },
    'all values are finite': {
      page:
        (k, lit = k.texture('lit', { format: 'rgba16float' })) =>
        () => {
          k.pass('lighting', lit, { colour: 'vec4f(sqrt(at.x) * 1000)' });
          k.show(lit);
        },
    },
  },
};
