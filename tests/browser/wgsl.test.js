import { expect, test } from 'vitest';
import { reconstruct } from '../../core/graph/reconstruct.ts';
import { analyzeShader } from '../../core/wgsl/shader.ts';
import { useChromium } from '../support/chromium.js';
import { sceneCapture, SCENES } from '../support/scenes.js';
import { BINDINGS, SHADERS } from '../support/shaders.js';

const rig = useChromium();

/** For each trial, the browser's error where it refuses a group with these entries for the shader's auto layout. */
async function tryGroups(trials) {
  const page = await rig.open();
  return page.evaluate(async (all) => {
    const device = await (await navigator.gpu.requestAdapter()).requestDevice();
    const make = ({ bound, size = 256 }) =>
      bound === 'texture'
        ? device.createTexture({
            size: [1, 1],
            format: 'r32float',
            usage: GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.STORAGE_BINDING,
          })
        : device.createBuffer({ size, usage: GPUBufferUsage.UNIFORM | GPUBufferUsage.STORAGE });
    const errors = all.map(({ code, entries }) => {
      device.pushErrorScope('validation');
      const pipeline = device.createComputePipeline({
        layout: 'auto',
        compute: { module: device.createShaderModule({ code }) },
      });
      const resources = entries.map((entry) => ({ binding: entry.binding, resource: make(entry) }));
      device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries: resources });
      return device.popErrorScope();
    });
    return (await Promise.all(errors)).map((error) => error?.message ?? null);
  }, trials);
}

const variablesOf = (code) => analyzeShader(code).entryPoint('compute').variables;

test('an auto layout holds exactly the variables that are found to be statically used', async () => {
  const trials = SHADERS.map(({ code }) => ({
    code,
    entries: variablesOf(code).map(({ binding }) => ({ binding, bound: BINDINGS[binding].bound })),
  }));
  const short = { ...trials[0], entries: trials[0].entries.slice(1) };
  const [control, ...errors] = await tryGroups([short, ...trials]);
  expect(control).not.toBeNull();
  expect(errors.flatMap((error, index) => (error ? [`${SHADERS[index].title}: ${error}`] : []))).toEqual([]);
});

test('the size of a type is the least that the browser lets be bound', async () => {
  const types = ['vec3f', 'mat3x3f', 'mat4x2<f32>', 'array<vec3u, 2 * N + 1>', 'Inner', 'Outer', 'array<Outer, N>'];
  const trials = types.flatMap((type) => {
    const code = `const N = 7 / 2; struct Inner { a: vec3f, b: f32, c: vec2i }
      struct Outer { a: f32, b: array<Inner, N>, @align(128) c: u32, @size(44) d: vec2f, e: mat2x3f }
      @group(0) @binding(0) var<storage> v: ${type}; @compute @workgroup_size(1) fn main() { _ = &v; }`;
    const { size } = variablesOf(code)[0].type;
    return [size, size - 4].map((bytes) => ({ code, entries: [{ binding: 0, size: bytes }] }));
  });
  expect((await tryGroups(trials)).map((error) => error === null)).toEqual(types.flatMap(() => [true, false]));
});

test.each(Object.keys(SCENES))('every shader of the %s scene can be analysed', async (name) => {
  const accesses = reconstruct(await sceneCapture(rig, name)).passes.flatMap((pass) => pass.accesses);
  expect(accesses.some(({ usage }) => usage === 'sampled')).toBe(true);
  expect(accesses.filter(({ assumed }) => assumed)).toEqual([]);
});
