/** Reads any version of any resource, by running the recorded order up to the pass that leaves it. */

import { formatInfo, mipExtent } from '../../core/capture/formats.ts';
import type { Aspect } from '../../core/capture/objects.ts';
import { InputError } from '../../core/errors.ts';
import type { Graph, PassId, Resource, ResourceId } from '../../core/graph/graph.ts';
import type { Task } from '../../core/task.ts';
import { imageOf, type TexelImage } from '../../core/texels/decode.ts';
import { firstLine } from '../../core/text.ts';
import { type ImageAddress, readPreview } from '../contents/preview.ts';
import { readBuffer, readTexture } from '../contents/read.ts';
import type { Bytes } from '../contents/storage.ts';
import { type Execution, startExecution, type Step } from './execution.ts';
import { catchErrors, type Replay } from './replay.ts';

/** A buffer, or one image of a texture. What is absent is the first of its kind. */
export interface Address {
  readonly resource: ResourceId;
  readonly mip?: number;
  readonly aspect?: Aspect;
  /** The layer, or the slice of a 3D texture. */
  readonly layer?: number;
  readonly sample?: number;
}

export type Inspected =
  | { readonly kind: 'buffer'; readonly bytes: Bytes }
  /** A compressed texture comes decoded, in a plain format. */
  | { readonly kind: 'texture'; readonly image: TexelImage };

const STEPS_BETWEEN_WAITS = 64;

export function throwIfLost(replay: Replay): void {
  const lost = replay.lost();
  if (lost !== null) throw new InputError(`The replay's device was lost: ${lost}`);
}

/** Runs steps with no checks. Each has its own submit, so one that is invalid drops no other. */
export async function runThrough(replay: Replay, execution: Execution, steps: readonly Step[], task: Task) {
  for (let done = 0; done < steps.length; done += STEPS_BETWEEN_WAITS) {
    task.signal?.throwIfAborted();
    task.onProgress?.({ stage: 'Replaying', done, total: steps.length });
    await catchErrors(replay, () => steps.slice(done, done + STEPS_BETWEEN_WAITS).forEach((s) => execution.run(s)));
    throwIfLost(replay);
  }
}

function imageAddress({ texture, label }: Resource, address: Address): ImageAddress {
  const shape = texture!;
  const { aspects } = formatInfo(shape.format);
  const { mip = 0, aspect = aspects[0]!, layer = 0, sample = 0 } = address;
  const check = (name: string, value: number, count: number) => {
    if (Number.isInteger(value) && value >= 0 && value < count) return;
    throw new InputError(`"${label}" has no ${name} ${value}: its last is ${count - 1}.`);
  };
  if (!aspects.includes(aspect)) throw new InputError(`"${label}" has no ${aspect} aspect.`);
  check('mip', mip, shape.mipLevelCount);
  check(shape.dimension === '3d' ? 'slice' : 'layer', layer, mipExtent(shape, mip)[2]);
  check('sample', sample, shape.sampleCount);
  // A multisampled texture has one layer, so at most one of the two is not 0.
  return { mip, aspect, plane: layer + sample };
}

/** What a resource holds now, after all that the execution has submitted. */
export async function inspect(
  replay: Replay,
  graph: Graph,
  execution: Execution,
  address: Address,
  frame = 0,
): Promise<Inspected> {
  const resource = graph.resources[address.resource];
  if (!resource) throw new InputError(`The graph has no resource ${address.resource}.`);
  if (resource.kind === 'querySet') throw new InputError('A query set can be read only in the buffer it resolves to.');
  const failure = await catchErrors(replay, () => void execution.object(resource.id, frame));
  if (failure) throw new InputError(`"${resource.label}" cannot be made: ${firstLine(failure)}`);
  const [device, stored] = [execution.device(resource.id), execution.object(resource.id, frame)];
  const shape = resource.texture;
  if (!shape)
    return { kind: 'buffer', bytes: (await readBuffer(device, stored as GPUBuffer)).subarray(0, resource.bytes) };

  const at = imageAddress(resource, address);
  const texture = stored as GPUTexture;
  if (formatInfo(shape.format).compressed) return { kind: 'texture', image: await readPreview(device, texture, at) };
  const [width, height] = mipExtent(shape, at.mip);
  const [layer, sample] = shape.sampleCount > 1 ? [0, at.plane] : [at.plane, 0];
  const bytes = await readTexture(device, texture, { ...at, origin: [0, 0, layer], size: [width, height, 1] });
  return { kind: 'texture', image: imageOf(shape, at.mip, at.aspect, bytes, sample) };
}

export interface VersionAddress extends Address {
  /** Where absent, the contents at the start of the window. */
  readonly afterPass?: PassId;
}

/** An attachment that the pass discards is shown as the pass drew it. */
export async function readVersion(
  replay: Replay,
  graph: Graph,
  version: VersionAddress,
  task: Task = {},
): Promise<Inspected> {
  const { afterPass = -1 } = version;
  if (version.afterPass !== undefined && !graph.passes[afterPass]) {
    throw new InputError(`The graph has no pass ${afterPass}.`);
  }
  const execution = startExecution(replay, graph);
  try {
    const steps = execution.steps.filter(([pass]) => pass! <= afterPass);
    const last = steps.at(-1)?.[0] === afterPass ? steps.pop() : undefined;
    await runThrough(replay, execution, steps, task);
    if (last) await catchErrors(replay, () => execution.run(last, { keepAttachments: true }));
    return await inspect(replay, graph, execution, version);
  } finally {
    execution.close();
  }
}
