/** What a page encodes and queues, as plain JSON with defaults filled in. */

import type { AspectSelector, BlobId, Color, Extent, ObjectId, Origin, SiteId } from './objects.ts';

/**
 * When the page made the call: one counter runs over all draws, dispatches, encoder commands and
 * queue ops. Queue order alone cannot show that a write came between an encode and its submit.
 */
interface Called {
  readonly seq: number;
}

interface CalledAt extends Called {
  readonly site?: SiteId;
}

export type DebugCommand =
  | { readonly op: 'pushDebugGroup'; readonly label: string }
  | { readonly op: 'popDebugGroup' }
  | { readonly op: 'insertDebugMarker'; readonly label: string };

export type BindingCommand =
  | { readonly op: 'setPipeline'; readonly pipeline: ObjectId }
  | {
      readonly op: 'setBindGroup';
      readonly index: number;
      readonly group: ObjectId | null;
      /** In binding-number order. Absent where there are none. */
      readonly offsets?: readonly number[];
    }
  | { readonly op: 'setImmediates'; readonly offset: number; readonly bytes: readonly number[] };

export type DrawCommand = Called &
  (
    | {
        readonly op: 'draw';
        readonly vertexCount: number;
        readonly instanceCount: number;
        readonly firstVertex: number;
        readonly firstInstance: number;
      }
    | {
        readonly op: 'drawIndexed';
        readonly indexCount: number;
        readonly instanceCount: number;
        readonly firstIndex: number;
        readonly baseVertex: number;
        readonly firstInstance: number;
      }
    | { readonly op: 'drawIndirect'; readonly buffer: ObjectId; readonly offset: number }
    | { readonly op: 'drawIndexedIndirect'; readonly buffer: ObjectId; readonly offset: number }
  );

export type BundleCommand =
  | DebugCommand
  | BindingCommand
  | DrawCommand
  | {
      readonly op: 'setVertexBuffer';
      readonly slot: number;
      readonly buffer: ObjectId | null;
      readonly offset: number;
      readonly size: number;
    }
  | {
      readonly op: 'setIndexBuffer';
      readonly buffer: ObjectId;
      readonly format: 'uint16' | 'uint32';
      readonly offset: number;
      readonly size: number;
    };

