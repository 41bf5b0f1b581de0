/**
 * Mapping and destruction. Mapped ranges may not overlap, so we never take one while the page still
 * might: we keep the page's own, and copy from those.
 */

import { ownCall } from '../../contents/scopes.ts';
import { toInteger } from '../descriptors/idl.ts';
import type { Readback } from '../session/queue-log.ts';
import { state } from '../state.ts';
import { tracked, trackedAs, type Tracked } from '../tracking.ts';
import { rangeIn } from './passes.ts';
import type { CallRow, Rows } from './row.ts';

const MAP_MODE_WRITE = 0x2;

interface Mapping {
  readonly writes: boolean;
  readonly ranges: { readonly offset: number; readonly memory: ArrayBuffer }[];
  readonly readback?: Readback;
}

export const mappings = new WeakMap<Tracked, Mapping>();

/** A page may map a buffer and not look. Just before the mapping ends it is safe to look for it. */
function endMapping(buffer: Tracked): Mapping | undefined {
  const mapping = mappings.get(buffer);
  mappings.delete(buffer);
  const native = buffer.native as GPUBuffer;
  if (mapping?.readback && mapping.ranges.length === 0 && native.mapState === 'mapped') {
    const { offset, size, add } = mapping.readback;
    add(
      offset,
      ownCall(() => native.getMappedRange(offset, size)),
    );
  }
  return mapping;
}

export const destroy: CallRow<GPUObjectBase, undefined> = {
  role: 'result',
  before(call) {
    const object = tracked(call.self);
    if (!object || object.gone) return;
    const stack = call.stack('destroy');
    endMapping(object);
    state.session?.queue.destroy(object, stack);
    object.gone = { reason: 'destroyed', serial: state.serial, stack };
  },
};

export const BUFFER_ROWS: Rows<GPUBuffer> = {
  mapAsync: {
    role: 'result',
    before(call) {
      // A second request fails and leaves the first as it is.
      const buffer = trackedAs(call.self, 'buffer');
      if (buffer?.native.mapState === 'unmapped') mappings.delete(buffer);
    },
    after(call) {
      const buffer = trackedAs(call.self, 'buffer');
      if (!buffer || mappings.has(buffer) || buffer.native.mapState === 'unmapped') return;
      const writes = (toInteger(call.args[0]) & MAP_MODE_WRITE) !== 0;
      const range = rangeIn(call.self, call.args[1], call.args[2]);
      const readback = writes ? undefined : state.session?.queue.readBack(buffer, range, call);
      mappings.set(buffer, { writes, ranges: [], readback });
    },
  },
  getMappedRange: {
    after({ self, args, result: memory }) {
      const buffer = tracked(self);
      const mapping = buffer && mappings.get(buffer);
      const offset = toInteger(args[0]);
      mapping?.ranges.push({ offset, memory });
      mapping?.readback?.add(offset, memory);
    },
  },
  unmap: {
    before(call) {
      const buffer = trackedAs(call.self, 'buffer');
      const mapping = buffer && endMapping(buffer);
      if (!buffer || !mapping?.writes || !state.session) return;
      state.session.advance('work');
      // `unmap` detaches the ranges, and the contents can be saved only after it.
      const writes = mapping.ranges.map(({ offset, memory }) => ({ offset, data: new Uint8Array(memory).slice() }));
      ownCall(() => buffer.native.unmap());
      call.receiver = null;
      state.session?.queue.writeMapped(buffer, writes, call.stack());
    },
  },
  destroy,
};
