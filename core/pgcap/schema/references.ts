import type { Capture } from '../../capture/capture.ts';
import type { GpuObject, ObjectId } from '../../capture/objects.ts';
import { corrupt } from '../format.ts';

/**
 * Checks the indices that code follows without a lookup. References to objects are checked where
 * they are followed, by `objectOf`.
 */
export function checkReferences(capture: Omit<Capture, 'blobs'> & { readonly blobs: readonly unknown[] }): void {
  const check = (list: 'blobs' | 'sites' | 'devices', index: number | undefined) => {
    if (index === undefined || index < capture[list].length) return;
    throw corrupt(`it refers to ${list}[${index}], which does not exist`);
  };

  let previous = -1;
  for (const object of capture.objects) {
    if (object.id <= previous) throw corrupt(`object ${object.id} is out of order or listed twice`);
    if (layoutChain(object).some((id) => id >= object.id)) throw corrupt(`object ${object.id} refers to a later one`);
    previous = object.id;
    check('devices', object.device);
    check('sites', object.site);
    if ('destroyedBefore' in object) check('sites', object.destroyedBefore?.site);
  }
  for (const contents of [...capture.initial, ...capture.final]) check('blobs', contents.data);
  for (const error of capture.errors) check('sites', error.site);
  for (const frame of [...capture.frames, ...capture.watch]) {
    for (const creation of frame.creations) check('sites', creation.site);
    for (const op of frame.ops) {
      check('sites', op.site);
      if ('data' in op) check('blobs', op.data);
      if (op.op === 'wait') check('devices', op.device);
      if (op.op !== 'submit') continue;
      for (const command of op.buffers.flatMap((buffer) => buffer.commands)) {
        if ('site' in command) check('sites', command.site);
      }
    }
  }
}

/** The only references whose types would allow a cycle: pipeline, pipeline layout, derived layout, pipeline. */
function layoutChain(object: GpuObject): readonly ObjectId[] {
  if (object.type === 'derivedLayout') return [object.pipeline];
  if (object.type === 'pipelineLayout') return object.bindGroupLayouts.filter((id) => id !== null);
  const isPipeline = object.type === 'computePipeline' || object.type === 'renderPipeline';
  return isPipeline && object.layout !== 'auto' ? [object.layout] : [];
}
