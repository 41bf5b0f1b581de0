/**
 * A pass of the page on an encoder of its own. The usual overtaken write comes between two draws of
 * one pass, so a resumable pass can also be ended midway and taken up again on another encoder.
 */

import { TextureUsage } from '../../core/capture/usage.ts';
import { methodsOf } from '../record/patch.ts';
import { callInherited, createOverlay } from './overlay.ts';
import type { References } from './references.ts';
import { snapshot } from './snapshot.ts';

export type BeginMethod = 'beginRenderPass' | 'beginComputePass';
type PassEncoder = GPURenderPassEncoder | GPUComputePassEncoder;
type Descriptor = Partial<GPURenderPassDescriptor>;
type Call = readonly [name: string, args: readonly unknown[]];

const SURVIVES_BUNDLES = /^set(Viewport|ScissorRect|BlendConstant|StencilReference)/;

const transients = new WeakSet<object>();

/** A view does not tell its usage, so the transient ones are noted as they are made. */
export function noteView(texture: GPUTexture, view: GPUTextureView): void {
  if (texture.usage & TextureUsage.TRANSIENT_ATTACHMENT) transients.add(view);
}

function attachmentsOf({ colorAttachments = [], depthStencilAttachment }: Descriptor) {
  return [...colorAttachments, depthStencilAttachment].filter((attachment) => attachment != null);
}

function hasTransient(descriptor: Descriptor): boolean {
  return attachmentsOf(descriptor).some(({ view }) =>
    view instanceof GPUTexture ? view.usage & TextureUsage.TRANSIENT_ATTACHMENT : transients.has(view),
  );
}

/** A copy in which each load or store op `from` has become `to`. */
function replaceOps(descriptor: Descriptor, from: GPULoadOp | GPUStoreOp, to: GPULoadOp | GPUStoreOp): Descriptor {
  const copy = snapshot(descriptor) as Descriptor;
  for (const attachment of attachmentsOf(copy)) {
    for (const [name, value] of Object.entries(attachment)) if (value === from) Reflect.set(attachment, name, to);
  }
  return copy;
}

function resumed(descriptor: Descriptor): Descriptor {
  const writes = descriptor.timestampWrites;
  const hasEnd = writes?.endOfPassWriteIndex !== undefined;
  const timestampWrites = hasEnd ? { ...writes, beginningOfPassWriteIndex: undefined } : undefined;
  return { ...replaceOps(descriptor, 'clear', 'load'), timestampWrites };
}

const passes = new WeakMap<object, SplitPass>();
const overlays = new Map<string, object>();

/** With flushing off only `end` is watched, so draws run native. */
function overlayFor(begin: BeginMethod, prototype: object, watched: boolean): object {
  const key = `${begin} ${watched}`;
  if (!overlays.has(key)) {
    const names = watched ? methodsOf(prototype) : ['end'];
    overlays.set(
      key,
      createOverlay(prototype, names, (pass, name, args) => passes.get(pass)!.call(name, args)),
    );
  }
  return overlays.get(key)!;
}

export class SplitPass {
  /** What the page holds: the first native pass. Its calls go to the current one. */
  readonly handle: PassEncoder;
  ended = false;

  readonly #begin: BeginMethod;
  /** Null where the pass cannot be resumed. */
  readonly #descriptor: Descriptor | null = null;
  readonly #prototype: object;
  readonly #references: References | null;
  readonly #state = new Map<string, Call>();
  readonly #debugGroups: Call[] = [];
  #encoder: GPUCommandEncoder;
  #current: PassEncoder;
  #hasWork = false;
  #inQuery = false;

  /** With no `references` to keep, the pass is never flushed before its end. */
  constructor(encoder: GPUCommandEncoder, begin: BeginMethod, args: readonly unknown[], references: References | null) {
    this.#references = references;
    this.#begin = begin;
    this.#encoder = encoder;
    if (references) args = args.map(snapshot);
    references?.note(args);
    const descriptor = (args[0] ?? {}) as Descriptor;
    // A transient attachment cannot be stored, so nothing could carry it to a second part.
    if (references && !hasTransient(descriptor)) {
      this.#descriptor = descriptor;
      args = args.map(() => replaceOps(descriptor, 'discard', 'store'));
    }
    this.handle = this.#current = this.#open(args);
    this.#prototype = Object.getPrototypeOf(this.handle) as object;
    Object.setPrototypeOf(this.handle, overlayFor(begin, this.#prototype, references !== null));
    passes.set(this.handle, this);
  }

  /** Whether it has work that could run now. An occlusion query cannot span two passes. */
  get canMove(): boolean {
    return this.#descriptor !== null && this.#hasWork && !this.#inQuery && !this.ended;
  }

  /** Ends the native pass, and goes on in the same state on another encoder. */
  moveTo(encoder: GPUCommandEncoder): void {
    for (let depth = this.#debugGroups.length; depth > 0; depth--) this.#forward('popDebugGroup', []);
    this.#forward('end', []);
    this.#encoder = encoder;
    this.#current = this.#open([replaceOps(resumed(this.#descriptor!), 'discard', 'store')]);
    this.#hasWork = false;
    for (const [name, args] of [...this.#debugGroups, ...this.#state.values()]) this.#forward(name, args);
  }

  call(name: string, given: readonly unknown[]): unknown {
    const args = given.map(snapshot);
    const result = this.#forward(name, args);
    this.#references?.note(args);
    if (name.startsWith('set')) this.#remember(name, args);
    else if (name === 'pushDebugGroup') this.#debugGroups.push([name, args]);
    else if (name === 'popDebugGroup') this.#debugGroups.pop();
    else if (name.endsWith('OcclusionQuery')) this.#inQuery = name.startsWith('begin');
    else if (name === 'end') this.#end();
    else if (name !== 'insertDebugMarker') this.#hasWork = true;
    if (name === 'executeBundles') {
      for (const key of this.#state.keys()) if (!SURVIVES_BUNDLES.test(key)) this.#state.delete(key);
    }
    return result;
  }

  #open(args: readonly unknown[]): PassEncoder {
    return callInherited(GPUCommandEncoder.prototype, this.#encoder, this.#begin, args) as PassEncoder;
  }

  #forward(name: string, args: readonly unknown[]): unknown {
    return callInherited(this.#prototype, this.#current, name, args);
  }

  #remember(name: string, args: readonly unknown[]): void {
    // Immediates are set in parts that may overlap, so each call is kept.
    const slot =
      name === 'setImmediates' ? this.#state.size : /BindGroup|VertexBuffer/.test(name) ? Number(args[0]) : 0;
    this.#state.set(`${name} ${slot}`, [name, args]);
  }

  /** Each part stored its attachments. An empty pass now discards those that the page wanted discarded. */
  #end(): void {
    if (this.ended) return;
    this.ended = true;
    if (!this.#descriptor) return;
    const discards = attachmentsOf(this.#descriptor).some((one) => Object.values(one).includes('discard'));
    if (discards) this.#open([{ ...resumed(this.#descriptor), timestampWrites: undefined }]).end();
  }
}
