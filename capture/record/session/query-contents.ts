/** Nothing can put a result into a query set, so a replay cannot repeat the resolve of a result from before the window. */

import type { QueueOp } from '../../../core/capture/commands.ts';
import type { ObjectId } from '../../../core/capture/objects.ts';
import { BufferUsage } from '../../../core/capture/usage.ts';
import { readStaged } from '../../contents/read.ts';
import { ownCall } from '../../contents/scopes.ts';
import { stageBuffer } from '../../contents/staging.ts';
import type { Bytes } from '../../contents/storage.ts';
import { QUERY_BYTES } from '../../replay/commands.ts';

export function readQueries(device: GPUDevice, querySet: GPUQuerySet): Promise<Bytes> {
  const size = querySet.count * QUERY_BYTES;
  let resolved: GPUBuffer | undefined;
  const bytes = readStaged(device, (encoder) => {
    resolved = device.createBuffer({ size, usage: BufferUsage.QUERY_RESOLVE | BufferUsage.COPY_SRC });
    encoder.resolveQuerySet(querySet, 0, querySet.count, resolved, 0);
    return stageBuffer(device, encoder, resolved, { offset: 0, size }, BufferUsage.MAP_READ);
  });
  ownCall(() => resolved?.destroy());
  return bytes;
}

/** Whether the window resolves an occlusion query that had passed before it, and that it has not run again. */
export function resolvesEarlierResult(window: readonly QueueOp[], querySet: ObjectId, before: Bytes): boolean {
  const earlier = before.slice();
  const submits = window.flatMap((op) => (op.op === 'submit' && !op.rejected ? op.buffers : []));
  for (const command of submits.flatMap(({ commands }) => commands)) {
    if (command.op === 'renderPass' && command.occlusionQuerySet === querySet) {
      for (const each of command.commands) {
        if (each.op === 'beginOcclusionQuery')
          earlier.fill(0, each.index * QUERY_BYTES, (each.index + 1) * QUERY_BYTES);
      }
    } else if (command.op === 'resolveQuerySet' && command.querySet === querySet) {
      const { firstQuery, queryCount } = command;
      if (earlier.subarray(firstQuery * QUERY_BYTES, (firstQuery + queryCount) * QUERY_BYTES).some(Boolean))
        return true;
    }
  }
  return false;
}
