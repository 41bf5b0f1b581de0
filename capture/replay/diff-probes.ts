/** Looks at chosen versions of resources while a capture runs in its recorded order. */

import type { Probe } from '../../core/diff/pair.ts';
import { InputError } from '../../core/errors.ts';
import { groupBy } from '../../core/groups.ts';
import type { Graph } from '../../core/graph/graph.ts';
import type { Task } from '../../core/task.ts';
import { firstLine } from '../../core/text.ts';
import { readPieces } from '../contents/read.ts';
import type { Bytes } from '../contents/storage.ts';
import { startExecution, type Execution } from './execution.ts';
import { buffersOf, regionsOf, takeSnapshot, type Region, type Snapshot } from './regions.ts';
import { catchErrors, type Replay } from './replay.ts';
import { createTally } from './tally.ts';

/** Waiting this often bounds the snapshots that the GPU holds at once. */
const STOPS_IN_FLIGHT = 8;

export interface Replayed {
  readonly replay: Replay;
  readonly graph: Graph;
}

/** The browser refused part of a replay, so its results mean nothing. */
export class ReplayFailure extends InputError {}

/** An execution that can be wound to any position. Going back starts it again. */
export class Playhead {
  private readonly side: Replayed;
  private readonly execution: Execution;
  private next = 0;

  constructor(side: Replayed) {
    this.side = side;
    this.execution = startExecution(side.replay, side.graph);
  }

  /** A hash of each probe's contents. */
  async digests(probes: readonly Probe[], task: Task): Promise<Map<Probe, string>> {
    const { execution } = this;
    const stops = groupBy(probes, ({ position }) => position);
    const positions = [...stops.keys()].sort((a, b) => a - b);
    const tally = createTally(execution.encoding);
    const pending = new Map<Probe, (() => string)[]>();
    // What one pass wrote is what the next reads, so each version is hashed once.
    const hashed = new Map<number, Map<string, (() => string)[]>>();

    const hash = (probe: Probe) => {
      if (!hashed.has(probe.resource)) hashed.set(probe.resource, new Map());
      const known = hashed.get(probe.resource)!;
      const key = `${probe.start} ${probe.end}`;
      if (!known.has(key)) {
        const snapshots = this.snapshots(probe).map(([, snapshot]) => snapshot);
        known.set(
          key,
          snapshots.map((snapshot) => tally.digest(snapshot)),
        );
        execution.encoding.release(buffersOf(snapshots));
      }
      pending.set(probe, known.get(key)!);
    };
    for (let done = 0; done < positions.length; done += STOPS_IN_FLIGHT) {
      task.signal?.throwIfAborted();
      task.onProgress?.({ stage: 'Replaying', done, total: positions.length });
      await this.checked(() => {
        for (const position of positions.slice(done, done + STOPS_IN_FLIGHT)) {
          this.windTo(position, (resource) => hashed.delete(resource));
          stops.get(position)!.forEach(hash);
        }
      });
    }
    await tally.read();
    return new Map([...pending].map(([probe, parts]) => [probe, parts.map((part) => part()).join(';')]));
  }

  async read(probe: Probe): Promise<{ region: Region; bytes: Bytes }[]> {
    let taken: [Region, Snapshot][] = [];
    try {
      await this.checked(() => {
        this.windTo(probe.position);
        taken = this.snapshots(probe);
      });
      return await Promise.all(
        taken.map(async ([region, snapshot]) => ({ region, bytes: await readPieces(snapshot.device, snapshot) })),
      );
    } finally {
      for (const buffer of buffersOf(taken.map(([, snapshot]) => snapshot))) buffer.destroy();
    }
  }

  close(): void {
    this.execution.close();
  }

  private snapshots(probe: Probe): [Region, Snapshot][] {
    return regionsOf(this.side.graph, probe).map((region) => [region, takeSnapshot(this.execution, region, 0)]);
  }

  private windTo(position: number, onWrite?: (resource: number) => void): void {
    const { execution } = this;
    const { steps } = execution;
    if (this.next > 0 && steps[this.next - 1]![0]! >= position) {
      execution.rewind();
      this.next = 0;
    }
    for (; this.next < steps.length && steps[this.next]![0]! < position; this.next++) {
      const step = steps[this.next]!;
      execution.encode(step);
      for (const { mode, resource } of this.side.graph.passes[step[0]!]!.accesses)
        if (mode !== 'read') onWrite?.(resource);
    }
  }

  private async checked(work: () => void): Promise<void> {
    const failure = await catchErrors(this.side.replay, () => {
      work();
      this.execution.encoding.submit();
    });
    if (failure !== null) throw new ReplayFailure(firstLine(failure));
  }
}
