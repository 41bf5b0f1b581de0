/** Column-major 4x4 matrices, for WebGPU's depth range of 0 to 1. */

export type Vector = readonly [x: number, y: number, z: number];
export type Matrix = readonly number[];

const dot = (a: Vector, b: Vector) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

function cross(a: Vector, b: Vector): Vector {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function normalize([x, y, z]: Vector): Vector {
  const length = Math.hypot(x, y, z);
  return [x / length, y / length, z / length];
}

export function multiply(a: Matrix, b: Matrix): Matrix {
  return Array.from({ length: 16 }, (_, index) => {
    const [row, column] = [index % 4, index - (index % 4)];
    return [0, 1, 2, 3].reduce((sum, k) => sum + a[k * 4 + row]! * b[column + k]!, 0);
  });
}

export interface Pose {
  readonly eye: Vector;
  readonly right: Vector;
  readonly up: Vector;
  readonly back: Vector;
}

export function lookAt(eye: Vector, target: Vector): Pose {
  const back = normalize([eye[0] - target[0], eye[1] - target[1], eye[2] - target[2]]);
  const right = normalize(cross([0, 1, 0], back));
  return { eye, right, up: cross(back, right), back };
}

export function viewMatrix({ eye, right, up, back }: Pose): Matrix {
  const rotation = [0, 1, 2].flatMap((axis) => [right[axis]!, up[axis]!, back[axis]!, 0]);
  return [...rotation, -dot(right, eye), -dot(up, eye), -dot(back, eye), 1];
}

/** `slope` is the tangent of half the field of view, and `shift` moves the picture in clip space. */
export function perspective(slope: readonly [number, number], near: number, far: number, shift = [0, 0]): Matrix {
  const depth = far / (near - far);
  return [1 / slope[0], 0, 0, 0, 0, 1 / slope[1], 0, 0, -shift[0]!, -shift[1]!, depth, -1, 0, 0, near * depth, 0];
}

export function orthographic(halfSide: number, far: number): Matrix {
  return [1 / halfSide, 0, 0, 0, 0, 1 / halfSide, 0, 0, 0, 0, -1 / far, 0, 0, 0, 0, 1];
}
