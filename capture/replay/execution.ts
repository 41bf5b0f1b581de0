/** One run of a capture's window, from its initial contents, that the caller drives step by step. */

import type { RenderPassCommand } from '../../core/capture/commands.ts';
import type { ObjectId } from '../../core/capture/objects.ts';
import type { Plan } from '../../core/compiler/plan.ts';
import { InputError } from '../../core/errors.ts';
import type { Graph, Pass, PassId, ResourceId } from '../../core/graph/graph.ts';
import { encodePoison, encodeZeros } from '../contents/fill.ts';
import { encodeTransfer, type ObjectTable, queueUpload } from './commands.ts';
import { encodeDispatchAt } from './dispatch.ts';
import { createEncoding, type Encoding } from './encoding.ts';
import { simulateHeaps } from './heaps.ts';
import { createObjectTable } from './objects.ts';
import { deviceOf, recordedFor } from './recorded.ts';
import { encodeRenderPass, type RenderOptions } from './render-pass.ts';
import type { Replay } from './replay.ts';
import { createStorage, type Stored } from './storage.ts';

/** One pass, or the passes that the plan merges into one. */
export type Step = readonly PassId[];

export interface Schedule {
  /** Where absent, the passes run as the page recorded them. */
  readonly plan?: Plan;
  /** The passes to run. By default the plan's order, or all that ran in the page. */
  readonly order?: readonly PassId[];
  /**
   * `shared` (the default) reuses whole objects as the plan says. `heaps` poisons a resource
   * whenever one that overlaps it is written. `own` gives each resource memory of its own.
   */
  readonly memory?: 'own' | 'shared' | 'heaps';
  /** Both are on by default. Off, the plan's merges, or its load and store changes, are ignored. */
  readonly merge?: boolean;
  readonly tighten?: boolean;
  /** Passes that keep their steps and do nothing. */
  readonly skip?: readonly PassId[];
}

export interface Execution {
  readonly steps: readonly Step[];
  /** For adding work of your own between steps. */
  readonly encoding: Encoding;
  /** Encodes a step after those before it. Any pass may be given as a step, even a rejected one. */
  encode(step: Step, options?: RenderOptions): void;
  /** Encodes a step and submits all that is encoded. */
  run(step: Step, options?: RenderOptions): void;
  /** A resource's GPU object. The frame matters only where the plan double-buffers it. */
  object(resource: ResourceId, frame?: number): Stored;
  device(resource: ResourceId): GPUDevice;
  /** Goes back to the initial contents, keeping all objects. Query sets stay as they are. */
  rewind(): void;
  /** Of the buffers and textures made so far. */
  allocatedBytes(): number;
  /** Frees its memory. Work already submitted still completes. */
  close(): void;
}

/** Cuts an order into steps. A merge holds only where its passes follow each other. */
export function stepsOf(graph: Graph, { plan, order, merge = true }: Schedule): Step[] {
  const passes = order ?? plan?.order ?? graph.passes.filter((pass) => !pass.rejected).map((pass) => pass.id);
  const mergedAfter = new Map<PassId, PassId>();
  for (const run of (merge && plan?.merges) || []) {
    for (let index = 1; index < run.length; index++) mergedAfter.set(run[index]!, run[index - 1]!);
  }
  const steps: PassId[][] = [];
  for (const pass of passes) {
    const last = steps.at(-1);
    if (last && mergedAfter.get(pass) === last.at(-1)) last.push(pass);
    else steps.push([pass]);
  }
  return steps;
}

export function writtenBy(pass: Pass): ResourceId[] {
  return [...new Set(pass.accesses.filter(({ mode }) => mode !== 'read').map(({ resource }) => resource))];
}

/**
 * A plan holds that its transients need nothing from before the window, so they get nothing. With
 * the last frame's results in place, a still scene would hide a missing write.
 */
function startingBlank(graph: Graph, plan: Plan): ResourceId[] {
  const pinned = new Set(plan.roots.filter(({ kind }) => kind === 'pinned').map(({ resource }) => resource));
  return graph.resources.filter(({ id, transient }) => transient && !pinned.has(id)).map(({ id }) => id);
}

function byPass<T>(items: readonly T[], passOf: (item: T) => PassId): (pass: PassId) => readonly T[] {
  const lists = new Map<PassId, T[]>();
  for (const item of items) lists.set(passOf(item), [...(lists.get(passOf(item)) ?? []), item]);
  return (pass) => lists.get(pass) ?? [];
}

/**
 * Objects are made and filled when first used. All calls are synchronous, and their errors go to
 * the caller's scopes: see `catchErrors`.
 */
