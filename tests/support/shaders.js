/** Shaders with known accesses, for the analysis in Node and for the browser's auto layouts. */

/** Binding `n` is `BINDINGS[n]`. `bound` says what to make for it in a browser. */
export const BINDINGS = [
  { name: 'u', bound: 'uniform', declaration: 'var<uniform> u: vec4i' },
  { name: 'a', bound: 'storage', declaration: 'var<storage, read_write> a: array<i32>' },
  { name: 'b', bound: 'storage', declaration: 'var<storage, read_write> b: Pair' },
  { name: 'n', bound: 'storage', declaration: 'var<storage, read_write> n: atomic<i32>' },
  { name: 't', bound: 'texture', declaration: 'var t: Picture' },
  { name: 's', bound: 'texture', declaration: 'var s: texture_storage_2d<r32float, read_write>' },
];

const PRELUDE = `const ZERO = 0; alias Picture = texture_2d<f32>; struct Pair { a: i32, u: array<vec2<i32>,2> }
${BINDINGS.map(({ declaration }, index) => `@group(ZERO) @binding(${index}u) ${declaration};`).join('\n')}
fn unused() { a[0] = u.x; }`;

/** `expected` lists each statically used variable: `r` where it is read, `w` where it is written. */
export const SHADERS = [
  ['a store', 'a[0] = u.x;', 'u:r a:w'],
  ['an index', 'a[u.x] = 1;', 'u:r a:w'],
  ['compound assignment', 'a[0] <<= 1; b.a++;', 'a:rw b:rw'],
  ['a switch selector', 'switch u.x { case 1, 2: { b.a = 1; } default {} }', 'u:r b:w'],
  ['break if', 'loop { let x = 1; continuing { break if u.x < x; } }', 'u:r'],
  ['loop headers', 'for (var i = u.x; i < a[0]; b.a--) {} while atomicLoad(&n) > 0 {}', 'u:r a:r b:rw n:r'],
  ['a dead branch', 'if false { a[0] = 1; } else if u.x > 0 {} else { b.a = 1; }', 'u:r a:w b:w'],
  ['phony assignment', '_ = u; _ = &a; _ = t; _ = b.u[atomicLoad(&n)];', 'u: a: b: n:r t:'],
  ['sizes', 'let x = arrayLength(&a) + textureDimensions(s).x + textureNumLevels(t);', 'a: t: s:'],
  ['atomics', 'atomicAdd(&n, 1);', 'n:rw'],
  ['an atomic store', 'let p = &n; atomicStore(p, a[0]);', 'a:r n:w'],
  ['textures', 'textureStore(s, vec2(0), textureLoad(t, u.xy, 0));', 'u:r t:r s:w'],
  ['a storage texture read', 'let x = textureLoad(s, vec2(0));', 's:r'],
  ['pointer lets', 'let p = &b; let q = &(*p).u; let r = q; (*r)[0].x = 1; let unread = &a[0];', 'a: b:w'],
  ['pointer sugar', 'let p = &a; let q = &b; q.a = p[0];', 'a:r b:w'],
  ['a copy of a value', 'var x = b; x.a = 1; let y = *&a[0];', 'a:r b:r'],
  ['shadowing', 'var a = 1; a = 2; { let u = u; } { var b = 1; b++; } b.a = 1;', 'u:r b:w'],
  ['a loop variable', 'for (var a = 0; a < 2; a++) {} a[0] = 1;', 'a:w'],
  ['members named as variables', 'var p: Pair; p.a = p.u[0].x;', ''],
  ['nested comments', '/* /* a[0] = 1; */ b.a = 1; */ // u\n atomicStore(&n, 1); // /*', 'n:w'],
  [
    'comparisons that look like templates',
    'let x = 1; let y = (x < u.x) || (a[0] > x); let z = array<vec2<i32>,(2>>1)>();',
    'u:r a:r',
  ],
  ['a closed template before =', 'var x: vec2<i32>= u.xy; let y = 1 - -a[0];', 'u:r a:r'],
  ['calls', 'outer();', 'u:r a:w', 'fn outer() { inner(u.x); } fn inner(u: i32) { a[0] = u; }'],
  [
    'pointer parameters',
    'relay(&a[0], &b.a);',
    'a:r b:w',
    `fn relay(x: ptr<storage, i32, read_write>, y: ptr<storage, i32, read_write>) { put(y, x); }
    fn put(x: ptr<storage, i32, read_write>, y: ptr<storage, i32, read_write>) { *x = *y; }`,
  ],
  ['a texture parameter', 'let x = width(t);', 't:', 'fn width(a: Picture) -> u32 { return textureDimensions(a).x; }'],
  [
    'a function named as a built-in',
    'let x = textureDimensions(t);',
    't:r',
    'fn textureDimensions(x: Picture) -> vec4f { return textureLoad(x, vec2(0), 0); }',
  ],
  ['names beyond ASCII', 'let größe = 0x1p2f + 1.e1 + .5; Δ();', 'a:w', 'fn Δ() { a[0] = 1; }'],
].map(([title, body, expected, functions = '']) => ({
  title,
  expected,
  code: `${PRELUDE}\n${functions}\n@compute @workgroup_size(1) fn main() {\n${body}\n}`,
}));
