import { HDR } from './resources.ts';
import bloom from './shaders/bloom.wgsl?raw';
import common from './shaders/common.wgsl?raw';
import culling from './shaders/culling.wgsl?raw';
import display from './shaders/display.wgsl?raw';
import geometry from './shaders/geometry.wgsl?raw';
import lighting from './shaders/lighting.wgsl?raw';
import occlusion from './shaders/occlusion.wgsl?raw';
import particles from './shaders/particles.wgsl?raw';
import reflections from './shaders/reflections.wgsl?raw';
import temporal from './shaders/temporal.wgsl?raw';
import { LAMPS } from './world.ts';

const SOURCES = { bloom, culling, display, geometry, lighting, occlusion, particles, reflections, temporal };
type Shader = keyof typeof SOURCES;

const ADD: GPUBlendState = {
  color: { operation: 'add', srcFactor: 'one', dstFactor: 'one' },
  alpha: { operation: 'add', srcFactor: 'zero', dstFactor: 'one' },
};
const OVER: GPUBlendState = {
  ...ADD,
  color: { operation: 'add', srcFactor: 'src-alpha', dstFactor: 'one-minus-src-alpha' },
};

/** Tightly packed float attributes with these numbers of components. */
function floats(stepMode: GPUVertexStepMode, firstLocation: number, ...sizes: number[]): GPUVertexBufferLayout {
  let arrayStride = 0;
  const attributes = sizes.map((size, index) => {
    const format = (size === 1 ? 'float32' : `float32x${size}`) as GPUVertexFormat;
    arrayStride += size * 4;
    return { format, offset: arrayStride - size * 4, shaderLocation: firstLocation + index };
  });
  return { stepMode, arrayStride, attributes };
}

export function createPipelines(device: GPUDevice, canvasFormat: GPUTextureFormat) {
  const modules = new Map<Shader, GPUShaderModule>();
  function stage(shader: Shader, entryPoint: string) {
    const code = `const LAMPS = ${LAMPS}u;\n${common}\n${SOURCES[shader]}`;
    if (!modules.has(shader)) modules.set(shader, device.createShaderModule({ label: shader, code }));
    return { module: modules.get(shader)!, entryPoint };
  }
  const compute = (shader: Shader, entry: string) =>
    device.createComputePipeline({ label: entry, layout: 'auto', compute: stage(shader, entry) });
  const screen = (shader: Shader, entry: string, format: GPUTextureFormat, blend?: GPUBlendState, vertex = 'cover') =>
    device.createRenderPipeline({
      label: entry,
      layout: 'auto',
      vertex: stage(shader, vertex),
      fragment: { ...stage(shader, entry), targets: [{ format, blend }] },
    });
  const solid = (label: string, fragment?: GPUFragmentState) =>
    device.createRenderPipeline({
      label,
      layout: 'auto',
      vertex: { ...stage('geometry', 'place'), buffers: [floats('vertex', 0, 3, 3), floats('instance', 2, 4, 4, 1)] },
      fragment,
      primitive: { cullMode: fragment ? 'back' : 'none' },
      depthStencil: { format: 'depth32float', depthWriteEnabled: true, depthCompare: 'less' },
    });
  const sprites = (entry: string, ...sizes: number[]) =>
    device.createRenderPipeline({
      label: entry,
      layout: 'auto',
      vertex: { ...stage('particles', entry), buffers: [floats('instance', 0, ...sizes)] },
      fragment: { ...stage('particles', 'glow'), targets: [{ format: HDR, blend: ADD }] },
      primitive: { topology: 'triangle-strip' },
      depthStencil: { format: 'depth32float', depthWriteEnabled: false, depthCompare: 'less' },
    });

  return {
    shadow: solid('shadow'),
    gBuffer: solid('G-buffer', {
      ...stage('geometry', 'surface'),
      targets: [{ format: 'rgba8unorm' }, { format: 'rgb10a2unorm' }],
    }),
    simulate: compute('particles', 'simulate'),
    cull: compute('culling', 'cull'),
    occlude: screen('occlusion', 'occlude', 'r8unorm'),
    blurAcross: screen('occlusion', 'blurAcross', 'r8unorm'),
    blurDown: screen('occlusion', 'blurDown', 'r8unorm'),
    shade: screen('lighting', 'shade', HDR),
    mirror: screen('reflections', 'mirror', HDR),
    embers: sprites('ember', 4),
    lamps: sprites('lamp', 4, 4),
    resolve: screen('temporal', 'resolve', HDR),
    extract: screen('bloom', 'extract', HDR),
    shrink: screen('bloom', 'shrink', HDR),
    spread: screen('bloom', 'spread', HDR, ADD),
    tonemap: screen('display', 'tonemap', canvasFormat),
    showNormals: screen('display', 'showNormals', 'rgba8unorm'),
    radar: screen('display', 'radar', canvasFormat, OVER, 'corner'),
  };
}
