/**
 * Finds the passes at fault in a submit that the page's browser rejected, by submitting each alone.
 * Contents do not matter to validity, but state does: the trial's objects have the page's own usage,
 * and are destroyed or mapped where the page's were.
 */

import type { Capture } from '../../core/capture/capture.ts';
import type { ObjectId } from '../../core/capture/objects.ts';
import type { Pass, PassId } from '../../core/graph/graph.ts';
import { alignUp } from '../contents/storage.ts';
import { encodeTransfer, type ObjectTable, queueUpload } from './commands.ts';
import { encodeDispatchAt } from './dispatch.ts';
import { createObjectTable } from './objects.ts';
import { deviceOf, recordedFor } from './recorded.ts';
import { encodeRenderPass } from './render-pass.ts';
import { catchErrors, type Replay } from './replay.ts';
import { type Stored, storedObject } from './storage.ts';

/** The objects that were destroyed, or had expired, before the pass was submitted. */
function goneBefore(capture: Capture, { frame, origin, rejected = '' }: Pass): Set<ObjectId> {
  // A canvas texture outlives a present that the page's own read caused, so the browser must agree that it is gone.
  const expired = /destroyed|expired/i.test(rejected);
  const ops = capture.frames.flatMap((each, index) =>
    index < frame ? each.ops : index === frame ? each.ops.slice(0, origin!.op) : [],
  );
  return new Set([
    ...capture.objects.flatMap((object) => ('destroyedBefore' in object && object.destroyedBefore ? object.id : [])),
    ...ops.flatMap((op) => (op.op === 'destroy' ? op.object : op.op === 'present' && expired ? op.texture : [])),
  ]);
}

function createAsInPage({ capture, devices }: Replay, id: ObjectId, mapped: boolean): Stored {
  const object = storedObject(capture, id);
  const device = devices[object.device]!;
  if (object.type === 'querySet') return device.createQuerySet({ ...object, type: object.queryType });
  if (object.type === 'texture') return device.createTexture(object as unknown as GPUTextureDescriptor);
  return device.createBuffer({ ...object, size: alignUp(object.size, mapped ? 4 : 1), mappedAtCreation: mapped });
}

function submitAlone(replay: Replay, pass: Pass, table: ObjectTable): void {
  const recorded = recordedFor(replay.capture, pass);
  const device = replay.devices[deviceOf(replay.capture, recorded)]!;
  const encoder = device.createCommandEncoder();
  switch (recorded.op) {
    case 'renderPass':
      encodeRenderPass(encoder, [{ command: recorded, changes: [] }], table, {});
      break;
    case 'computePass': {
      const compute = encoder.beginComputePass({ label: recorded.label });
      if (pass.origin!.dispatch !== undefined) encodeDispatchAt(compute, recorded, pass.origin!.dispatch, table);
      compute.end();
      break;
    }
    case 'writeBuffer':
    case 'mappedWrite':
    case 'writeTexture':
    case 'copyExternalImageToTexture':
    case 'importExternalTexture':
      return queueUpload(device, recorded, table);
    default:
      encodeTransfer(encoder, recorded, table);
  }
  device.queue.submit([encoder.finish()]);
}

export interface Trial {
  readonly error: string | null;
  readonly ms: number;
}

/** Tries passes of one rejected submit, or one rejected upload. Where they are all of it, one at least gets an error. */
export async function tryRejected(
  replay: Replay,
  passes: readonly Pass[],
  isAll: boolean,
): Promise<Map<PassId, Trial>> {
  const first = passes[0]!;
  const op = replay.capture.frames[first.frame]!.ops[first.origin!.op]!;
  const gone = goneBefore(replay.capture, first);
  const made = new Map<ObjectId, Stored>();
  const table = createObjectTable(replay, (id) => {
    if (!made.has(id)) made.set(id, createAsInPage(replay, id, op.op === 'submit' && op.mapped?.includes(id) === true));
    if (gone.has(id)) made.get(id)!.destroy();
    return made.get(id)!;
  });

  const trials = new Map<PassId, Trial>();
  try {
    for (const pass of passes) {
      const start = performance.now();
      const error = await catchErrors(replay, () => submitAlone(replay, pass, table));
      trials.set(pass.id, { error, ms: performance.now() - start });
    }
  } finally {
    for (const stored of made.values()) stored.destroy();
  }
  if (!isAll || [...trials.values()].some(({ error }) => error !== null)) return trials;
  const alone = op.op === 'submit' ? 'Each of its passes is valid alone, but the page’s submit failed: ' : '';
  return trials.set(first.id, { ...trials.get(first.id)!, error: alone + first.rejected });
}
