/** Sun and spot shadows, clustered lights, MSAA, bloom and tone mapping. */

import * as pc from 'playcanvas';
import { canvas, seedRandom, startLoop, STEP, WARM_UP } from './stage.js';

seedRandom();
const graphicsDevice = await pc.createGraphicsDevice(canvas, { deviceTypes: ['webgpu'], antialias: false });
if (!graphicsDevice.isWebGPU) throw new Error('PlayCanvas fell back to WebGL.');
const app = new pc.AppBase(canvas);
app.init(
  Object.assign(new pc.AppOptions(), {
    graphicsDevice,
    componentSystems: [pc.RenderComponentSystem, pc.CameraComponentSystem, pc.LightComponentSystem],
  }),
);
app.scene.ambientLight = new pc.Color(0.15, 0.17, 0.25);
app.scene.lighting.shadowAtlasResolution = 256;

function add(name, component, options, position) {
  const entity = new pc.Entity(name);
  entity.addComponent(component, options);
  entity.setPosition(...position);
  app.root.addChild(entity);
  return entity;
}

function addShape(type, paint, position) {
  const material = Object.assign(new pc.StandardMaterial(), paint);
  material.update();
  return add(type, 'render', { type, material }, position);
}

addShape('plane', { diffuse: new pc.Color(0.45, 0.48, 0.55) }, [0, 0, 0]).setLocalScale(9, 1, 7);
addShape('sphere', { emissive: new pc.Color(0.2, 0.8, 1), emissiveIntensity: 8 }, [1.8, 0.5, 0]);
const box = addShape('box', { diffuse: new pc.Color(0.9, 0.35, 0.1) }, [-0.6, 1, 0]);

const shadowed = { castShadows: true, shadowResolution: 256, shadowBias: 0.3, normalOffsetBias: 0.1 };
add('sun', 'light', { type: 'directional', shadowDistance: 12, ...shadowed }, [0, 0, 0]).setEulerAngles(40, 50, 0);
add('spot', 'light', { type: 'spot', intensity: 2, color: new pc.Color(1, 0.7, 0.4), ...shadowed }, [-1.5, 4, 1]);

const camera = add('camera', 'camera', { clearColor: new pc.Color(0.07, 0.09, 0.15), farClip: 30 }, [0, 2.6, 5.5]);
camera.lookAt(0, 0.8, 0);
const post = new pc.CameraFrame(app, camera.camera);
Object.assign(post.rendering, { samples: 4, toneMapping: pc.TONEMAP_ACES });
Object.assign(post.bloom, { intensity: 0.03, blurLevel: 4 });
post.update();

function drawFrame(frame) {
  box.setEulerAngles(25, 30 + frame * STEP * 60, 15);
  app.update(STEP);
  app.fire('framerender');
  app.render();
  app.fire('frameend');
}

await startLoop(graphicsDevice.wgpu.queue, drawFrame, WARM_UP);
