/**
 * The WebGPU objects of a capture, as plain JSON. Descriptors are normalised: every default that
 * the spec fixes is filled in, and other objects are named by id.
 */

import type { BundleCommand } from './commands.ts';

/** Names an object within one capture. An object's id is higher than the ids it refers to. */
export type ObjectId = number;
/** An index into `Capture.blobs`. */
export type BlobId = number;
/** An index into `Capture.sites`. */
export type SiteId = number;

export type Json = null | boolean | number | string | readonly Json[] | JsonObject;
export type JsonObject = { readonly [key: string]: Json | undefined };

export type Extent = readonly [width: number, height: number, depthOrArrayLayers: number];
export type Origin = readonly [x: number, y: number, z: number];
export type Color = readonly [r: number, g: number, b: number, a: number];
export type Aspect = 'color' | 'depth' | 'stencil';
export type AspectSelector = 'all' | 'depth-only' | 'stencil-only';
export type TextureDimension = '1d' | '2d' | '3d';
export type ViewDimension = TextureDimension | '2d-array' | 'cube' | 'cube-array';

interface ObjectBase {
  readonly id: ObjectId;
  /** An index into `Capture.devices`. */
  readonly device: number;
  /** Empty where the page gave none. */
  readonly label: string;
  readonly site?: SiteId;
  /** The frame that created it, counting on through the watch. Absent if made before the window. */
  readonly createdIn?: number;
  /** Why creation failed in the page, where the browser said so. */
  readonly invalid?: string;
}

export interface Destruction {
  readonly reason: 'destroyed' | 'expired';
  readonly site?: SiteId;
}

interface Destroyable extends ObjectBase {
  /** Set if it was already gone when the window began. Later ends are `destroy` or `present` ops. */
  readonly destroyedBefore?: Destruction;
}

export interface BufferObject extends Destroyable {
  readonly type: 'buffer';
  readonly size: number;
  /** The page's own usage bits, with none of ours. */
  readonly usage: number;
}

export interface TextureShape {
  readonly size: Extent;
  readonly dimension: TextureDimension;
  readonly format: string;
  readonly mipLevelCount: number;
  readonly sampleCount: number;
  readonly viewFormats: readonly string[];
}

export interface TextureObject extends Destroyable, TextureShape {
  readonly type: 'texture';
  /** The page's own usage bits, with none of ours. */
  readonly usage: number;
  readonly textureBindingViewDimension?: ViewDimension;
  /** Set on what `getCurrentTexture` gave. Textures of one canvas share `index`. */
  readonly canvas?: { readonly index: number; readonly alphaMode: string };
}

export interface QuerySetObject extends Destroyable {
  readonly type: 'querySet';
  readonly queryType: 'occlusion' | 'timestamp';
  readonly count: number;
}

/** A video frame. Its pixels arrive by an `importExternalTexture` op, or in `Capture.initial`. */
export interface ExternalTextureObject extends Destroyable {
  readonly type: 'externalTexture';
  readonly colorSpace: string;
  /** The 2D texture that stands in for it in a replay. */
  readonly standIn: TextureShape;
}

/** Also made by the recorder where the page passed a texture in place of a view. */
export interface ViewObject extends ObjectBase {
  readonly type: 'view';
  readonly texture: ObjectId;
  /** Absent where the page gave none, since the default depends on the aspect. */
  readonly format?: string;
  readonly dimension: ViewDimension;
  readonly aspect: AspectSelector;
  readonly baseMipLevel: number;
  readonly mipLevelCount: number;
  readonly baseArrayLayer: number;
  readonly arrayLayerCount: number;
  /** 0 inherits the texture's. */
  readonly usage: number;
  readonly swizzle?: string;
}

export interface SamplerObject extends ObjectBase {
  readonly type: 'sampler';
  /** The members of `GPUSamplerDescriptor` that the page set. */
  readonly state: JsonObject;
}

export interface ShaderModuleObject extends ObjectBase {
  readonly type: 'shaderModule';
  readonly code: string;
}

export interface LayoutEntry {
  readonly binding: number;
  readonly visibility: number;
  readonly buffer?: {
    readonly type: 'uniform' | 'storage' | 'read-only-storage';
    readonly hasDynamicOffset: boolean;
    readonly minBindingSize: number;
  };
  readonly sampler?: JsonObject;
  readonly texture?: JsonObject;
  readonly storageTexture?: {
    readonly access: 'write-only' | 'read-only' | 'read-write';
    readonly format: string;
    readonly viewDimension: ViewDimension;
  };
  readonly externalTexture?: JsonObject;
}

