import { expect, test } from 'vitest';
import { analyzeShader } from '../../../core/wgsl/shader.ts';
import { listRows } from '../../../panels/resource/rows.ts';

function rowsOf(declarations, ranges, bytes) {
  const code = `${declarations} @group(0) @binding(0) var<storage> data: Data; @compute @workgroup_size(1) fn main() { _ = &data; }`;
  const [{ type }] = analyzeShader(code).entryPoint('compute').variables;
  return listRows({ name: 'data', type, ranges }, bytes);
}

const counting = (words) => new Uint8Array(Float32Array.from({ length: words }, (_, index) => index).buffer);
const lines = ({ count, row }) =>
  Array.from({ length: count }, (_, index) => Object.values(row(index)).slice(0, 3).join(' '));

test('lists members, matrix columns and as much of a runtime array as fits', () => {
  const declarations = 'struct Item { at: vec3f, mass: f32 } struct Data { turn: mat2x2f, items: array<Item> }';
  expect(lines(rowsOf(declarations, [{ offset: 0, size: 44 }], counting(11)))).toEqual([
    '0 data.turn[0] (0.0, 1.0)',
    '8 data.turn[1] (2.0, 3.0)',
    '16 data.items[0].at (4.0, 5.0, 6.0)',
    '28 data.items[0].mass 7.0',
    '32 data.items[1].at (8.0, 9.0, 10.0)',
  ]);
});

test('lists each bound range, and finds the row of a byte', () => {
  const ranges = [0, 256].map((offset) => ({ offset, size: 8 }));
  const rows = rowsOf('struct Data { a: f32, b: f32 }', ranges, counting(66));
  expect(lines(rows).slice(2)).toEqual(['256 data.a 64.0', '260 data.b 65.0']);
  expect([0, 7, 8, 261, 9999].map(rows.indexAt)).toEqual([0, 1, 2, 3, 3]);
});

test('reaches the last of millions of rows, and flags a NaN', () => {
  const values = new Float32Array(2 ** 22).fill(NaN, -1);
  const rows = rowsOf(
    'alias Data = array<f32>;',
    [{ offset: 0, size: values.byteLength }],
    new Uint8Array(values.buffer),
  );
  expect(rows.row(rows.count - 1)).toEqual({
    offset: 2 ** 24 - 4,
    path: 'data[4194303]',
    value: 'NaN',
    nonFinite: true,
  });
});
