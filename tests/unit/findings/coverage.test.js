import { expect, test } from 'vitest';
import { findAll } from '../../../core/findings/find.ts';
import { reconstruct } from '../../../core/graph/reconstruct.ts';
import { buildCapture } from '../../support/captures.js';

const FRAGMENT = '@fragment fn fs() -> @location(0) vec4f { return vec4f(1); }';
const CORNERS = 'array(vec2f(-1, -1), vec2f(3, -1), vec2f(-1, 3))';

const vertex = (body, declarations = '', parameters = '@builtin(vertex_index) i: u32') =>
  `${declarations} @vertex fn vs(${parameters}) -> @builtin(position) vec4f { ${body} }`;

/** Whether the draw is known to cover its target, as needless-load tells. */
function covers(code, { vertices = 3, data, primitive, attributes } = {}) {
  const capture = buildCapture((gpu) => {
    const [image, buffer] = [gpu.texture('image'), gpu.buffer('data', 256, { data: data && new Float32Array(data) })];
    const layout = {
      arrayStride: 8,
      stepMode: 'vertex',
      attributes: [{ format: 'float32x2', offset: 0, shaderLocation: 0 }],
    };
    const pipeline = gpu.renderPipeline(`${code} ${FRAGMENT}`, { buffers: attributes ? [layout] : [] });
    Object.assign(gpu.get(pipeline).primitive, primitive);
    const state = [
      gpu.use(pipeline, gpu.group(pipeline, [buffer])),
      { op: 'setVertexBuffer', slot: 0, buffer, offset: 0, size: 256 },
    ];
    return () =>
      gpu.show(gpu.render('scene', { load: [image], commands: [state, gpu.draw(vertices)] }), (canvas) =>
        gpu.render('show', { clear: [canvas], read: [image] }),
      );
  });
  return findAll({ capture, graph: reconstruct(capture) }).some(({ rule }) => rule === 'needless-load');
}

const SCALED = vertex(`return u * vec4f(${CORNERS}[i], 0, 1);`, '@group(0) @binding(0) var<uniform> u: mat4x4f;');
const scale = (by) => ({ data: [by, 0, 0, 0, 0, by, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1] });
const PASSED_THROUGH = vertex('return vec4f(p, 0, 1);', '', '@location(0) p: vec2f');
const strip = (data) => ({ attributes: true, data, vertices: 4, primitive: { topology: 'triangle-strip' } });

test.each([
  ['bit tricks', vertex('let uv = vec2f(f32((i << 1u) & 2u), f32(i & 2u)); return vec4f(uv * 2.0 - 1.0, 0, 1);')],
  ['integer division', vertex('return vec4f(f32(i32(i) / 2 * 4 - 1), f32(i32(i) % 2 * 4 - 1), 0.0, 1.0);')],
  ['select', vertex('return vec4(select(-1., 3., i == 1u), select(-1., 3., i == 2u), 0., 1.);')],
  [
    'a function and a constant',
    vertex('return place(i);', `const C = ${CORNERS}; fn place(n: u32) -> vec4f { return vec4f(C[n], 0, 1); }`),
  ],
  [
    'a struct that is filled in',
    `struct Out { @location(0) uv: vec2f, @builtin(position) at: vec4f }
     @vertex fn vs(@builtin(vertex_index) i: u32) -> Out {
       var out: Out; out.at = vec4f(${CORNERS}[i], 0, 1); out.at.y = -out.at.y; if (i > 0) { out.uv = vec2f(1); } return out;
     }`,
  ],
  ['a uniform matrix', SCALED, scale(1)],
  ['a strip from a vertex buffer', PASSED_THROUGH, strip([-1, -1, 1, -1, -1, 1, 1, 1])],
])('a screen is covered through %s', (_, code, options) => {
  expect(covers(code, options)).toBe(true);
});

test.each([
  ['the matrix shrinks it', SCALED, scale(0.9)],
  ['the strip is wound so that it leaves a gap', PASSED_THROUGH, strip([-1, -1, 1, -1, 1, 1, -1, 1])],
  ['it is culled', SCALED, { ...scale(1), primitive: { cullMode: 'front' } }],
  ['it is lines', SCALED, { ...scale(1), primitive: { topology: 'line-strip' } }],
  ['it lies beyond the far plane', vertex(`return vec4f(${CORNERS}[i], 2, 1);`)],
  ['a branch may move it', vertex(`var p = ${CORNERS}[i]; if (i == 1) { p.x = 0; } return vec4f(p, 0, 1);`)],
  ['it may return early', vertex(`if (i == 1) { return vec4f(); } return vec4f(${CORNERS}[i], 0, 1);`)],
  [
    'a function with no result may return early',
    vertex(
      'place(i); return at;',
      `var<private> at: vec4f; fn place(i: u32) { if (i == 1) { return; } at = vec4f(${CORNERS}[i], 0, 1); }`,
    ),
  ],
  [
    'its uniform has a layout that WGSL forbids',
    vertex(
      `return u.m * vec4f(${CORNERS}[i], 0, 1);`,
      'struct U { @size(4) m: mat4x4f } @group(0) @binding(0) var<uniform> u: U;',
    ),
  ],
  ['it is updated in place', vertex(`var p = ${CORNERS}[i]; p *= 0.5; return vec4f(p, 0, 1);`)],
  [
    'a pointer may change it',
    vertex(
      `var p = ${CORNERS}[i]; halve(&p); return vec4f(p, 0, 1);`,
      'fn halve(p: ptr<function, vec2f>) { *p *= 0.5; }',
    ),
  ],
  ['a function is not known', vertex(`return vec4f(sin(${CORNERS}[i]), 0, 1);`)],
  [
    'its calls multiply without end',
    vertex(
      'return f40();',
      Array.from({ length: 40 }, (_, n) => `fn f${n + 1}() -> vec4f { return f${n}() + f${n}(); }`).join(' ') +
        'fn f0() -> vec4f { return vec4f(1); }',
    ),
  ],
])('a screen is not taken as covered when %s', (_, code, options) => {
  expect(covers(code, options)).toBe(false);
});
