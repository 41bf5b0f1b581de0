/** Gathers what one pass binds and touches, and joins neighbouring ranges. */

import { findObject } from '../capture/lookup.ts';
import type { ObjectId, TextureShape, ViewObject } from '../capture/objects.ts';
import { groupBindings, type GroupBinding } from './bindings.ts';
import type { Call, CommandOf } from './calls.ts';
import { bufferInputs, viewRanges } from './footprints.ts';
import type { Access, AccessMode, Binding, Pass, Usage } from './graph.ts';
import { RangeSet, type Range } from './ranges.ts';
import type { ResourceTable, Stored } from './resources.ts';

interface Use {
  readonly usage: Usage;
  /** Null where it is only bound. */
  readonly mode: AccessMode | null;
  readonly fragmentOnly?: boolean;
  readonly assumed?: string | undefined;
}

export interface Viewed {
  readonly stored: Stored;
  readonly shape: TextureShape;
  readonly view: ViewObject;
}

export class Scope {
  readonly table: ResourceTable;
  /** Set once the pass has named an object that the capture lacks. */
  incomplete = false;
  private readonly uses = new Map<Stored, (Use & { readonly set: RangeSet })[]>();
  private previous: Call | undefined;

  constructor(table: ResourceTable) {
    this.table = table;
  }

  resource(id: ObjectId): Stored | undefined {
    const stored = this.table.of(id);
    if (!stored) this.incomplete = true;
    return stored;
  }

  view(id: ObjectId): Viewed | undefined {
    const view = findObject(this.table.capture, id);
    const stored = this.resource(view?.type === 'view' ? view.texture : -1);
    if (view?.type !== 'view' || !stored?.texture) return undefined;
    if (view.label) stored.hint ??= view.label;
    return { stored, shape: stored.texture, view };
  }

  add(stored: Stored | undefined, ranges: readonly Range[], { usage, mode, fragmentOnly = false, assumed }: Use): void {
    if (!stored) return;
    let uses = this.uses.get(stored);
    if (!uses) this.uses.set(stored, (uses = []));
    let use = uses.find(
      (known) =>
        known.usage === usage &&
        known.mode === mode &&
        known.fragmentOnly === fragmentOnly &&
        known.assumed === assumed,
    );
    if (!use) uses.push((use = { usage, mode, fragmentOnly, assumed, set: new RangeSet() }));
    for (const [start, end] of ranges) use.set.add(start, Math.min(end, stored.units));
  }

  addRange(id: ObjectId, offset: number, size: number, use: Use): void {
    this.add(this.resource(id), [[offset, offset + size]], use);
  }

  /** Binds a group with no call to use it. `touch` assumes that it is accessed all the same. */
  addGroup(set: CommandOf<'setBindGroup'>, touch = false): void {
    const { capture } = this.table;
    if (set.group !== null && findObject(capture, set.group)?.type !== 'bindGroup') this.incomplete = true;
    for (const binding of groupBindings(capture, set, touch ? 'unknown' : 'none')) this.addBinding(binding, null);
  }

  addCall(call: Call): void {
    const { pipeline, groups } = call;
    if (!pipeline) this.incomplete = true;
    const unchanged = this.previous?.pipeline === pipeline ? this.previous?.groups : undefined;
    for (const set of groups) {
      if (!set || set === unchanged?.[set.index]) continue;
      for (const binding of groupBindings(this.table.capture, set, pipeline ?? 'unknown')) {
        if (binding.mode) this.addBinding(binding, call);
      }
    }
    for (const { buffer, start, end, usage } of bufferInputs(call)) {
      this.addRange(buffer, start, end - start, { usage, mode: 'read' });
    }
    this.previous = call;
  }

  private addBinding(binding: GroupBinding, call: Call | null): void {
    const { object, usage, mode, fragmentOnly, assumed, variable } = binding;
    if (!object) this.incomplete = true;
    if (!object || !usage) return;
    const use = { usage, mode, fragmentOnly, assumed };
    const viewed = object.type === 'view' ? this.view(object.id) : undefined;
    const stored = object.type === 'view' ? viewed?.stored : this.resource(object.id);
    if (!stored) return;
    if (variable) stored.hint ??= variable.name;
    const size = call ? binding.accessedSize : binding.size;
    if (viewed) this.add(stored, viewRanges(viewed.shape, viewed.view), use);
    else
      this.add(stored, [object.type === 'buffer' ? [binding.offset, binding.offset + size] : [0, stored.units]], use);
  }

  finish(): Pick<Pass, 'accesses' | 'boundOnly'> {
    const accesses: Access[] = [];
    const boundOnly: Binding[] = [];
    for (const [{ id: resource }, uses] of this.uses) {
      for (const { usage, mode, fragmentOnly, assumed, set } of uses) {
        if (mode) {
          const notes = { ...(fragmentOnly && { fragmentOnly }), ...(assumed && { assumed }) };
          for (const [start, end] of set.ranges) accesses.push({ resource, start, end, usage, mode, ...notes });
          continue;
        }
        for (const other of uses) {
          if (other.mode && other.usage === usage) for (const [start, end] of other.set.ranges) set.remove(start, end);
        }
        for (const [start, end] of set.ranges) boundOnly.push({ resource, start, end, usage });
      }
    }
    return { accesses, boundOnly };
  }
}
