/** Shadows, bloom and temporal AA. `?material=blue` changes the knot's colour. */

import { bloom } from 'three/addons/tsl/display/BloomNode.js';
import { traa } from 'three/addons/tsl/display/TRAANode.js';
import { mrt, output, pass, velocity } from 'three/tsl';
import * as THREE from 'three/webgpu';
import { canvas, query, startLoop, STEP, WARM_UP } from './stage.js';

const renderer = new THREE.WebGPURenderer({ canvas });
renderer.setSize(canvas.width, canvas.height);
renderer.shadowMap.enabled = true;
renderer.toneMapping = THREE.ACESFilmicToneMapping;
await renderer.init();

const scene = new THREE.Scene();
scene.background = new THREE.Color(0x141a2a);
const camera = new THREE.PerspectiveCamera(45, canvas.width / canvas.height, 0.5, 30);
camera.position.set(0, 2.6, 5.5);
camera.lookAt(0, 0.9, 0);

const sun = new THREE.DirectionalLight(0xffffff, 3);
sun.position.set(3, 6, 2);
sun.castShadow = true;
sun.shadow.mapSize.set(256, 256);
sun.shadow.normalBias = 0.05;
scene.add(sun, new THREE.HemisphereLight(0x8899ff, 0x221100, 0.6));

function add(name, geometry, material, position) {
  const mesh = new THREE.Mesh(geometry, new THREE.MeshStandardMaterial({ name, ...material }));
  Object.assign(mesh, { name, castShadow: true, receiveShadow: true });
  mesh.position.set(...position);
  scene.add(mesh);
  return mesh;
}

add('floor', new THREE.BoxGeometry(9, 0.2, 7), { color: 0x667080 }, [0, -0.1, 0]);
add('lamp', new THREE.SphereGeometry(0.25, 12, 8), { emissive: 0x33ccff, emissiveIntensity: 6 }, [2, 0.7, 0.5]);
const paint = { color: query.get('material') ?? 'orangered', roughness: 0.35 };
const knot = add('knot', new THREE.TorusKnotGeometry(0.65, 0.22, 48, 8), paint, [-0.3, 1.25, 0]);

const scenePass = pass(scene, camera);
scenePass.setMRT(mrt({ output, velocity }));
const [colour, depth, motion] = ['output', 'depth', 'velocity'].map((name) => scenePass.getTextureNode(name));
const smooth = traa(colour, depth, motion, camera);
const pipeline = new THREE.RenderPipeline(renderer, smooth.add(bloom(smooth, 0.4, 0.3, 0.9)));

function drawFrame(frame) {
  knot.rotation.y = frame * STEP;
  pipeline.render();
}

await startLoop(renderer.backend.device.queue, drawFrame, WARM_UP);
