import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeValues, formatValue } from '../../../core/wgsl/decode.ts';
import { analyzeShader } from '../../../core/wgsl/shader.ts';
import { tokenize } from '../../../core/wgsl/tokens.ts';
import { SHADERS } from '../../support/shaders.js';

const entryOf = (code) => analyzeShader(code).entryPoint('compute');
const main = (body) => `@compute @workgroup_size(1) fn main() { ${body} }`;
const typeOf = (declarations, type) =>
  entryOf(`${declarations} @group(0) @binding(0) var<storage> v: ${type}; ${main('_ = &v;')}`).variables[0].type;

test.each(SHADERS)('$title', ({ code, expected }) => {
  const spelt = entryOf(code).variables.map((v) => `${v.name}:${v.reads ? 'r' : ''}${v.writes ? 'w' : ''}`);
  expect(spelt.join(' ')).toBe(expected);
});

test('a built-in that is not known may read and write through its pointers', () => {
  const { variables } = entryOf(`@group(0) @binding(0) var<storage, read_write> a: u32; ${main('novel(&a);')}`);
  expect(variables).toMatchObject([{ reads: true, writes: true }]);
});

test.each([
  ['bad syntax', main('let = 1;'), /expected a name on line 1/],
  ['an open comment', `${main('')} /* /* */`, /expected a token/],
  ['two entry points', `${main('')} @compute @workgroup_size(1) fn other() {}`, /no single compute entry/],
  ['recursion', `fn a() { b(); } fn b() { a(); } ${main('a();')}`, /calls itself/],
  ['an unknown binding', `@group(0) @binding(0) var a: binding_array<sampler>; ${main('_ = a;')}`, /not known/],
  ['deep parentheses', main(`_ = ${'('.repeat(50_000)}`), /nests deeper/],
  ['deep blocks', main('{'.repeat(50_000)), /nests deeper/],
  ['deep templates', main(`_ = ${'a<'.repeat(20_000)}b${'>'.repeat(20_000)};`), /nests deeper/],
  [
    'deep calls',
    Array.from({ length: 5000 }, (_, n) => `fn f${n}() { f${n + 1}(); }`).join('') + main('f0();'),
    /nest deeper/,
  ],
  ['a huge text', main(' '.repeat(2 ** 22)), /longer than/],
])('%s cannot be analysed', (_, code, cause) => expect(entryOf(code).failure).toMatch(cause));

test('long flat code and wide call graphs are analysed', () => {
  const doubling = Array.from({ length: 100 }, (_, n) => `fn f${n}() { f${n + 1}(); f${n + 1}(); }`).join('');
  const body = `f0(); _ = 1${'+1'.repeat(30_000)}; if true {}${' else if true {}'.repeat(5000)}`;
  expect(entryOf(`${doubling} fn f100() {} ${main(body)}`).variables).toEqual([]);
});

test('no mangled shader throws, and its tokens spell it again', () => {
  const mangled = fc
    .tuple(fc.constantFrom(...SHADERS), fc.nat(700), fc.nat(8), fc.string({ unit: 'binary', maxLength: 2 }))
    .map(([{ code }, at, cut, text]) => code.slice(0, at) + text + code.slice(at + cut));
  fc.assert(
    fc.property(mangled, (code) => {
      entryOf(code);
      for (const { text, start } of tokenize(code)) expect(code.startsWith(text, start)).toBe(true);
    }),
    { seed: 1, numRuns: 150 },
  );
});

test('workgroup sizes follow constants and overrides', () => {
  const entry = entryOf(`const TILE = 2 + 3 * 2; override rows: u32 = 2; @id(7) override depth = 1u;
    @compute @workgroup_size(TILE, rows << 1, depth) fn main() {}`);
  expect([entry.workgroupSize(), entry.workgroupSize({ rows: 4, 7: 2, depth: 9 })]).toEqual([32, 128]);
});

test('structs are laid out as the spec says', () => {
  const type = typeOf(
    `const N = 3; struct In { a: vec3f, b: f32, c: vec2h }
    struct Out { x: f32, m: mat3x3f, i: array<In, N>, @align(64) @size(20) y: u32, z: atomic<i32>, rest: array<vec3u> }`,
    'Out',
  );
  expect(type.members.map(({ offset }) => offset)).toEqual([0, 16, 64, 192, 212, 224]);
  expect(type.size).toBe(Infinity);
});

test.each(['array<f32, u32(7.0 / 2.0 * 2.0)>', 'array<f32, u32(HALF / 2 * 2)>', 'Loop'])(
  '%s has no certain layout',
  (type) => {
    expect(typeOf('const HALF: f32 = 7; struct Loop { next: Loop }', type)).toBeNull();
  },
);

test('bytes decode to named values', () => {
  const type = typeOf('struct Light { color: vec3f, id: u32 } struct P { exposure: f32, lights: array<Light> }', 'P');
  const floats = new Float32Array([0.1, 9, 9, 9, 1, 0.5, -0, 0, 2]);
  new Uint32Array(floats.buffer)[7] = 7;
  expect(decodeValues('p', type, new Uint8Array(floats.buffer)).map((v) => `${v.path} ${formatValue(v)}`)).toEqual([
    'p.exposure 0.1',
    'p.lights[0].color (1.0, 0.5, -0.0)',
    'p.lights[0].id 7',
  ]);
});

test('canonical text ignores comments, names and code out of reach', () => {
  const text = (name, value, more) =>
    entryOf(`fn ${name}() { _ = ${value}; } ${more} ${main(`${name}();`)}`).canonicalText();
  expect(text('a', 1, '')).toBe(text('node12', 1, '// note\n fn other() {}'));
  expect(text('a', 1, '')).not.toBe(text('a', 2, ''));
});

test('a member matters where code in reach names it, or its struct can be stored whole', () => {
  const entry = entryOf(`struct In { a: f32, b: f32 } struct Params { scale: f32, time: f32, inner: In }
    @group(0) @binding(0) var<uniform> params: Params; @group(0) @binding(1) var<storage, read_write> out: array<In>;
    fn other() -> f32 { return params.time; } ${main('let copy = params; out[u32(copy.scale)] = copy.inner;')}`);
  const members = [
    ['Params', 'scale'],
    ['Params', 'time'],
    ['In', 'b'],
  ];
  expect(members.map((member) => entry.usesMember(...member))).toEqual([true, false, true]);
});
