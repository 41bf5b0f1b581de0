import type { QueueOp } from './commands.ts';
import type { BlobId, GpuObject, ObjectId, ObjectType, SiteId } from './objects.ts';

/** A self-contained recording of some frames. Apart from `blobs`, it is plain JSON. */
export interface Capture {
  readonly meta: CaptureMeta;
  readonly devices: readonly DeviceRecord[];
  /** All that the window and the watch use, sorted by id. Ids need not be dense. */
  readonly objects: readonly GpuObject[];
  /** Contents before first use in the window. What is not listed starts as zeros. */
  readonly initial: readonly Contents[];
  /** The window. */
  readonly frames: readonly Frame[];
  /** The frames after the window, with no contents. They tell history from dead work. */
  readonly watch: readonly Frame[];
  /** What the page held, at the end of the window, in the resources that the GPU wrote in it. */
  readonly final: readonly Contents[];
  readonly errors: readonly PageError[];
  readonly gaps: readonly Gap[];
  readonly sites: readonly CallSite[];
  readonly blobs: readonly Uint8Array<ArrayBuffer>[];
}

export interface CaptureMeta {
  readonly url: string;
  readonly title: string;
  /** ISO 8601. */
  readonly createdAt: string;
  readonly userAgent: string;
  readonly context: 'page' | 'iframe' | 'worker';
  /** How many frames the page had drawn before the window. */
  readonly firstFrame: number;
}

export interface AdapterIdentity {
  readonly vendor: string;
  readonly architecture: string;
  readonly device: string;
  readonly description: string;
}

export interface DeviceRecord {
  readonly label: string;
  readonly adapter: AdapterIdentity;
  readonly adapterOptions: {
    readonly powerPreference?: 'low-power' | 'high-performance';
    readonly forceFallbackAdapter?: boolean;
    readonly featureLevel?: string;
  };
  readonly features: readonly string[];
  readonly limits: { readonly [name: string]: number };
}

export interface Frame {
  readonly boundary: 'animation-frame' | 'readback' | 'idle' | 'mark';
  readonly ops: readonly QueueOp[];
  /** Every creation in the frame, used or not, folded by call site and descriptor. */
  readonly creations: readonly Creation[];
}

export interface Creation {
  readonly type: ObjectType;
  readonly label: string;
  readonly site?: SiteId;
  /** Equal for equal descriptors, labels aside. */
  readonly signature: string;
  readonly count: number;
  /** Set where the page has no choice: it refers to a canvas texture or a video frame. */
  readonly unavoidable: boolean;
}

/**
 * The bytes of a buffer range, or of one mip and aspect of a texture.
 *
 * Texels are tightly packed: blocks in a row, then rows, then slices or layers, then samples.
 * The depth of `depth24plus` formats is stored as `f32`.
 */
export type Contents = { readonly object: ObjectId; readonly data: BlobId } & (
  | { readonly kind: 'bytes'; readonly offset: number }
  | { readonly kind: 'texels'; readonly mip: number; readonly aspect: 'color' | 'depth' | 'stencil' }
);

/** An error that the browser raised in the page during the window. */
export interface PageError {
  readonly message: string;
  readonly filter: 'validation' | 'out-of-memory' | 'internal';
  readonly frame: number;
  /** The `seq` of the pass, command or queue op at fault, as closely as it is known. */
  readonly seq?: number;
  readonly object?: ObjectId;
  readonly site?: SiteId;
}

/** Something that the capture does not hold exactly. With any gap a verdict is never `identical`. */
export interface Gap {
  readonly kind: 'unknown-method' | 'unknown-object' | 'contents' | 'commands';
  /** A sentence for the user that names the method or the resource. */
  readonly reason: string;
  readonly object?: ObjectId;
}

export interface SourceLocation {
  readonly url: string;
  /** Both count from 1. */
  readonly line: number;
  readonly column: number;
  readonly functionName: string;
}

export interface StackFrame extends SourceLocation {
  /** Where the page's source map puts it. */
  readonly original?: SourceLocation;
}

/** Innermost frame first, with none of our own. */
export type CallSite = readonly StackFrame[];
