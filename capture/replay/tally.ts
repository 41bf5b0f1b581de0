/** Compares and hashes snapshots on the GPU, so that only a few bytes for each come back. */

import { BufferUsage } from '../../core/capture/usage.ts';
import { readBuffer } from '../contents/read.ts';
import { perDevice } from '../contents/storage.ts';
import type { Encoding } from './encoding.ts';
import type { Snapshot } from './regions.ts';

const WORKGROUP_SIZE = 64;
const WORDS_PER_INVOCATION = 64;
/** The largest offset alignment that a storage binding may need. */
const SLOT_BYTES = 256;
const SLOTS_PER_BUFFER = 128;

const KERNELS = /* wgsl */ `
@group(0) @binding(0) var<storage, read_write> result: array<atomic<u32>, 2>;
@group(0) @binding(1) var<storage> a: array<u32>;
@group(0) @binding(2) var<storage> b: array<u32>;

const SIZE = ${WORKGROUP_SIZE}u;
const STRETCH = SIZE * ${WORDS_PER_INVOCATION}u;

@compute @workgroup_size(SIZE)
fn differs(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let end = min((group.x + 1) * STRETCH, arrayLength(&a));
  var bits = 0u;
  for (var index = group.x * STRETCH + lane; index < end; index += SIZE) { bits |= a[index] ^ b[index]; }
  if (bits != 0) { atomicStore(&result[0], 1u); }
}

fn scramble(value: vec2u) -> vec2u {
  var bits = (value ^ (value >> vec2u(16))) * vec2u(0x85ebca6b, 0x7feb352d);
  bits = (bits ^ (bits >> vec2u(13, 15))) * vec2u(0xc2b2ae35, 0x846ca68b);
  return bits ^ (bits >> vec2u(16));
}

// A sum does not depend on the order in which invocations run.
@compute @workgroup_size(SIZE)
fn digest(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let end = min((group.x + 1) * STRETCH, arrayLength(&a));
  var sum = vec2u();
  for (var index = group.x * STRETCH + lane; index < end; index += SIZE) {
    sum += scramble(scramble(vec2u(index + 1)) ^ vec2u(a[index]));
  }
  atomicAdd(&result[0], sum.x);
  atomicAdd(&result[1], sum.y);
}`;

type Kernel = 'differs' | 'digest';

const kernels = perDevice<{ pipeline: GPUComputePipeline; layout: GPUBindGroupLayout }>();

function kernelFor(device: GPUDevice, entryPoint: Kernel) {
  return kernels(device, entryPoint, () => {
    const module = device.createShaderModule({ label: 'Passgraph comparison', code: KERNELS });
    const pipeline = device.createComputePipeline({ layout: 'auto', compute: { module, entryPoint } });
    return { pipeline, layout: pipeline.getBindGroupLayout(0) };
  });
}

/** Each call encodes its work and gives a function that has the answer once `read` has resolved. */
export interface Tally {
  /** Exact, but it also sees the bytes that pad a range to whole words. */
  differs(a: Snapshot, b: Snapshot): () => boolean;
  /** Good for finding where runs part. A verdict never rests on it. */
  digest(snapshot: Snapshot): () => string;
  /** Call once, after the submit. */
  read(): Promise<void>;
}

interface Results {
  readonly device: GPUDevice;
  readonly buffer: GPUBuffer;
  used: number;
  words?: Uint32Array;
}

export function createTally(encoding: Encoding): Tally {
  const all: Results[] = [];

  function resultsFor(device: GPUDevice): Results {
    const open = all.findLast((results) => results.device === device);
    if (open && open.used < SLOTS_PER_BUFFER) return open;
    const usage = BufferUsage.STORAGE | BufferUsage.COPY_SRC;
    all.push({ device, buffer: device.createBuffer({ size: SLOTS_PER_BUFFER * SLOT_BYTES, usage }), used: 0 });
    return all.at(-1)!;
  }

  function dispatch(device: GPUDevice, kernel: Kernel, inputs: readonly GPUBuffer[]): () => Uint32Array {
    const results = resultsFor(device);
    const offset = results.used++ * SLOT_BYTES;
    const { pipeline, layout } = kernelFor(device, kernel);
    const bindings = [{ buffer: results.buffer, offset, size: 8 }, ...inputs.map((buffer) => ({ buffer }))];
    const entries = bindings.map((resource, binding) => ({ binding, resource }));
    const pass = encoding.computePass(device, results, { label: 'Passgraph comparison' });
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, device.createBindGroup({ layout, entries }));
    pass.dispatchWorkgroups(Math.ceil(inputs[0]!.size / (4 * WORKGROUP_SIZE * WORDS_PER_INVOCATION)));
    return () => results.words!.subarray(offset / 4, offset / 4 + 2);
  }

  return {
    differs(a, b) {
      const sizes = ({ pieces }: Snapshot) => pieces.map(({ buffer }) => buffer.size).join();
      if (sizes(a) !== sizes(b)) return () => true;
      const flags = a.pieces.map(({ buffer }, index) =>
        dispatch(a.device, 'differs', [buffer, b.pieces[index]!.buffer]),
      );
      return () => flags.some((flag) => flag()[0] !== 0);
    },
    digest({ device, pieces }) {
      const sums = pieces.map(({ buffer }) => dispatch(device, 'digest', [buffer]));
      return () => sums.map((sum) => sum().join()).join();
    },
    async read() {
      const reads = all.map(async (results) => {
        const read = readBuffer(results.device, results.buffer, 0, results.used * SLOT_BYTES);
        results.buffer.destroy();
        results.words = new Uint32Array((await read).buffer);
      });
      await Promise.all(reads);
    },
  };
}