export interface BindGroupLayoutObject extends ObjectBase {
  readonly type: 'bindGroupLayout';
  readonly entries: readonly LayoutEntry[];
}

/** What `pipeline.getBindGroupLayout(index)` gave, whether the pipeline's layout is auto or not. */
export interface DerivedLayoutObject extends ObjectBase {
  readonly type: 'derivedLayout';
  readonly pipeline: ObjectId;
  readonly index: number;
}

export interface PipelineLayoutObject extends ObjectBase {
  readonly type: 'pipelineLayout';
  readonly bindGroupLayouts: readonly (ObjectId | null)[];
  readonly immediateSize: number;
}

export interface BindGroupEntry {
  readonly binding: number;
  /** A buffer, view, sampler or external texture. */
  readonly resource: ObjectId;
  /** Both are set for a buffer, and only then. */
  readonly offset?: number;
  readonly size?: number;
}

export interface BindGroupObject extends ObjectBase {
  readonly type: 'bindGroup';
  readonly layout: ObjectId;
  /** Sorted by binding number. */
  readonly entries: readonly BindGroupEntry[];
}

export interface ProgrammableStage {
  readonly module: ObjectId;
  readonly entryPoint?: string;
  readonly constants?: { readonly [name: string]: number };
}

export interface ComputePipelineObject extends ObjectBase {
  readonly type: 'computePipeline';
  readonly layout: ObjectId | 'auto';
  readonly compute: ProgrammableStage;
}

export interface VertexBufferLayout {
  readonly arrayStride: number;
  readonly stepMode: 'vertex' | 'instance';
  readonly attributes: readonly {
    readonly format: string;
    readonly offset: number;
    readonly shaderLocation: number;
  }[];
}

export interface ColorTarget {
  readonly format: string;
  readonly blend?: JsonObject;
  readonly writeMask: number;
}

export interface StencilFace {
  readonly compare: string;
  readonly failOp: string;
  readonly depthFailOp: string;
  readonly passOp: string;
}

export interface DepthStencilState {
  readonly format: string;
  readonly depthWriteEnabled?: boolean;
  readonly depthCompare?: string;
  readonly stencilFront: StencilFace;
  readonly stencilBack: StencilFace;
  readonly stencilReadMask: number;
  readonly stencilWriteMask: number;
  readonly depthBias: number;
  readonly depthBiasSlopeScale: number;
  readonly depthBiasClamp: number;
}

export interface RenderPipelineObject extends ObjectBase {
  readonly type: 'renderPipeline';
  readonly layout: ObjectId | 'auto';
  readonly vertex: ProgrammableStage & { readonly buffers: readonly (VertexBufferLayout | null)[] };
  readonly fragment?: ProgrammableStage & { readonly targets: readonly (ColorTarget | null)[] };
  readonly primitive: {
    readonly topology: string;
    readonly stripIndexFormat?: string;
    readonly frontFace: string;
    readonly cullMode: string;
    readonly unclippedDepth: boolean;
  };
  readonly depthStencil?: DepthStencilState;
  readonly multisample: {
    readonly count: number;
    readonly mask: number;
    readonly alphaToCoverageEnabled: boolean;
  };
}

export interface BundleObject extends ObjectBase {
  readonly type: 'bundle';
  readonly colorFormats: readonly (string | null)[];
  readonly depthStencilFormat?: string;
  readonly sampleCount: number;
  readonly depthReadOnly: boolean;
  readonly stencilReadOnly: boolean;
  readonly commands: readonly BundleCommand[];
}

export type GpuObject =
  | BufferObject
  | TextureObject
  | QuerySetObject
  | ExternalTextureObject
  | ViewObject
  | SamplerObject
  | ShaderModuleObject
  | BindGroupLayoutObject
  | DerivedLayoutObject
  | PipelineLayoutObject
  | BindGroupObject
  | ComputePipelineObject
  | RenderPipelineObject
  | BundleObject;

export type ObjectType = GpuObject['type'];
export type ObjectOfType<T extends ObjectType> = Extract<GpuObject, { type: T }>;
