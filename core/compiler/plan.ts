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
  /** The pass or the resource is its subject. Such as "stays on graphics: 0.05 ms is below the fence cost". */
  readonly reason: string;
}

/**
 * `wait` starts after `signal` ends. `value` counts the signals on the queue of `signal`, from 1.
 * A merged run waits with its first pass and signals with its last.
 */
export interface Fence {
  readonly signal: PassId;
  readonly wait: PassId;
  readonly value: number;
}

/** A load becomes a clear to zeros where it would find only zeros. A store becomes a discard where nothing needs it. */
export interface AttachmentChange {
  readonly pass: PassId;
  readonly slot: AttachmentSlot;
  readonly load?: LoadOp;
  readonly store?: StoreOp;
}

/**
 * A stretch in which a resource holds contents or is bound. No data flows from one lifetime of a resource to the next.
 * Where memory is shared, `first` comes before the lifetime's other passes on every interleaving, and so
 * does all of one tenant's lifetime before the next tenant's. A lifetime takes in whole merged runs.
 */
export interface Lifetime {
  readonly resource: ResourceId;
  /** The first and last of its passes in `Plan.order`. */
  readonly first: PassId;
  readonly last: PassId;
  /** Its contents come from before the window, so it holds its memory from the start. */
  readonly fromStart?: true;
  /** Its contents outlast the window, so it holds its memory to the end. */
  readonly toEnd?: true;
}

/** One object that serves two or more resources, with the union of their usages. */
export interface SharedObject {
  readonly resources: readonly ResourceId[];
  readonly bytes: number;
}

export interface Heap {
  readonly bytes: number;
  /** Set where the heap is the memory of an imported resource, which is placed at its start. It costs nothing. */
  readonly lender?: ResourceId;
}

/** Each transient that a live pass uses has one, unless it stays on tile. Only those that overlap are aliased. */
export interface Placement {
  readonly resource: ResourceId;
  readonly heap: number;
  readonly offset: number;
  readonly size: number;
}

/** The usages that a unit of a resource is ready for, all at once. None means that its contents do not matter. */
export type State = readonly Usage[];

/**
 * States are kept for each unit. Only accesses need one; what is only bound, and untracked resources, do not.
 * A merged run counts as one pass: its barriers end before its first pass and begin after its last.
 *
 * - A pass that writes a unit needs it in exactly that pass's usages.
 * - The passes that only read it, between two writes, share one state: the union of their usages. So no barrier
 *   stands between reads. Each queue that reads gets its own barrier from the writer's state, before its first reader.
 *   Where several queues read, these are the acquiring halves of one change, which the writer's queue releases before
 *   it signals. They do not race, and each finds the writer's state whichever comes first.
 * - A unit starts the window in the state that its first write, or its first reads, need, and on their queues.
 *
 * A barrier stands there if the state changes, if the unit was last used on another queue, or between two
 * `storage` uses of which one writes. There are no others.
 */
export interface Barrier extends Span {
  /**
   * - `ownership`: the write before it, or for a write any of the reads before it, ran on another queue.
   * - `storage`: the state stays as it is.
   * - `aliasing`: another resource was last in this one's heap memory. It covers the whole resource, comes before the
   *   first pass of a lifetime, and leaves each unit in no state and on no queue, so a transition follows.
   */
  readonly kind: 'transition' | 'storage' | 'aliasing' | 'ownership';
  readonly from: State;
  readonly to: State;
  /** It ends right before this pass, on this pass's queue. */
  readonly before: PassId;
  /** Set on a split barrier: it begins right after this pass, on the same queue, which last used the span. */
  readonly after?: PassId;
  /** How many passes its queue runs between the halves of a split barrier: at least 1. */
  readonly gap?: number;
}

/** Barriers, by index, that go in one call at a pass's boundary. A split barrier is in two: one for each half. */
export interface Batch {
  readonly pass: PassId;
  readonly side: 'before' | 'after';
  readonly barriers: readonly number[];
}

/** A command list that one thread can record, knowing only the states in which it finds things. It splits no merged run. */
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
  /** On a tiler, when its vertex work ends and when its fragment work starts. */
  readonly vertexEnd?: number;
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
  /** By pass; null where it is culled. A pass that the browser rejected always is. */
  readonly queueOf: readonly (QueueId | null)[];
  /** The graph's roots, and those that flags add. */
  readonly roots: readonly Root[];
  /** The hazards between live passes, with those that culled passes stood between. */
  readonly edges: readonly Edge[];
  /** Runs of passes that become one render pass. Each run is consecutive in `order`. */
  readonly merges: readonly (readonly PassId[])[];
  /** A merged run loads as its first pass does, and resolves and stores as its last does. */
  readonly attachmentChanges: readonly AttachmentChange[];
  readonly fences: readonly Fence[];
  readonly fencesBeforeReduction: number;
  readonly lifetimes: readonly Lifetime[];
  /** The first result of aliasing: whole objects, reused. */
  readonly sharedObjects: readonly SharedObject[];
  /** The second, independent result: offsets in heaps. */
  readonly placements: readonly Placement[];
  readonly heaps: readonly Heap[];
  /** On a tiler, attachments that are cleared and discarded in each render pass, and so need no memory. */
  readonly onTile: readonly ResourceId[];
  /** Aliased resources that rely on starting as zeros, and the pass before which each is cleared. */
  readonly clears: readonly { readonly resource: ResourceId; readonly before: PassId }[];
  /** Resources that get a second copy, for odd frames. The copies have no hazard or state in common, and are not aliased. */
  readonly doubleBuffered: readonly ResourceId[];
  readonly memory: MemoryTotals;
  /** The peak of the last `poolFrames` frames. */
  readonly poolBytes: number;
  /** In the order in which they end, with aliasing barriers first at each pass. */
  readonly barriers: readonly Barrier[];
  readonly batches: readonly Batch[];
  readonly groups: readonly RecordingGroup[];
  /** `order` without its uploads, cut into the fewest submits that uploads, readbacks, frames and devices allow. */
  readonly submits: readonly (readonly PassId[])[];
  readonly timeline: Timeline;
  readonly decisions: readonly Decision[];
}
