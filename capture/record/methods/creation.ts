/** The methods that create objects. They are hooked from page load on. */

import { TextureUsage } from '../../../core/capture/usage.ts';
import { messageOf } from '../../../core/errors.ts';
import { standInShape } from '../../contents/read.ts';
import { savableBufferUsage, savableTextureUsage } from '../../contents/usage.ts';
import { withPageUsage } from '../decoys.ts';
import { bundleEncoderDescriptor } from '../descriptors/commands.ts';
import { isObject, toInteger, type Idl, type Members } from '../descriptors/idl.ts';
import * as pipelines from '../descriptors/pipelines.ts';
import * as resources from '../descriptors/resources.ts';
import { deviceOf, findDevice } from '../devices.ts';
import { commandLists, encodings } from '../encoding.ts';
import { state } from '../state.ts';
import { noteStores } from '../stores.ts';
import {
  alias,
  hasType,
  track,
  tracked,
  trackedAs,
  Uses,
  type Body,
  type Tracked,
  type TrackedDevice,
} from '../tracking.ts';
import { mappings } from './mapping.ts';
import type { Call, CallRow } from './row.ts';

type Created = Pick<Call<unknown, GPUObjectBase>, 'result' | 'check' | 'stack'>;

export function register(call: Created, device: TrackedDevice, body: Body, uses = new Uses()): Tracked {
  const object = track(call.result, device, body, uses, state.serial);
  object.label = call.result.label;
  object.stack = call.stack(body.type);
  object.check = call.check;
  state.session?.noteCreation(object);
  return object;
}

function creates<T, Result extends GPUObjectBase>(
  type: Idl<T>,
  bodyOf: (given: T) => Body,
  then?: (object: Tracked, copied: Members) => void,
): CallRow<GPUDevice, Result> {
  return {
    role: 'work',
    types: [type],
    checkedOn: findDevice,
    after(call) {
      const uses = new Uses();
      const copied = call.args[0] as Members;
      const object = register(call, deviceOf(call.self), bodyOf(type.read(copied, uses)), uses);
      then?.(object, copied);
    },
  };
}

/** Gives the browser the descriptor with the usage that saving needs. A usage that it will refuse stays as it is. */
export function addUsage(call: Call<unknown, unknown>, savable: (usage: number, given: Members) => number, absent = 0) {
  const [given] = call.args;
  if (!isObject(given)) return;
  const usage = toInteger(given.usage, absent);
  if (usage <= 0 || usage > 0x7fffffff) return;
  const saved = savable(usage, given);
  if (saved !== usage) call.forward(0, Object.create(given, { usage: { value: saved } }));
}

export function textureUsage(usage: number, { format, sampleCount }: { format?: unknown; sampleCount?: unknown }) {
  return savableTextureUsage({ format: String(format), sampleCount: toInteger(sampleCount, 1) }, usage);
}

const createBindGroup: CallRow<GPUDevice, GPUBindGroup> = {
  ...creates(
    resources.bindGroupDescriptor,
    ({ layout, entries }) => ({
      type: 'bindGroup',
      layout,
      entries: entries.map(({ binding, resource }) => ({ binding, ...resource })).sort((a, b) => a.binding - b.binding),
    }),
    noteStores,
  ),
  before({ args: [given], forward }) {
    if (!isObject(given) || !Array.isArray(given.entries)) return;
    let entries: unknown[] = given.entries;
    given.entries.forEach((entry: unknown, index) => {
      if (!isObject(entry) || trackedAs(entry.resource, 'buffer')) return;
      const resource = withPageUsage(entry.resource, TextureUsage.TEXTURE_BINDING);
      if (resource !== entry.resource) entries = entries.with(index, { ...entry, resource });
    });
    if (entries !== given.entries) forward(0, { ...given, entries });
  },
};

function createsLater<T, Pipeline extends GPUObjectBase>(
  type: Idl<T>,
  bodyOf: (given: T) => Body,
): CallRow<GPUDevice, Promise<Pipeline>> {
  return {
    role: 'work',
    async: true,
    types: [type],
    after(call) {
      const stack = call.stack('pipeline');
      const compiled = call.result;
      state.compiling++;
      // The page gets the derived promise, so that a rejection that it ignores is still reported.
      call.result = compiled.then(
        (result) => {
          state.compiling--;
          const uses = new Uses();
          const body = bodyOf(type.read(call.args[0], uses));
          register({ result, check: undefined, stack: () => stack }, deviceOf(call.self), body, uses);
          return result;
        },
        (error: unknown) => {
          state.compiling--;
          if (error instanceof GPUPipelineError) state.session?.noteError(messageOf(error), error.reason, stack);
          throw error;
        },
      );
    },
  };
}

function sizeOfVideo(source: unknown): [number, number] {
  const video = source as Partial<HTMLVideoElement & VideoFrame>;
  return [video.videoWidth ?? video.displayWidth ?? 1, video.videoHeight ?? video.displayHeight ?? 1];
}

const importExternalTexture: CallRow<GPUDevice, GPUExternalTexture> = {
  role: 'work',
  types: [resources.externalTextureDescriptor],
  checkedOn: findDevice,
  after(call) {
    const uses = new Uses();
    const given = call.args[0] as Members;
    const { colorSpace } = resources.externalTextureDescriptor.read(given, uses);
    const standIn = standInShape(...sizeOfVideo(given.source));
    // A second import may revive the same object.
    const object =
      tracked(call.result) ?? register(call, deviceOf(call.self), { type: 'externalTexture', colorSpace, standIn });
    if (hasType(object, 'externalTexture')) state.session?.queue.importVideo(object, call);
  },
};

