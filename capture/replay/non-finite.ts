/** Looks for NaNs and infinities in float textures, on the GPU, so that only counts are read back. */

import { mipExtent } from '../../core/capture/formats.ts';
import { BufferUsage, ShaderStage } from '../../core/capture/usage.ts';
import type { Access, Graph, Pass, ResourceId } from '../../core/graph/graph.ts';
import { subresourceAt } from '../../core/graph/subresources.ts';
import type { NonFinite } from '../../core/results/debugging.ts';
import type { Task } from '../../core/task.ts';
import { holdsNonFinite } from '../../core/texels/codecs.ts';
import { hasNaN, hasNonFinite } from '../contents/preview.ts';
import { readStaged } from '../contents/read.ts';
import { planeLoader, stageBuffer } from '../contents/staging.ts';
import { perDevice, shapeOf } from '../contents/storage.ts';
import { type Execution, startExecution, type Step } from './execution.ts';
import { throwIfLost } from './inspect.ts';
import { catchErrors, type Replay } from './replay.ts';

/** A run of layers in one mip. */
interface Level {
  readonly resource: ResourceId;
  readonly mip: number;
  readonly firstLayer: number;
  layers: number;
}

type Tally = Omit<NonFinite, 'pass' | 'inherited'>;

const TALLY_BYTES = 16;
const NOWHERE = 0xffffffff;
const BATCH = 32;

const pipelines = perDevice<GPUComputePipeline>();

function scanPipeline(device: GPUDevice, { sourceType, binding, load, size }: ReturnType<typeof planeLoader>) {
  return pipelines(device, sourceType, () => {
    const code = `
      struct Tally { firstPlane: u32, first: atomic<u32>, nan: atomic<u32>, infinite: atomic<u32> }
      @group(0) @binding(0) var source: ${sourceType};
      @group(0) @binding(1) var<storage, read_write> tally: Tally;
      @compute @workgroup_size(8, 8) fn scan(@builtin(global_invocation_id) id: vec3u) {
        let size = ${size};
        let texel = id.xy;
        let instance = tally.firstPlane + id.z;
        if (any(texel >= size)) { return; }
        let value = ${load};
        if (!${hasNonFinite('value')}) { return; }
        atomicMin(&tally.first, (id.z * size.y + id.y) * size.x + id.x);
        if (${hasNaN('value')}) { atomicAdd(&tally.nan, 1); } else { atomicAdd(&tally.infinite, 1); }
      }`;
    const layout = device.createBindGroupLayout({
      entries: [
        { binding: 0, visibility: ShaderStage.COMPUTE, ...binding },
        { binding: 1, visibility: ShaderStage.COMPUTE, buffer: { type: 'storage' } },
      ],
    });
    return device.createComputePipeline({
      layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
      compute: { module: device.createShaderModule({ code }) },
    });
  });
}

async function scanLevel(device: GPUDevice, texture: GPUTexture, level: Level): Promise<Tally[]> {
  const { resource, mip, firstLayer, layers } = level;
  const [width, height, slices] = mipExtent(shapeOf(texture), mip);
  const bytes = await readStaged(device, (encoder) => {
    const usage = BufferUsage.STORAGE | BufferUsage.COPY_SRC | BufferUsage.COPY_DST;
    const buffer = device.createBuffer({ size: TALLY_BYTES, usage });
    device.queue.writeBuffer(buffer, 0, Uint32Array.of(firstLayer, NOWHERE));
    const loader = planeLoader(texture, mip, 'color');
    const pipeline = scanPipeline(device, loader);
    const entries = [loader.view, { buffer }].map((bound, binding) => ({ binding, resource: bound }));
    const pass = encoder.beginComputePass();
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
    const planes = texture.dimension === '3d' ? slices : layers * texture.sampleCount;
    pass.dispatchWorkgroups(Math.ceil(width / 8), Math.ceil(height / 8), planes);
    pass.end();
    const staged = stageBuffer(device, encoder, buffer, { offset: 0, size: TALLY_BYTES }, BufferUsage.MAP_READ);
    return { ...staged, scratch: [buffer] };
  });
  const [, first = NOWHERE, nan = 0, infinite = 0] = new Uint32Array(bytes.buffer);
  if (first === NOWHERE) return [];
  const [row, x] = [Math.floor(first / width), first % width];
  return [{ resource, mip, layer: firstLayer + Math.floor(row / height), x, y: row % height, nan, infinite }];
}

