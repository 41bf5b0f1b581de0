/** The meshes, their instances, the lamps and the embers. */

import { normalize, type Vector } from './matrix.ts';

export const LAMPS = 12;
export const EMBERS = 384;
const COLUMNS = 9;

export interface Mesh {
  readonly firstVertex: number;
  readonly vertexCount: number;
  readonly firstInstance: number;
  readonly instanceCount: number;
}

/** Turns a profile of [radius, height, normal's radius, normal's height] about the y axis. */
function lathe(profile: readonly (readonly number[])[], sides: number): number[] {
  const corner = (ring: number, side: number) => {
    const [radius = 0, y = 0, outward = 0, upward = 0] = profile[ring]!;
    const [x, z] = [Math.cos((side / sides) * 2 * Math.PI), Math.sin((side / sides) * 2 * Math.PI)];
    return [radius * x, y, radius * z, ...normalize([outward * x, upward, outward * z])];
  };
  const vertices: number[] = [];
  for (let ring = 0; ring + 1 < profile.length; ring++) {
    for (let side = 0; side < sides; side++) {
      const [a, b] = [corner(ring, side), corner(ring, side + 1)];
      const [c, d] = [corner(ring + 1, side), corner(ring + 1, side + 1)];
      vertices.push(...a, ...c, ...b, ...b, ...c, ...d);
    }
  }
  return vertices;
}

function sphere(rings: number): number[] {
  const profile = Array.from({ length: rings + 1 }, (_, ring) => {
    const [radius, y] = [Math.sin((ring / rings) * Math.PI), -Math.cos((ring / rings) * Math.PI)];
    return [radius, y, radius, y];
  });
  return lathe(profile, rings * 2);
}

function drum(sides: number): number[] {
  const wall = [0, 1].map((y) => [1, y, 1, 0]);
  const lid = [1, 0].map((radius) => [radius, 1, 0, 1]);
  const base = [0, 1].map((radius) => [radius, 0, 0, -1]);
  return [base, wall, lid].flatMap((profile) => lathe(profile, sides));
}

function instance(position: Vector, radius: number, height: number, albedo: Vector, gloss: number): number[] {
  return [...position, radius, ...albedo, gloss, height];
}

function onRing(index: number, count: number, radius: number, y: number): Vector {
  const angle = (index / count) * 2 * Math.PI;
  return [radius * Math.cos(angle), y, radius * Math.sin(angle)];
}

export function buildGeometry(): { vertices: Float32Array; instances: Float32Array; meshes: Mesh[] } {
  const stone: Vector = [0.74, 0.68, 0.6];
  const around = Array.from({ length: COLUMNS }, (_, index) => index);
  const heightOf = (index: number) => 1.5 + ((index * 4) % COLUMNS) * 0.24;
  const floors = [
    instance([0, -0.5, 0], 40, 0.5, [0.2, 0.21, 0.25], 0.8),
    instance([0, 0, 0], 2, 0.16, stone, 0.2),
    instance([0, 0.16, 0], 1.5, 0.16, stone, 0.2),
    instance([0, 0.32, 0], 0.6, 0.3, [0.16, 0.15, 0.17], 0.5),
  ];
  const columns = around.flatMap((index) => [
    instance(onRing(index, COLUMNS, 4.6, 0), 0.44, 0.2, stone, 0.2),
    instance(onRing(index, COLUMNS, 4.6, 0.2), 0.28, heightOf(index), stone, 0.2),
    instance(onRing(index, COLUMNS, 4.6, 0.2 + heightOf(index)), 0.4, 0.14, stone, 0.2),
  ]);
  const beads = around.map((index) =>
    instance(onRing(index + 0.5, COLUMNS, 3.1, 0.3), 0.3, 0.3, index % 2 ? [0.1, 0.5, 0.55] : [0.75, 0.2, 0.12], 0.6),
  );
  const batches = [
    [drum(40), floors],
    [drum(14), columns],
    [sphere(7), beads],
    [sphere(16), [instance([0, 1.5, 0], 0.85, 0.85, [0.95, 0.62, 0.2], 1)]],
  ] as const;

  const meshes: Mesh[] = [];
  let [firstVertex, firstInstance] = [0, 0];
  for (const [vertices, instances] of batches) {
    meshes.push({ firstVertex, vertexCount: vertices.length / 6, firstInstance, instanceCount: instances.length });
    firstVertex += vertices.length / 6;
    firstInstance += instances.length;
  }
  return {
    vertices: new Float32Array(batches.flatMap(([vertices]) => vertices)),
    instances: new Float32Array(batches.flatMap(([, instances]) => instances.flat())),
    meshes,
  };
}

/** Each is a position and a reach, then a colour. */
export function lampsAt(time: number): Float32Array {
  const colours: Vector[] = [
    [0.1, 0.75, 1],
    [1, 0.16, 0.45],
    [1, 0.5, 0.1],
  ];
  const lamps = Array.from({ length: LAMPS }, (_, index) => {
    const [radius, speed] = index % 2 ? [2.4, 0.6] : [5.5, -0.35];
    const height = 0.75 + 0.3 * Math.sin(time * 1.3 + index * 2.1);
    return [...onRing(index + time * speed, LAMPS, radius, height), 2.8, ...colours[index % 3]!, 0];
  });
  return new Float32Array(lamps.flat());
}

/** Each is a position and an age from 0 to 1. Irrational strides scatter them with no random numbers. */
export function firstEmbers(): Float32Array {
  const embers = Array.from({ length: EMBERS }, (_, index) => {
    const age = (index * Math.SQRT2) % 1;
    return [...onRing(index * 0.618034, 1, 1 + age * 2.5 * ((index * Math.E) % 1), 0.3 + age * 4), age];
  });
  return new Float32Array(embers.flat());
}
