/** What the compiler makes of a graph. It is plain data, and all that the checker and a replay see of it. */

import type { LoadOp, StoreOp } from '../capture/commands.ts';
import type { AttachmentSlot, Edge, PassId, ResourceId, Root, Span, Usage } from '../graph/graph.ts';
import type { CompileOptions } from './options.ts';

/** An index into `Plan.queues`. */
export type QueueId = number;

export interface Queue {
  readonly name: string;
  readonly kind: 'graphics' | 'compute' | 'copy';
  readonly priority: 'high' | 'default';
}

export type Phase =
  | 'sort'
  | 'cull'
  | 'merge'
  | 'tighten'
  | 'queues'
  | 'fences'
  | 'alias'
  | 'barriers'
  | 'split'
  | 'batch'
  | 'groups'
  | 'simulate';

export interface Decision {
  readonly phase: Phase;
  readonly pass?: PassId;
  readonly resource?: ResourceId;
  /** Such as "stays on graphics: 0.05 ms is below the fence cost". */
  readonly reason: string;
}

/** `wait` starts after `signal` ends. `value` counts the signals on the queue of `signal`, from 1. */
export interface Fence {
  readonly signal: PassId;
  readonly wait: PassId;
  readonly value: number;
}

export interface AttachmentChange {
  readonly pass: PassId;
  readonly slot: AttachmentSlot;
  readonly load?: LoadOp;
  readonly store?: StoreOp;
}

/** A stretch in which a resource holds contents or is bound. A transient has one or more a frame. */
export interface Lifetime {
  readonly resource: ResourceId;
  /** The first and last of its passes in `Plan.order`. */
  readonly first: PassId;
  readonly last: PassId;
}

/** One object that serves several resources, with the union of their usages. */
export interface SharedObject {
  readonly resources: readonly ResourceId[];
  readonly bytes: number;
}

export interface Placement {
  readonly resource: ResourceId;
  readonly heap: number;
  readonly offset: number;
  readonly size: number;
}

/**
 * What a subresource is ready for. Several usages are read-only ones, held at once.
 * None means that its contents do not matter.
 */
export type State = readonly Usage[];

export interface Barrier extends Span {
  /**
   * `storage` orders two accesses in one writable state. `aliasing` hands memory to this resource.
   * `ownership` hands the span to the queue of `before`, and may change its state too.
   */
  readonly kind: 'transition' | 'storage' | 'aliasing' | 'ownership';
  readonly from: State;
  readonly to: State;
  /** It ends right before this pass, on this pass's queue. */
  readonly before: PassId;
  /** Set on a split barrier: it begins right after this pass. */
  readonly after?: PassId;
  /** How many passes run between the halves of a split barrier. */
  readonly gap?: number;
}

/** Barriers, by index, that go in one call at a pass's boundary. */
export interface Batch {
  readonly pass: PassId;
  readonly side: 'before' | 'after';
  readonly barriers: readonly number[];
}

/** A command list that one thread can record, knowing only the states in which it finds things. */
export interface RecordingGroup {
  readonly queue: QueueId;
  readonly passes: readonly PassId[];
  readonly entryStates: readonly (Span & { readonly state: State })[];
}

export interface TimedPass {
  readonly pass: PassId;
  readonly queue: QueueId;
  readonly start: number;
  readonly end: number;
  /** On a tiler, when its fragment work starts. */
  readonly fragmentStart?: number;
  readonly bound: 'memory' | 'shading' | 'geometry';
  readonly source: 'measured' | 'given' | 'estimated';
}

/** A stretch in which a tiler's fragment stage waits for compute work. */
export interface Bubble {
  readonly start: number;
  readonly end: number;
  readonly passes: readonly PassId[];
}

/** All of it is modelled, in milliseconds. */
export interface Timeline {
  readonly passes: readonly TimedPass[];
  readonly criticalPath: readonly PassId[];
  readonly bubbles: readonly Bubble[];
  /** The window's time over its frames. */
  readonly frameMs: number;
  /** The same for all recorded passes, one after another. */
  readonly recordedFrameMs: number;
}

/** Bytes of transients. `placed` and `lowerBound` count alignment. */
export interface MemoryTotals {
  readonly recorded: number;
  readonly pooled: number;
  readonly placed: number;
  readonly lowerBound: number;
}

export interface Plan {
  readonly options: CompileOptions;
  readonly queues: readonly Queue[];
  /** The live passes. Each queue runs its own in this order, and it is a legal serial order too. */
  readonly order: readonly PassId[];
  /** By pass; null where it is culled. */
  readonly queueOf: readonly (QueueId | null)[];
  /** The graph's roots, and those that flags add. */
  readonly roots: readonly Root[];
  /** The hazards between live passes, with those that culled passes stood between. */
  readonly edges: readonly Edge[];
  /** Runs of passes that become one render pass. Each run is consecutive in `order`. */
  readonly merges: readonly (readonly PassId[])[];
  /** A merged run loads as its first pass does and stores as its last does. */
  readonly attachmentChanges: readonly AttachmentChange[];
  readonly fences: readonly Fence[];
  readonly fencesBeforeReduction: number;
  readonly lifetimes: readonly Lifetime[];
  /** The first result of aliasing: whole objects, reused. */
  readonly sharedObjects: readonly SharedObject[];
  /** The second, independent result: offsets in heaps. */
  readonly placements: readonly Placement[];
  readonly heaps: readonly { readonly bytes: number }[];
  /** Aliased resources that rely on starting as zeros, and the pass before which each is cleared. */
  readonly clears: readonly { readonly resource: ResourceId; readonly before: PassId }[];
  /** Resources that get a second copy, for odd frames. Hazards between its copies are gone. */
  readonly doubleBuffered: readonly ResourceId[];
  readonly memory: MemoryTotals;
  /** The peak of the last `poolFrames` frames. */
  readonly poolBytes: number;
  /** In the order in which they end. A span is taken to start the window in the state of its first use. */
  readonly barriers: readonly Barrier[];
  readonly batches: readonly Batch[];
  readonly groups: readonly RecordingGroup[];
  /** The fewest submits that queue writes and readbacks allow, each as its passes. */
  readonly submits: readonly (readonly PassId[])[];
  readonly timeline: Timeline;
  readonly decisions: readonly Decision[];
}
