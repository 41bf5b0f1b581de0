/** The poison test: whether a storage write leaves any of its target as it was. */

import { InputError } from '../../core/errors.ts';
import type { Access, Graph, Pass, PassId, ResourceId } from '../../core/graph/graph.ts';
import type { Task } from '../../core/task.ts';
import { firstLine } from '../../core/text.ts';
import { encodeClone, encodeCopy } from '../contents/clone.ts';
import { encodePoison } from '../contents/fill.ts';
import type { Storage } from '../contents/storage.ts';
import { type Execution, startExecution, writtenBy } from './execution.ts';
import { buffersOf, overlap, type Region, regionsOf, type Snapshot, takeSnapshot } from './regions.ts';
import { catchErrors, type Replay } from './replay.ts';
import { createTally, type Tally } from './tally.ts';

export interface FullWrite {
  readonly pass: PassId;
  readonly resource: ResourceId;
}

/**
 * A pass that looks at the old contents needs them however much it writes. The reach of an indirect
 * call is data, and what it covered in these frames says nothing of the next.
 */
function testableWrites({ accesses }: Pass): Access[] {
  if (accesses.some(({ usage }) => usage === 'indirect')) return [];
  const reads = accesses.filter(({ mode }) => mode === 'read' || mode === 'readWrite');
  const writes = accesses.filter(({ usage, mode }) => usage === 'storage' && mode !== 'read');
  const inDoubt = writes.filter((write) => write.assumed || reads.some((read) => overlap(read, write)));
  return writes.filter(
    ({ resource, mode }) => mode === 'write' && !inDoubt.some((write) => write.resource === resource),
  );
}

/** Poisons the region alone: the pass may read other mips or ranges of the resource. */
function poisonRegion(execution: Execution, region: Region, seed: number): void {
  const device = execution.device(region.resource);
  const target = execution.object(region.resource) as Storage;
  const encoder = execution.encoding.encoder(device);
  const poison = encodeClone(device, encoder, target);
  encodePoison(device, encoder, poison, seed);
  if (region.kind === 'texels') {
    const at = (texture: Storage) => ({
      texture: texture as GPUTexture,
      mipLevel: region.mip,
      origin: [...region.origin],
    });
    encoder.copyTextureToTexture(at(poison), at(target), [...region.extent]);
  } else {
    encoder.copyBufferToBuffer(poison as GPUBuffer, region.offset, target as GPUBuffer, region.offset, region.size);
  }
  execution.encoding.release([poison]);
}

/** Runs the pass over two poisons and undoes both runs. A region that comes out the same was covered. */
function encodeTest(execution: Execution, graph: Graph, pass: Pass, regions: readonly Region[], tally: Tally) {
  const { encoding } = execution;
  const backups = writtenBy(pass)
    .filter((resource) => graph.resources[resource]!.kind !== 'querySet')
    .map((resource) => {
      const [device, object] = [execution.device(resource), execution.object(resource) as Storage];
      return { device, object, backup: encodeClone(device, encoding.encoder(device), object) };
    });
  const [first, second] = [0, 1].map((seed) => {
    for (const region of regions) poisonRegion(execution, region, seed);
    execution.encode([pass.id]);
    const snapshots = regions.map((region) => takeSnapshot(execution, region, pass.frame));
    for (const { device, object, backup } of backups) encodeCopy(encoding.encoder(device), backup, object);
    return snapshots;
  }) as [Snapshot[], Snapshot[]];
  const leaks = first.map((snapshot, index) => tally.differs(snapshot, second[index]!));
  encoding.release([...backups.map(({ backup }) => backup), ...buffersOf([...first, ...second])]);
  return [...new Set(regions.map(({ resource }) => resource))].map((resource) => ({
    write: { pass: pass.id, resource },
    covered: () => regions.every((region, index) => region.resource !== resource || !leaks[index]!()),
  }));
}

/** The storage writes that covered all they had bound, for `reconstruct` to count as overwrites. */
export async function findFullWrites(replay: Replay, graph: Graph, task: Task = {}): Promise<FullWrite[]> {
  const tested = graph.passes.filter((pass) => testableWrites(pass).length > 0);
  const execution = startExecution(replay, graph);
  const tally = createTally(execution.encoding);
  const tests: ReturnType<typeof encodeTest> = [];
  let next = 0;
  try {
    for (const [done, pass] of tested.entries()) {
      task.signal?.throwIfAborted();
      task.onProgress?.({ stage: 'Testing storage writes', done, total: tested.length });
      const error = await catchErrors(replay, () => {
        while (execution.steps[next]![0]! < pass.id) execution.encode(execution.steps[next++]!);
        const regions = testableWrites(pass).flatMap((write) => regionsOf(graph, write));
        tests.push(...encodeTest(execution, graph, pass, regions, tally));
        execution.encoding.submit();
      });
      if (error !== null)
        throw new InputError(`Storage writes cannot be tested, since the replay fails: ${firstLine(error)}`);
    }
    await tally.read();
    return tests.filter(({ covered }) => covered()).map(({ write }) => write);
  } finally {
    execution.close();
  }
}