/** The float subresources among the accesses, each once. */
function floatLevels(graph: Graph, accesses: readonly Access[]): Level[] {
  const levels: Level[] = [];
  for (const { resource, start, end } of accesses.toSorted((a, b) => a.resource - b.resource || a.start - b.start)) {
    const shape = graph.resources[resource]!.texture;
    if (!shape || !holdsNonFinite(shape.format)) continue;
    for (let index = start; index < end; index++) {
      const { mip, layer } = subresourceAt(shape, index);
      const last = levels.at(-1);
      if (last?.resource === resource && last.mip === mip && layer <= last.firstLayer + last.layers) {
        last.layers = Math.max(last.layers, layer + 1 - last.firstLayer);
      } else if (last?.resource !== resource || mip >= last.mip) {
        levels.push({ resource, mip, firstLayer: layer, layers: 1 });
      }
    }
  }
  return levels;
}

/** Scans what the accesses cover, as it stands after all that is submitted. The scan is submitted at the call. */
async function scan(execution: Execution, graph: Graph, accesses: readonly Access[], frame: number): Promise<Tally[]> {
  const scans = floatLevels(graph, accesses).map((level) =>
    scanLevel(execution.device(level.resource), execution.object(level.resource, frame) as GPUTexture, level),
  );
  return (await Promise.all(scans)).flat();
}

/**
 * Call before a step runs. Call what it gives after the step is submitted, for what the step has left.
 * Both make the step's objects, so both belong in the caller's error scopes.
 */
export function watchNonFinite(execution: Execution, graph: Graph, step: Step): () => Promise<NonFinite[]> {
  const passes = step.map((id) => graph.passes[id]!);
  const { frame } = passes[0]!;
  const accesses = passes.flatMap((pass) => pass.accesses);
  const writes = accesses.filter(({ mode }) => mode !== 'read');
  if (floatLevels(graph, writes).length === 0) return () => Promise.resolve([]);

  const needed = accesses.filter(({ mode }) => mode !== 'overwrite');
  const before = scan(execution, graph, needed, frame);
  // The caller may fail before it asks for the result.
  before.catch(() => {});
  const writerOf = (resource: ResourceId): Pass =>
    passes.findLast((pass) => pass.accesses.some((one) => one.resource === resource && one.mode !== 'read'))!;
  return async () => {
    const [inputs, outputs] = await Promise.all([before, scan(execution, graph, writes, frame)]);
    const inherited = [...new Set(inputs.map(({ resource }) => resource))];
    return outputs.map((tally) => ({ pass: writerOf(tally.resource).id, ...tally, inherited }));
  };
}

/** Every pass that leaves a NaN or an infinity in a float texture, in recorded order. */
export async function scanNonFinite(replay: Replay, graph: Graph, task: Task = {}): Promise<NonFinite[]> {
  if (!graph.resources.some(({ texture }) => texture && holdsNonFinite(texture.format))) return [];
  const execution = startExecution(replay, graph);
  const { steps } = execution;
  const found: NonFinite[] = [];
  try {
    for (let done = 0; done < steps.length; done += BATCH) {
      task.signal?.throwIfAborted();
      task.onProgress?.({ stage: 'Looking for NaNs and infinities', done, total: steps.length });
      const pending: Promise<NonFinite[]>[] = [];
      await catchErrors(replay, () => {
        for (const step of steps.slice(done, done + BATCH)) {
          const afterwards = watchNonFinite(execution, graph, step);
          execution.run(step);
          // An invalid texture cannot be scanned, and holds nothing.
          pending.push(afterwards().catch(() => []));
        }
      });
      found.push(...(await Promise.all(pending)).flat());
      throwIfLost(replay);
    }
    return found;
  } finally {
    execution.close();
  }
}
