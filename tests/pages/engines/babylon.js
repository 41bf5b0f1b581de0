/** Shadows, MSAA, a skinned mesh, compute particles, bloom and image processing. */

import { Bone } from '@babylonjs/core/Bones/bone.js';
import { Skeleton } from '@babylonjs/core/Bones/skeleton.js';
import { ArcRotateCamera } from '@babylonjs/core/Cameras/arcRotateCamera.js';
import '@babylonjs/core/Engines/WebGPU/Extensions/index.js';
import { WebGPUEngine } from '@babylonjs/core/Engines/webgpuEngine.js';
import { DirectionalLight } from '@babylonjs/core/Lights/directionalLight.js';
import { HemisphericLight } from '@babylonjs/core/Lights/hemisphericLight.js';
import { ShadowGenerator } from '@babylonjs/core/Lights/Shadows/shadowGenerator.js';
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js';
import { RawTexture } from '@babylonjs/core/Materials/Textures/rawTexture.js';
import { Color3, Color4 } from '@babylonjs/core/Maths/math.color.js';
import { Matrix, Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import { CreateCylinder } from '@babylonjs/core/Meshes/Builders/cylinderBuilder.js';
import { CreateGround } from '@babylonjs/core/Meshes/Builders/groundBuilder.js';
import '@babylonjs/core/Particles/computeShaderParticleSystem.js';
import { GPUParticleSystem } from '@babylonjs/core/Particles/gpuParticleSystem.js';
import '@babylonjs/core/Particles/particleSystemComponent.js';
import { DefaultRenderingPipeline } from '@babylonjs/core/PostProcesses/RenderPipeline/Pipelines/defaultRenderingPipeline.js';
import { Scene } from '@babylonjs/core/scene.js';
import { canvas, seedRandom, startLoop, STEP, WARM_UP } from './stage.js';

seedRandom();
const engine = new WebGPUEngine(canvas, { antialias: true });
await engine.initAsync();

const scene = new Scene(engine);
scene.clearColor = new Color4(0.07, 0.09, 0.15, 1);
scene.useConstantAnimationDeltaTime = true;
const camera = new ArcRotateCamera('camera', -1.3, 1.2, 6, new Vector3(0, 1, 0), scene);
new HemisphericLight('sky', Vector3.Up(), scene).intensity = 0.3;
const sun = new DirectionalLight('sun', new Vector3(-0.6, -1, 0.4), scene);
sun.position = new Vector3(4, 7, -3);

function paint(mesh, colour) {
  mesh.material = new StandardMaterial(mesh.name, scene);
  mesh.material.diffuseColor = new Color3(...colour);
  return mesh;
}

paint(CreateGround('floor', { width: 9, height: 7 }, scene), [0.4, 0.44, 0.5]).receiveShadows = true;

const shape = { height: 2.4, diameterTop: 0.2, diameterBottom: 0.7, tessellation: 12, subdivisions: 8 };
const arm = paint(CreateCylinder('arm', shape, scene), [0.9, 0.35, 0.1]);
arm.position.set(-0.8, 1.2, 0);
arm.skeleton = new Skeleton('arm', 'arm', scene);
const elbow = new Bone(
  'elbow',
  arm.skeleton,
  new Bone('root', arm.skeleton, null, Matrix.Identity()),
  Matrix.Identity(),
);
const bends = [...arm.getVerticesData('position')].filter((_, index) => index % 3 === 1).map((y) => y / 2.4 + 0.5);
arm.setVerticesData(
  'matricesIndices',
  bends.flatMap(() => [0, 1, 0, 0]),
);
arm.setVerticesData(
  'matricesWeights',
  bends.flatMap((bend) => [1 - bend, bend, 0, 0]),
);

const shadows = new ShadowGenerator(256, sun);
shadows.usePercentageCloserFiltering = true;
shadows.addShadowCaster(arm);

const sparks = new GPUParticleSystem('sparks', { capacity: 256, randomTextureSize: 256 }, scene);
Object.assign(sparks, {
  particleTexture: RawTexture.CreateRGBATexture(new Uint8Array(16).fill(255), 2, 2, scene, false),
  emitter: new Vector3(1.3, 0.2, 0),
  emitRate: 400,
  updateSpeed: STEP,
  minSize: 0.04,
  maxSize: 0.1,
  minEmitPower: 1,
  maxEmitPower: 3,
  color1: new Color4(0.3, 0.8, 1, 1),
});
sparks.createConeEmitter(0.3, 0.8);

const post = new DefaultRenderingPipeline('post', true, scene, [camera]);
Object.assign(post, { samples: 4, bloomEnabled: true, bloomKernel: 16, bloomThreshold: 0.6, bloomWeight: 0.6 });
post.imageProcessing.toneMappingEnabled = true;

// Shaders load in the background. To wait for them keeps the number of warm-up frames fixed.
await scene.whenReadyAsync(true);
sparks.start();

function drawFrame(frame) {
  elbow.setRotation(new Vector3(0, 0, 0.4 + 0.5 * Math.sin(frame * STEP * 2)));
  engine.beginFrame();
  scene.render();
  engine.endFrame();
}

await startLoop(engine._device.queue, drawFrame, WARM_UP);