interface Rectangle {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

export type RenderCommand =
  | BundleCommand
  | (Rectangle & { readonly op: 'setViewport'; readonly minDepth: number; readonly maxDepth: number })
  | (Rectangle & { readonly op: 'setScissorRect' })
  | { readonly op: 'setBlendConstant'; readonly color: Color }
  | { readonly op: 'setStencilReference'; readonly reference: number }
  | { readonly op: 'beginOcclusionQuery'; readonly index: number }
  | { readonly op: 'endOcclusionQuery' }
  | (Called & { readonly op: 'executeBundles'; readonly bundles: readonly ObjectId[] });

export type DispatchCommand = Called &
  (
    | { readonly op: 'dispatchWorkgroups'; readonly x: number; readonly y: number; readonly z: number }
    | { readonly op: 'dispatchWorkgroupsIndirect'; readonly buffer: ObjectId; readonly offset: number }
  );

export type ComputeCommand = DebugCommand | BindingCommand | DispatchCommand;

export type LoadOp = 'load' | 'clear';
export type StoreOp = 'store' | 'discard';

export interface ColorAttachment {
  readonly view: ObjectId;
  readonly depthSlice?: number;
  readonly resolveTarget?: ObjectId;
  readonly clearValue: Color;
  readonly loadOp: LoadOp;
  readonly storeOp: StoreOp;
}

export interface DepthStencilAttachment {
  readonly view: ObjectId;
  readonly depthClearValue?: number;
  readonly depthLoadOp?: LoadOp;
  readonly depthStoreOp?: StoreOp;
  readonly depthReadOnly: boolean;
  readonly stencilClearValue: number;
  readonly stencilLoadOp?: LoadOp;
  readonly stencilStoreOp?: StoreOp;
  readonly stencilReadOnly: boolean;
}

export interface TimestampWrites {
  readonly querySet: ObjectId;
  readonly beginningOfPassWriteIndex?: number;
  readonly endOfPassWriteIndex?: number;
}

interface PassCommand extends CalledAt {
  readonly label: string;
  readonly timestampWrites?: TimestampWrites;
}

export interface RenderPassCommand extends PassCommand {
  readonly op: 'renderPass';
  readonly colorAttachments: readonly (ColorAttachment | null)[];
  readonly depthStencilAttachment?: DepthStencilAttachment;
  readonly occlusionQuerySet?: ObjectId;
  readonly maxDrawCount?: number;
  readonly commands: readonly RenderCommand[];
}

export interface ComputePassCommand extends PassCommand {
  readonly op: 'computePass';
  readonly commands: readonly ComputeCommand[];
}

export interface TexelLayout {
  readonly offset: number;
  readonly bytesPerRow?: number;
  readonly rowsPerImage?: number;
}

export interface BufferTexels extends TexelLayout {
  readonly buffer: ObjectId;
}

export interface TextureTexels {
  readonly texture: ObjectId;
  readonly mipLevel: number;
  readonly origin: Origin;
  readonly aspect: AspectSelector;
}

interface TexelCopy<Op, Source, Destination> {
  readonly op: Op;
  readonly source: Source;
  readonly destination: Destination;
  readonly size: Extent;
}

export type TransferCommand = CalledAt &
  (
    | {
        readonly op: 'copyBufferToBuffer';
        readonly source: ObjectId;
        readonly sourceOffset: number;
        readonly destination: ObjectId;
        readonly destinationOffset: number;
        readonly size: number;
      }
    | TexelCopy<'copyBufferToTexture', BufferTexels, TextureTexels>
    | TexelCopy<'copyTextureToBuffer', TextureTexels, BufferTexels>
    | TexelCopy<'copyTextureToTexture', TextureTexels, TextureTexels>
    | { readonly op: 'clearBuffer'; readonly buffer: ObjectId; readonly offset: number; readonly size: number }
    | {
        readonly op: 'resolveQuerySet';
        readonly querySet: ObjectId;
        readonly firstQuery: number;
        readonly queryCount: number;
        readonly destination: ObjectId;
        readonly destinationOffset: number;
      }
  );

export type EncoderCommand = DebugCommand | RenderPassCommand | ComputePassCommand | TransferCommand;

export interface CommandBuffer {
  readonly label: string;
  readonly commands: readonly EncoderCommand[];
}

export interface SubmitOp extends CalledAt {
  readonly op: 'submit';
  readonly buffers: readonly CommandBuffer[];
  /** The browser's message where it dropped the whole submit, so that none of it ran. */
  readonly rejected?: string;
  /** Buffers that were mapped, or waiting for a map, at the call. */
  readonly mapped?: readonly ObjectId[];
}

interface Upload extends CalledAt {
  /** Absent in the watch, which keeps no contents. */
  readonly data?: BlobId;
  /** The browser's message where it refused the write. */
  readonly rejected?: string;
}

export type UploadOp = Upload &
  (
    | {
        /** `mappedWrite` is one mapped range, queued at its `unmap`. */
        readonly op: 'writeBuffer' | 'mappedWrite';
        readonly buffer: ObjectId;
        readonly offset: number;
        readonly size: number;
      }
    | {
        /** For an external image, `data` is the region as it stood in the texture after the copy. */
        readonly op: 'writeTexture' | 'copyExternalImageToTexture';
        readonly destination: TextureTexels;
        readonly layout: TexelLayout;
        readonly size: Extent;
      }
    | {
        /** `data` is the stand-in's one mip, tightly packed. */
        readonly op: 'importExternalTexture';
        readonly texture: ObjectId;
      }
  );

/** The page looks at GPU results. `data` holds the bytes that it got; the watch keeps none. */
export type OutputOp = CalledAt & { readonly data?: BlobId } & (
    | { readonly op: 'readback'; readonly buffer: ObjectId; readonly offset: number; readonly size: number }
    /** Follows the last submit to a canvas texture before it expired or the page read it. `data` is tightly packed. */
    | { readonly op: 'present'; readonly texture: ObjectId }
  );

export interface DestroyOp extends CalledAt {
  readonly op: 'destroy';
  readonly object: ObjectId;
}

/** The page called `onSubmittedWorkDone`. */
export interface WaitOp extends CalledAt {
  readonly op: 'wait';
  readonly device: number;
}

/** In the order in which they take effect on the queue. */
export type QueueOp = SubmitOp | UploadOp | OutputOp | DestroyOp | WaitOp;
