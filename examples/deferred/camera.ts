/** What the shaders know of a frame. The order of the numbers follows `Frame` in common.wgsl. */

import { lookAt, multiply, normalize, orthographic, perspective, viewMatrix } from './matrix.ts';
import type { Matrix, Pose } from './matrix.ts';
import type { Settings } from './settings.ts';

const NEAR = 0.5;
const FAR = 80;
const STEP = 1 / 60;
const SUN = normalize([-0.75, 0.42, -0.35]);
const SUN_MATRIX = multiply(
  orthographic(9, 40),
  viewMatrix(lookAt([SUN[0] * 20, SUN[1] * 20, SUN[2] * 20], [0, 0, 0])),
);

export const FRAME_BYTES = 304;

export interface FrameValues {
  readonly time: number;
  readonly sunView: Float32Array;
  readonly cameraView: Float32Array;
  readonly uniforms: Float32Array;
}

function poseAt(time: number): Pose {
  const angle = 1.05 + 0.16 * Math.sin(time * 0.35);
  return lookAt([9.6 * Math.cos(angle), 2.7, 9.6 * Math.sin(angle)], [0, 1, 0]);
}

function halton(index: number, base: number): number {
  return index === 0 ? 0 : ((index % base) + halton(Math.floor(index / base), base)) / base;
}

export function frameValues(frame: number, hasHistory: boolean, settings: Settings): FrameValues {
  const { width, height, exposure, still, faults } = settings;
  const step = still ? 0 : STEP;
  const time = frame * step;
  const slope = [(0.38 * width) / height, 0.38] as const;
  const sample = (frame % 8) + 1;
  const jitter = still ? [0, 0] : [(halton(sample, 2) * 2 - 1) / width, (halton(sample, 3) * 2 - 1) / height];
  const project = (from: Pose, shift?: number[]): Matrix =>
    multiply(perspective(slope, NEAR, FAR, shift), viewMatrix(from));

  const pose = poseAt(time);
  const camera = project(pose, jitter);
  const uniforms = [
    [camera, project(poseAt(time - step), jitter), SUN_MATRIX],
    [pose.eye, time],
    [pose.right, step],
    [pose.up, exposure],
    [pose.back, hasHistory && !still ? 0.88 : 0],
    [SUN, faults.nan ? 1.03 : 0.98],
    [slope, jitter],
    [width, height, NEAR, FAR],
  ].flat(2);
  return {
    time,
    sunView: new Float32Array(SUN_MATRIX),
    cameraView: new Float32Array(camera),
    uniforms: new Float32Array(uniforms),
  };
}
