import { expect, test } from 'vitest';
import { compareBytes, compareTexels, NON_FINITE_ERROR } from '../../../core/texels/compare.ts';
import { findNonFiniteTexels, imageOf, texelAt } from '../../../core/texels/decode.ts';
import { autoRange, INFINITY_COLOR, NAN_COLOR, toPicture } from '../../../core/texels/picture.ts';

const bytesOf = (values) => new Uint8Array(values.buffer);
const floats = (...values) => bytesOf(Float32Array.from(values));
const row = (format, bytes, width = 1, aspect = 'color') => ({ format, aspect, width, height: 1, bytes });
const shape = (format, ...size) => ({ format, size, dimension: '2d', mipLevelCount: 1, sampleCount: 1 });

test.each([
  ['bgra8unorm-srgb', Uint8Array.of(0, 51, 255, 102), [1, 0.2, 0, 0.4]],
  ['rg8snorm', Int8Array.of(-128, 127), [-1, 1]],
  ['r32uint', Uint32Array.of(0xffffffff), [4294967295]],
  ['rg16sint', Int16Array.of(-3, 4), [-3, 4]],
  ['rgba16float', Uint16Array.of(0xc100, 0x0001, 0x7c00, 0x7e00), [-2.5, 2 ** -24, Infinity, NaN]],
  ['rgb10a2unorm', Uint32Array.of(1023 | (1 << 30)), [1, 0, 0, 1 / 3]],
  ['rg11b10ufloat', Uint32Array.of(0x3c0 | (0x400 << 11) | (0x1d0 << 22)), [1, 2, 0.75]],
  ['rgb9e5ufloat', Uint32Array.of(256 | (128 << 9) | (16 << 27)), [1, 0.5, 0]],
])('decodes %s', (format, stored, expected) => {
  expect(texelAt(row(format, bytesOf(stored)), 0, 0)).toEqual(expected);
});

test('picks one layer of a mip', () => {
  const image = imageOf(shape('depth24plus-stencil8', 2, 1, 2), 0, 'stencil', Uint8Array.of(1, 2, 3, 4), 1);
  expect(texelAt(image, 1, 0)).toEqual([4]);
});

test('the range of depth leaves out the clear value, and that of HDR colour its highlights', () => {
  expect(autoRange(row('depth32float', floats(1, 0.5, 0.75, 1), 4, 'depth'))).toEqual([0.5, 0.75]);
  expect(autoRange(row('r32float', floats(5000, ...Array(99).fill(2)), 100))).toEqual([0, 2]);
  expect(autoRange(row('r32float', floats(NaN), 1))).toEqual([0, 1]);
});

test('a picture shows one channel as grey within the range', () => {
  const picture = toPicture(row('rg32float', floats(9, 2, 9, 4), 2), { channel: 'g', range: [2, 12] });
  expect([...picture.rgba]).toEqual([0, 0, 0, 255, 51, 51, 51, 255]);
});

test('one NaN stays visible in a thumbnail', () => {
  const image = row('r32float', floats(0, NaN, Infinity, 0, 0, -Infinity, 1, 0, 0), 9);
  expect([...toPicture(image, { maxSize: 3 }).rgba]).toEqual(
    [NAN_COLOR, INFINITY_COLOR, [85, 85, 85]].flatMap((color) => [...color, 255]),
  );
  expect(findNonFiniteTexels(image)).toEqual({ nan: 1, infinite: 2, first: [1, 0] });
});

test('a comparison counts texels, and marks where they are', () => {
  const found = compareTexels(shape('rg32float', 2, 1, 1), 0, 'color', floats(1, 1, 2, 2), floats(1, 1, 2.5, 4));
  expect(found).toMatchObject({ differing: 1, total: 2, largestError: 2 });
  expect([...found.image.rgba]).toEqual([0, 0, 0, 255, 255, 255, 0, 255]);
});

test('a NaN, a sign of zero and missing bytes all differ', () => {
  const compare = (a, b) => compareTexels(shape('r32float', 2, 1, 1), 0, 'color', a, b);
  expect(compare(floats(NaN, 0), floats(NaN, 0))).toEqual({ differing: 0, total: 2, largestError: 0 });
  expect(compare(floats(NaN, 0), floats(1, -0))).toMatchObject({ differing: 2, largestError: NON_FINITE_ERROR });
  expect(compare(floats(1, 2), floats(1))).toMatchObject({ differing: 1, total: 2 });
  expect(compareBytes(Uint8Array.of(1, 9), Uint8Array.of(1, 2, 3))).toEqual({
    differing: 2,
    total: 3,
    largestError: 7,
  });
});
