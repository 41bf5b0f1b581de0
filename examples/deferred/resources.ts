import { FRAME_BYTES } from './camera.ts';
import type { Settings } from './settings.ts';
import { buildGeometry, firstEmbers, LAMPS } from './world.ts';

export const HDR = 'rgba16float';
export const BLOOM_MIPS = 4;
const TILE = 16;

export type Resources = ReturnType<typeof createResources>;

export function createResources(device: GPUDevice, { width, height }: Settings) {
  const { COPY_DST, STORAGE, UNIFORM, VERTEX } = GPUBufferUsage;
  const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.TEXTURE_BINDING;
  const half = [width >> 1, height >> 1];
  const target = (label: string, format: GPUTextureFormat, size = [width, height]) =>
    device.createTexture({ label, format, size, usage }).createView({ label });
  const buffer = (label: string, size: number, use: number) => device.createBuffer({ label, size, usage: use });
  const filled = (label: string, data: Float32Array, use: number) => {
    const made = buffer(label, data.byteLength, use | COPY_DST);
    device.queue.writeBuffer(made, 0, data);
    return made;
  };

  const geometry = buildGeometry();
  const tiles = [Math.ceil(width / TILE), Math.ceil(height / TILE)] as const;
  const shadowSide = width > 640 ? 2048 : 512;
  const bloom = device.createTexture({ label: 'bloom', format: HDR, size: half, mipLevelCount: BLOOM_MIPS, usage });
  return {
    tiles,
    meshes: geometry.meshes,
    vertices: filled('vertices', geometry.vertices, VERTEX),
    instances: filled('instances', geometry.instances, VERTEX),
    embers: filled('embers', firstEmbers(), STORAGE | VERTEX),
    frame: buffer('frame uniforms', FRAME_BYTES, UNIFORM | COPY_DST),
    sunView: buffer('sun view', 64, UNIFORM | COPY_DST),
    cameraView: buffer('camera view', 64, UNIFORM | COPY_DST),
    lamps: buffer('lamps', LAMPS * 32, UNIFORM | VERTEX | COPY_DST),
    tileLamps: buffer('lamps by tile', tiles[0] * tiles[1] * 4, STORAGE),
    shadow: target('shadow map', 'depth32float', [shadowSide, shadowSide]),
    albedo: target('albedo', 'rgba8unorm'),
    normals: target('normals', 'rgb10a2unorm'),
    depth: target('depth', 'depth32float'),
    rawOcclusion: target('raw occlusion', 'r8unorm', half),
    halfBlurred: target('half-blurred occlusion', 'r8unorm', half),
    occlusion: target('occlusion', 'r8unorm', half),
    lit: target('lit colour', HDR),
    colour: target('scene colour', HDR),
    history: [target('history A', HDR), target('history B', HDR)],
    bloom: Array.from({ length: BLOOM_MIPS }, (_, mip) =>
      bloom.createView({ label: `bloom mip ${mip}`, baseMipLevel: mip, mipLevelCount: 1 }),
    ),
    debugView: target('debug view', 'rgba8unorm'),
    linear: device.createSampler({ label: 'linear', minFilter: 'linear', magFilter: 'linear' }),
    comparison: device.createSampler({ label: 'shadow', compare: 'less', minFilter: 'linear', magFilter: 'linear' }),
  };
}