const bundleStarts = new WeakMap<
  object,
  { device: TrackedDevice; layout: Omit<Body<'bundle'>, 'type' | 'commands'> }
>();

export const finishBundle: CallRow<GPURenderBundleEncoder, GPURenderBundle> = {
  role: 'work',
  checkedOn: (encoder) => bundleStarts.get(encoder)?.device,
  after(call) {
    const start = bundleStarts.get(call.self);
    const list = commandLists.get(call.self);
    if (!start || !list) return;
    commandLists.delete(call.self);
    const commands = list.commands as Body<'bundle'>['commands'];
    const bundle = register(call, start.device, { type: 'bundle', ...start.layout, commands }, list.uses);
    bundle.label ||= call.self.label;
    noteStores(bundle);
  },
};

export const createView: CallRow<GPUTexture, GPUTextureView> = {
  role: 'work',
  types: [resources.viewDescriptor],
  checkedOn: (texture) => tracked(texture)?.device,
  before(call) {
    const [given] = call.args;
    if (isObject(given) && given.usage) call.receiver = withPageUsage(call.self, toInteger(given.usage));
  },
  after(call) {
    const texture = trackedAs(call.self, 'texture');
    const uses = new Uses();
    if (texture) register(call, texture.device, resources.viewBody(texture, call.args[0], uses), uses);
  },
};

const derivedLayouts = new WeakMap<Tracked, Map<number, Tracked>>();

/** Each call gives a new wrapper of the same layout, so they share one record. */
export const getBindGroupLayout: CallRow<GPUPipelineBase, GPUBindGroupLayout> = {
  after({ self, args, result }) {
    const pipeline = tracked(self);
    if (!pipeline) return;
    const index = toInteger(args[0]) >>> 0;
    const layouts = derivedLayouts.get(pipeline) ?? new Map<number, Tracked>();
    const known = layouts.get(index);
    if (known) return alias(result, known);
    const uses = new Uses();
    const body = { type: 'derivedLayout', pipeline: uses.add(pipeline), index } as const;
    derivedLayouts.set(pipeline, layouts.set(index, track(result, pipeline.device, body, uses, state.serial)));
  },
};

const computeBody = (given: Omit<Body<'computePipeline'>, 'type'>): Body => ({ type: 'computePipeline', ...given });
const renderBody = (given: Omit<Body<'renderPipeline'>, 'type'>): Body => ({ type: 'renderPipeline', ...given });

export const CREATION_ROWS = {
  createBuffer: {
    ...creates(
      resources.bufferDescriptor,
      ({ size, usage }) => ({ type: 'buffer', size, usage }),
      (buffer, { usage, mappedAtCreation }) => {
        buffer.addedUsage = savableBufferUsage(toInteger(usage)) & ~toInteger(usage);
        if (mappedAtCreation) mappings.set(buffer, { writes: true, ranges: [] });
      },
    ),
    before: (call) => addUsage(call, savableBufferUsage),
  } satisfies CallRow<GPUDevice, GPUBuffer>,
  createTexture: {
    ...creates(
      resources.textureDescriptor,
      (given) => ({ type: 'texture', ...given }),
      (texture, given) => (texture.addedUsage = textureUsage(toInteger(given.usage), given) & ~toInteger(given.usage)),
    ),
    before: (call) => addUsage(call, textureUsage),
  } satisfies CallRow<GPUDevice, GPUTexture>,
  createSampler: creates(resources.samplerDescriptor, (given) => ({ type: 'sampler', state: given })),
  createQuerySet: creates(resources.querySetDescriptor, ({ type, count }) => ({
    type: 'querySet',
    queryType: type,
    count,
  })),
  importExternalTexture,
  createBindGroupLayout: creates(resources.bindGroupLayoutDescriptor, (given) => ({
    type: 'bindGroupLayout',
    ...given,
  })),
  createPipelineLayout: creates(resources.pipelineLayoutDescriptor, (given) => ({ type: 'pipelineLayout', ...given })),
  createBindGroup,
  createShaderModule: creates(pipelines.shaderModuleDescriptor, ({ code }) => ({ type: 'shaderModule', code })),
  createComputePipeline: creates(pipelines.computePipelineDescriptor, computeBody),
  createRenderPipeline: creates(pipelines.renderPipelineDescriptor, renderBody),
  createComputePipelineAsync: createsLater(pipelines.computePipelineDescriptor, computeBody),
  createRenderPipelineAsync: createsLater(pipelines.renderPipelineDescriptor, renderBody),
  createCommandEncoder: {
    role: 'work',
    after: ({ self, result }) => void encodings.set(result, deviceOf(self)),
  } satisfies CallRow<GPUDevice, GPUCommandEncoder>,
  createRenderBundleEncoder: {
    role: 'work',
    types: [bundleEncoderDescriptor],
    after({ self, args, result }) {
      const uses = new Uses();
      bundleStarts.set(result, { device: deviceOf(self), layout: bundleEncoderDescriptor.read(args[0], uses) });
      commandLists.set(result, { commands: [], uses });
    },
  } satisfies CallRow<GPUDevice, GPURenderBundleEncoder>,
};
