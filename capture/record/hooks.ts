/** Turns the method table into hooks on the browser's prototypes. */

import type { Gap } from '../../core/capture/capture.ts';
import { messageOf } from '../../core/errors.ts';
import { inOwnCall } from '../contents/scopes.ts';
import { canvasReadPatches } from './canvas-reads.ts';
import { usageFromUs } from './decoys.ts';
import { commandLists, encodingOf } from './encoding.ts';
import { openScope } from './error-scopes.ts';
import type { Call, CallRow, CommandRow, Row } from './methods/row.ts';
import { METHODS } from './methods/table.ts';
import { methodsOf, patchOf, prototypeOf, type Method, type Patch } from './patch.ts';
import { stackAbove, withinRation } from './stacks.ts';
import { state } from './state.ts';
import { tracked } from './tracking.ts';

/** Set while a hook is in the method beneath it. Calls that another patch makes from there are not the page's. */
let beneath = false;

/** Set while the page's call passes through a layer of ours above the hooks. */
let outermost: Method | null = null;

function callBeneath(inner: Method, self: unknown, args: unknown[]): unknown {
  beneath = true;
  try {
    return inner.apply(self, args);
  } finally {
    beneath = false;
  }
}

function copyArguments(types: NonNullable<CommandRow['types']>, args: unknown[]): void {
  for (let index = 0; index < Math.min(types.length, args.length); index++) {
    const copy = types[index]?.copy;
    if (copy) args[index] = copy(args[index]);
  }
}

/** Files a gap with the encoder that it concerns, or else with the frame. */
function noteGap(self: unknown, gap: Gap): void {
  const uses = (commandLists.get(self as object) ?? encodingOf(self))?.uses;
  if (uses) uses.lacks(gap);
  else state.session?.noteGap(gap);
}

/** A fault of ours must never reach the page. */
function noteFault(self: unknown, name: string, error: unknown): void {
  noteGap(self, { kind: 'commands', reason: `A call of ${name} could not be recorded: ${messageOf(error)}` });
}

function hookCommand(name: string, { types, needsCopy, encode }: CommandRow, inner: Method): Method {
  return function (...args) {
    const list = commandLists.get(this as object);
    if (!list || beneath) return inner.apply(this, args);
    if (types && (!needsCopy || needsCopy(args))) copyArguments(types, args);
    const result = inner.apply(this, args);
    try {
      const command = encode(args, list);
      if (command) list.commands.push(command);
    } catch (error) {
      noteFault(this, name, error);
    }
    return result;
  };
}

function hookCall(name: string, row: CallRow<unknown, unknown>, inner: Method): Method {
  const hook: Method = function (...args) {
    if (beneath || inOwnCall()) return inner.apply(this, args);
    if (row.idle && !state.session) {
      row.idle(this);
      return inner.apply(this, args);
    }
    try {
      if (row.types) copyArguments(row.types, args);
    } catch (thrownByPage) {
      if (row.async) return Promise.reject(thrownByPage);
      throw thrownByPage;
    }
    return record(name, row, inner, this, args, hook);
  };
  return hook;
}

function record(
  name: string,
  row: CallRow<unknown, unknown>,
  inner: Method,
  self: unknown,
  args: unknown[],
  hook: Method,
) {
  let forwarded = args;
  const call: Call<unknown, unknown> = {
    self,
    args,
    result: undefined,
    check: undefined,
    receiver: self,
    forward(index, value) {
      if (index < args.length && value !== args[index]) forwarded = forwarded.with(index, value);
    },
    stack: (kind) => (state.session || (kind && withinRation(kind)) ? stackAbove(outermost ?? hook) : undefined),
  };
  try {
    if (row.role) state.session?.advance(row.role);
    row.before?.(call);
  } catch (error) {
    noteFault(self, name, error);
  }
  if (call.receiver === null && self !== null) return undefined;
  const { session } = state;
  const device = session ? row.checkedOn?.(self) : undefined;
  if (device) openScope(device);
  try {
    call.result = callBeneath(inner, call.receiver, forwarded);
  } finally {
    if (device) call.check = session?.closeCheck(device);
  }
  try {
    row.after?.(call);
  } catch (error) {
    noteFault(self, name, error);
  }
  return call.result;
}

function hookUnknown(name: string, inner: Method): Method {
  const gap: Gap = {
    kind: 'unknown-method',
    reason: `The page calls ${name}, which is not part of WebGPU as we know it.`,
  };
  return function (...args) {
    const result = inner.apply(this, args);
    if (!inOwnCall()) noteGap(this, gap);
    return result;
  };
}

function hideAddedUsage(inner: Method): Method {
  return function () {
    const usage = inner.call(this) as number;
    const object = tracked(this);
    return object && !inOwnCall() ? usage & ~usageFromUs(object, usage) : usage;
  };
}

function followLabel(inner: Method): Method {
  return function (...args) {
    inner.apply(this, args);
    const object = tracked(this);
    if (object) object.label = (this as GPUObjectBase).label;
  };
}

function noticeWebgl(inner: Method): Method {
  return function (...args) {
    const context = inner.apply(this, args);
    if (context && typeof args[0] === 'string' && args[0].includes('webgl')) state.usesWebgl = true;
    return context;
  };
}

/** Applies the hooks that stay, and gives those of the pass encoders and of canvas reads, which only a capture applies. */
export function installHooks(): Patch[] {
  const drawRate: Patch[] = [];
  for (const [owner, rows] of Object.entries(METHODS) as [string, Record<string, Row>][]) {
    const prototype = prototypeOf(owner);
    if (!prototype) continue;
    for (const method of methodsOf(prototype)) {
      const row = Object.hasOwn(rows, method) ? rows[method] : undefined;
      if (row?.kind === 'unhooked') continue;
      const name = `${owner}.${method}`;
      const patch = patchOf(prototype, method, (inner) => {
        if (!row) return hookUnknown(name, inner);
        return row.kind === 'command' ? hookCommand(name, row, inner) : hookCall(name, row, inner);
      });
      if (owner.endsWith('PassEncoder')) drawRate.push(patch);
      else patch.apply();
    }
    patchOf(prototype, 'usage', hideAddedUsage, 'get').apply();
    patchOf(prototype, 'label', followLabel, 'set').apply();
  }
  for (const prototype of [prototypeOf('HTMLCanvasElement'), prototypeOf('OffscreenCanvas')]) {
    if (prototype) patchOf(prototype, 'getContext', noticeWebgl).apply();
  }
  return [...drawRate, ...canvasReadPatches()];
}

/**
 * Runs `addLayer`, which may wrap hooked methods, and keeps its frames out of call sites. They cannot
 * be told by their address where our code is bundled with the page's.
 */
export function layerAbove(addLayer: () => void): void {
  const slots = Object.keys(METHODS).flatMap((owner) => {
    const prototype = prototypeOf(owner);
    return prototype
      ? methodsOf(prototype).map((name) => ({ prototype, name, was: Reflect.get(prototype, name) }))
      : [];
  });
  addLayer();
  for (const { prototype, name, was } of slots) {
    if (Reflect.get(prototype, name) !== was) patchOf(prototype, name, markOutermost).apply();
  }
}

function markOutermost(inner: Method): Method {
  const hook: Method = function (...args) {
    const before = outermost;
    outermost ??= hook;
    try {
      return inner.apply(this, args);
    } finally {
      outermost = before;
    }
  };
  return hook;
}
