/** The frame graph. Passes and resources are dense: an id is the index in its list. */

import type { LoadOp, StoreOp } from '../capture/commands.ts';
import type { ObjectId, SiteId, TextureShape, ViewDimension } from '../capture/objects.ts';

export type PassId = number;
export type ResourceId = number;

/**
 * A half-open run of a resource's units: bytes of a buffer, queries of a query set, or
 * subresources of a texture as `subresources.ts` numbers them. A view may take several spans.
 */
export interface Span {
  readonly resource: ResourceId;
  readonly start: number;
  readonly end: number;
}

/**
 * - `read`: leaves the contents alone.
 * - `overwrite`: replaces all of the span, so the old version is not needed.
 * - `write`: may leave any part as it was, but does not look at it.
 * - `readWrite`: looks at the old version and may change it.
 *
 * Within a pass, whatever needs the old version gets it before any overwrite takes effect.
 */
export type AccessMode = 'read' | 'overwrite' | 'write' | 'readWrite';

/** How the pass reaches the resource, which fixes the state that it must be in. */
export type Usage =
  | 'vertex'
  | 'index'
  | 'indirect'
  | 'uniform'
  | 'sampled'
  | 'storage-read'
  | 'storage'
  | 'color-attachment'
  | 'depth-attachment'
  | 'depth-read'
  | 'resolve'
  | 'copy-source'
  | 'copy-destination'
  | 'query';

export interface Binding extends Span {
  readonly usage: Usage;
}

export interface Access extends Binding {
  readonly mode: AccessMode;
  /** Set where only fragment work touches it. A tiler can start the vertex work sooner. */
  readonly fragmentOnly?: boolean;
  /** Why the access is assumed and not known, such as a shader that could not be analysed. */
  readonly assumed?: string;
}

/** A colour index, or one aspect of the depth-stencil attachment. */
export type AttachmentSlot = number | 'depth' | 'stencil';

export interface Attachment extends Span {
  readonly slot: AttachmentSlot;
  /** Both are absent on a read-only aspect. */
  readonly load?: LoadOp;
  readonly store?: StoreOp;
  readonly resolve?: Span;
  readonly depthSlice?: number;
  /** The view's format, where it is not the texture's. */
  readonly format?: string;
}

export type PassKind = 'render' | 'compute' | 'copy' | 'upload';

/** Where a pass stands in `Capture.frames[pass.frame]`. */
export interface PassOrigin {
  /** An index into the frame's ops. An upload has nothing more. */
  readonly op: number;
  /** Indices into the submit's buffers, and into that buffer's commands. */
  readonly buffer?: number;
  readonly command?: number;
  /** For a dispatch, its index into the compute pass's commands. Absent for a pass that only writes timestamps. */
  readonly dispatch?: number;
}

/** The amount of work, for the estimate of a pass that has no measured time. */
export interface Work {
  readonly draws: number;
  readonly vertices: number;
  readonly invocations: number;
  /** Texels of the render area times samples. */
  readonly pixels: number;
}

/** A render pass, one dispatch, one copy, clear or query resolve, or one upload. */
export interface Pass {
  readonly id: PassId;
  readonly frame: number;
  readonly kind: PassKind;
  /** The page's own label, unchanged. Where it gave none, a generated name. */
  readonly label: string;
  readonly generatedLabel?: boolean;
  /** The debug groups around it, outermost first. */
  readonly groups: readonly string[];
  /** What it really touches: the data flow. */
  readonly accesses: readonly Access[];
  /** What it binds without touching. These matter for validity: merging and aliasing. */
  readonly boundOnly: readonly Binding[];
  readonly attachments: readonly Attachment[];
  readonly work?: Work;
  /** A time given by the author of a graph. Measured times come through `CompileOptions`. */
  readonly ms?: number;
  readonly flags?: PassFlags;
  /** Why it must stay a render pass of its own, such as its own queries. */
  readonly unmergeable?: string;
  /** Why it must run although no root is known to need it, such as a command we do not know. */
  readonly keep?: string;
  /** Why it never ran in the page: the browser dropped its submit. It then has no accesses. */
  readonly rejected?: string;
  /** The rest is absent in a graph written by hand. */
  readonly origin?: PassOrigin;
  readonly site?: SiteId;
  /** Numbers the page's submits over the window. An upload has none. */
  readonly submit?: number;
  /** For a dispatch, the first dispatch of its compute pass. */
  readonly computePass?: PassId;
}

export interface PassFlags {
  readonly neverCull?: boolean;
  readonly queue?: 'async' | 'graphics';
  readonly priority?: 'high' | 'default';
}

export interface ResourceFlags {
  /** Its memory is not ours to share. */
  readonly imported?: boolean;
  /** Used outside the graph, so its last version in each frame is a root. */
  readonly extracted?: boolean;
  /** The user places its barriers. It is never aliased, and its hazards still order passes. */
  readonly untracked?: boolean;
}

export interface Resource {
  readonly id: ResourceId;
  readonly kind: 'buffer' | 'texture' | 'querySet';
  /** The page's own label, unchanged. Where it gave none, a generated name. */
  readonly label: string;
  readonly generatedLabel?: boolean;
  readonly bytes: number;
  /** The end of its last span. */
  readonly units: number;
  readonly texture?: TextureShape;
  /** In compatibility mode, the one dimension that a texture can be bound in. Absent where the page named none. */
  readonly textureBindingViewDimension?: ViewDimension;
  readonly usage: number;
  /** No frame seen needs what an earlier frame left in it. It may still rely on starting as zeros. */
  readonly transient: boolean;
  /** Why it is not transient, in words for the user. */
  readonly importedBecause?: string;
  readonly canvas?: boolean;
  readonly flags?: ResourceFlags;
  /** Resources of different devices never share memory. 0 where absent. */
  readonly device?: number;
  readonly object?: ObjectId;
}

/** Contents that matter outside the window. Culling keeps what they need; a verification compares them. */
export interface Root extends Span {
  /** `carried`: a later frame reads it. `untouched`: the watch never saw it again, so it may be a bake. */
  readonly kind: 'canvas' | 'readback' | 'carried' | 'untouched' | 'pinned';
  readonly frame: number;
  /** It is the version that stands after the passes with ids below this, in recorded order. */
  readonly position: number;
  /** For a canvas or a readback, the index of its op in the frame. Absent where the page could have looked but did not. */
  readonly op?: number;
}

export type Hazard = 'RAW' | 'WAR' | 'WAW';

/** One for each pair of passes, resource and hazard. `from` is lower than `to`. */
export interface Edge {
  readonly from: PassId;
  readonly to: PassId;
  readonly resource: ResourceId;
  readonly hazard: Hazard;
  /** Data flows along it: every RAW, and a WAW whose later write may leave old contents. */
  readonly flow: boolean;
}

export interface Graph {
  readonly frames: number;
  readonly watchedFrames: number;
  /** In recorded order. */
  readonly passes: readonly Pass[];
  readonly resources: readonly Resource[];
  readonly roots: readonly Root[];
  /**
   * Every order that respects these gives the recorded results. A root counts as a read of its
   * span by each pass that wrote a part of it, so it is whole once the last of them has run.
   */
  readonly edges: readonly Edge[];
}
