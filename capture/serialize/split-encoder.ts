/** Spreads what the page encodes on one encoder over several: one for each pass, copy or clear. */

import { type Method, methodsOf } from '../record/patch.ts';
import { stackAbove } from '../record/stacks.ts';
import { observe } from './observe.ts';
import { callInherited, createOverlay } from './overlay.ts';
import { References } from './references.ts';
import { type BeginMethod, SplitPass } from './split-pass.ts';
import type { LiveSwitches } from './switches.ts';

/** Names a pass or a command of the page. */
export interface Source {
  readonly label: string;
  /** Of the page's call. It is parsed only if the pass goes wrong. */
  readonly stack: string;
}

export interface Part extends Source {
  readonly buffer: GPUCommandBuffer;
  /** What its encoding raised. */
  readonly error: Promise<GPUError | null>;
}

export interface Splitting {
  switches(): LiveSwitches;
  /** Makes an encoder that is not split. */
  createEncoder(device: GPUDevice, label: string): GPUCommandEncoder;
  /** The encoder has new work that is not yet submitted. */
  onWork(encoder: SplitEncoder): void;
  onEncodingError(source: Source, error: GPUError): void;
}

interface OpenPart extends Source {
  readonly encoder: GPUCommandEncoder;
  readonly debugDepth: number;
  readonly pass?: SplitPass;
}

const encoders = new WeakMap<object, SplitEncoder>();
const finished = new WeakMap<GPUCommandBuffer, SplitEncoder>();
let overlay: object | undefined;

export function encoderOf(buffer: GPUCommandBuffer): SplitEncoder | undefined {
  return finished.get(buffer);
}

function invoke(encoder: GPUCommandEncoder, name: string, args: readonly unknown[]): unknown {
  return callInherited(GPUCommandEncoder.prototype, encoder, name, args);
}

export class SplitEncoder {
  readonly device: GPUDevice;
  /** Kept only while flushing is on. */
  readonly references = new References();
  /** What the page holds. It gets only the debug groups, so that the browser still checks their balance. */
  readonly #handle: GPUCommandEncoder;
  readonly #splitting: Splitting;
  readonly #debugGroups: string[] = [];
  #open: OpenPart[] = [];
  #parts: Part[] = [];
  #count = 0;
  #finished = false;

  constructor(device: GPUDevice, handle: GPUCommandEncoder, splitting: Splitting) {
    this.device = device;
    this.#handle = handle;
    this.#splitting = splitting;
    const { prototype } = GPUCommandEncoder;
    overlay ??= createOverlay(prototype, methodsOf(prototype), (encoder, name, args, hook) =>
      encoders.get(encoder)!.#call(name, args, hook),
    );
    encoders.set(Object.setPrototypeOf(handle, overlay) as object, this);
  }

  /** Whether a pass is open, in which more work may follow. */
  get inPass(): boolean {
    return this.#open.at(-1)?.pass?.ended === false;
  }

  /** Gives the work encoded so far, and forgets it. An open pass that cannot be resumed stays behind. */
  take(): Part[] {
    const unended = this.inPass ? this.#open.pop() : undefined;
    if (unended?.pass?.canMove) {
      const encoder = this.#createEncoder();
      unended.pass.moveTo(encoder);
      this.#open.push(unended);
      this.#close();
      this.#open.push({ ...unended, encoder });
    } else {
      this.#close();
      if (unended) this.#open.push(unended);
    }
    return this.#parts.splice(0);
  }

  #call(name: string, args: readonly unknown[], hook: Method): unknown {
    if (name === 'finish') return this.#finish(args);
    // Both are mistakes of the page. The encoder that is finished or locked raises the browser's own error.
    if (this.#finished) return invoke(this.#handle, name, args);
    if (this.inPass) return invoke(this.#open.at(-1)!.encoder, name, args);
    if (!/Debug(Group|Marker)$/.test(name)) return this.#encode(name, args, hook);
    invoke(this.#handle, name, args);
    if (name === 'pushDebugGroup') this.#debugGroups.push(String(args[0]));
    if (name === 'popDebugGroup') this.#debugGroups.pop();
    return undefined;
  }

  #createEncoder(): GPUCommandEncoder {
    const encoder = this.#splitting.createEncoder(this.device, this.#handle.label);
    for (const group of this.#debugGroups) encoder.pushDebugGroup(group);
    return encoder;
  }

  #encode(name: string, args: readonly unknown[], hook: Method): unknown {
    const encoder = this.#createEncoder();
    const references = this.#splitting.switches().flushBeforeWrites ? this.references : null;
    const pass = /^begin\w+Pass$/.test(name)
      ? new SplitPass(encoder, name as BeginMethod, args, references)
      : undefined;
    const result = pass ? pass.handle : invoke(encoder, name, args);
    if (!pass) references?.note(args);
    const what = pass ? `${name === 'beginRenderPass' ? 'render' : 'compute'} pass` : name;
    const within = this.#debugGroups.at(-1) ?? this.#handle.label;
    this.#count++;
    const label = pass?.handle.label || `${what} (command ${this.#count} of ${within || 'its encoder'})`;
    this.#open.push({ label, stack: stackAbove(hook) ?? '', encoder, pass, debugDepth: this.#debugGroups.length });
    this.#splitting.onWork(this);
    return result;
  }

  /** An encoder raises its errors as it finishes, so the page's scopes get them when they always did. */
  #close(descriptor?: unknown): void {
    for (const { label, stack, encoder, debugDepth, pass } of this.#open.splice(0)) {
      let buffer!: GPUCommandBuffer;
      const locked = this.#finished && pass?.ended === false;
      const error = observe(this.device, () => {
        for (let depth = debugDepth; depth > 0 && !locked; depth--) encoder.popDebugGroup();
        buffer = encoder.finish(descriptor as GPUCommandBufferDescriptor | undefined);
      });
      void error.then((raised) => raised && this.#splitting.onEncodingError({ label, stack }, raised));
      this.#parts.push({ label, stack, buffer, error });
    }
  }

  #finish(args: readonly unknown[]): GPUCommandBuffer {
    const buffer = invoke(this.#handle, 'finish', args) as GPUCommandBuffer;
    this.#finished = true;
    this.#close(args[0]);
    finished.set(buffer, this);
    return buffer;
  }
}