export function startExecution(replay: Replay, graph: Graph, schedule: Schedule = {}): Execution {
  const { capture, devices } = replay;
  const { plan, memory = 'shared', tighten = true } = schedule;
  const encoding = createEncoding();
  const skipped = new Set(schedule.skip);

  function objectId(resource: ResourceId): ObjectId {
    const id = graph.resources[resource]?.object;
    if (id === undefined) throw new InputError(`Resource ${resource} is not in the capture, so it cannot be replayed.`);
    return id;
  }

  const shared = memory === 'shared' ? plan?.sharedObjects.map(({ resources }) => resources.map(objectId)) : [];
  const blank = new Set(plan && startingBlank(graph, plan).map(objectId));
  const storage = createStorage(replay, { shared, blank });
  const oddStorage = createStorage(replay, { blank });
  const doubled = new Set(plan?.doubleBuffered.map(objectId));
  const stored = (id: ObjectId, frame: number) => (frame % 2 === 1 && doubled.has(id) ? oddStorage : storage).get(id);
  const evenTable = createObjectTable(replay, (id) => stored(id, 0));
  const oddTable = doubled.size > 0 ? createObjectTable(replay, (id) => stored(id, 1)) : evenTable;

  const object = (resource: ResourceId, frame = 0) => stored(objectId(resource), frame);
  const device = (resource: ResourceId) => devices[graph.resources[resource]!.device ?? 0]!;

  function fill(encodeFill: typeof encodeZeros, resource: ResourceId, frame: number): void {
    if (graph.resources[resource]!.kind === 'querySet') return;
    encodeFill(device(resource), encoding.encoder(device(resource)), object(resource, frame) as GPUBuffer | GPUTexture);
  }

  const heaps = simulateHeaps(memory === 'heaps' ? (plan?.placements ?? []) : [], (resource) => {
    fill(encodePoison, resource, 0);
    if (doubled.has(objectId(resource))) fill(encodePoison, resource, 1);
  });
  const clearsBefore = byPass(memory === 'own' ? [] : (plan?.clears ?? []), ({ before }) => before);
  const changesOf = byPass((tighten && plan?.attachmentChanges) || [], ({ pass }) => pass);
  const groupOf = new Map(plan?.groups.flatMap((group) => group.passes.map((pass) => [pass, group] as const)));

  /** Which command buffer a pass goes in: its recording group's, or else the one that the page used. */
  const listOf = ({ id, frame, origin }: Pass) => groupOf.get(id) ?? `${frame} ${origin?.op} ${origin?.buffer}`;
  let previous: Pass | undefined;

  function encodePasses(passes: readonly Pass[], table: ObjectTable, options: RenderOptions): void {
    const pass = passes[0]!;
    const recorded = recordedFor(capture, pass);
    const target = devices[deviceOf(capture, recorded)]!;
    const continues = previous && listOf(previous) === listOf(pass);
    // A plan's lists are submitted one by one: Firefox keeps discarded texels for a list that was encoded too early.
    if (plan ? !continues : previous?.submit !== pass.submit) encoding.submit();
    previous = pass;
    switch (recorded.op) {
      case 'renderPass': {
        const parts = passes.map((part) => ({
          command: recordedFor(capture, part) as RenderPassCommand,
          changes: changesOf(part.id),
        }));
        return encodeRenderPass(encoding.encoder(target, listOf(pass)), parts, table, options);
      }
      case 'computePass': {
        const { timestampWrites } = options;
        if (!continues) encoding.encoder(target, listOf(pass));
        const descriptor = { label: recorded.label, timestampWrites };
        const encoder = encoding.computePass(target, timestampWrites ?? recorded, descriptor);
        if (pass.origin!.dispatch !== undefined) encodeDispatchAt(encoder, recorded, pass.origin!.dispatch, table);
        return;
      }
      case 'writeBuffer':
      case 'mappedWrite':
      case 'writeTexture':
      case 'copyExternalImageToTexture':
      case 'importExternalTexture':
        // A queue write takes effect at once, ahead of all that is not submitted yet.
        encoding.submit();
        return queueUpload(target, recorded, table);
      default:
        return encodeTransfer(encoding.encoder(target, listOf(pass)), recorded, table);
    }
  }

  function encode(step: Step, options: RenderOptions = {}): void {
    const { frame } = graph.passes[step[0]!]!;
    for (const { resource } of step.flatMap(clearsBefore)) {
      heaps.beforeWrites([resource]);
      fill(encodeZeros, resource, frame);
      heaps.afterWrites([resource]);
    }
    const passes = step.filter((id) => !skipped.has(id)).map((id) => graph.passes[id]!);
    if (passes.length === 0) return;
    const written = memory === 'heaps' ? passes.flatMap(writtenBy) : [];
    heaps.beforeWrites(written);
    encodePasses(passes, frame % 2 === 1 ? oddTable : evenTable, options);
    heaps.afterWrites(written);
  }

  return {
    steps: stepsOf(graph, schedule),
    encoding,
    encode,
    run(step, options) {
      encode(step, options);
      encoding.submit();
    },
    object,
    device,
    rewind() {
      encoding.submit();
      heaps.forget();
      storage.rewind();
      oddStorage.rewind();
    },
    allocatedBytes: () => storage.allocatedBytes() + oddStorage.allocatedBytes(),
    close() {
      storage.destroy();
      oddStorage.destroy();
    },
  };
}
