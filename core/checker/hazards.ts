import type { Plan } from '../compiler/plan.ts';
import type { Graph, Hazard, PassId, ResourceId } from '../graph/graph.ts';
import { cutIntoCells } from './cells.ts';
import { copyInFrame, recordedEvents, spansOfBothCopies } from './recorded.ts';
import type { Schedule } from './schedule.ts';
import type { Fault } from './violation.ts';

interface Cell {
  writer: PassId | null;
  readers: PassId[];
}

/** Any two live passes that touch the same units, one of them writing, run as they were recorded. */
export function checkHazards(graph: Graph, plan: Plan, schedule: Schedule, fault: Fault): void {
  const copy = copyInFrame(graph, plan);
  const cells = cutIntoCells<Cell>(spansOfBothCopies(graph, plan), () => ({ writer: null, readers: [] }));
  const demand = (hazard: Hazard, first: PassId | null, second: PassId, resource: ResourceId) => {
    if (first === null || first === second || schedule.precedes(first, second)) return;
    const bad = fault('hazard');
    bad`${hazard} hazard on ${{ resource }}: nothing makes ${{ pass: first }} end before ${{ pass: second }} starts.`;
  };

  for (const event of recordedEvents(graph, plan)) {
    if (!('accesses' in event)) {
      // A root is whole only once all its writers have run, so no part of it may change before that.
      const parts = cells(copy(event, event.frame));
      const writers = [...new Set(parts.flatMap(({ writer }) => writer ?? []))];
      for (const part of parts) part.readers = part.readers.concat(writers);
      continue;
    }
    if (plan.queueOf[event.id] == null) continue;
    for (const access of event.accesses) {
      for (const cell of cells(copy(access, event.frame))) {
        const looks = access.mode === 'read' || access.mode === 'readWrite';
        demand(looks ? 'RAW' : 'WAW', cell.writer, event.id, access.resource);
        if (access.mode === 'read') {
          cell.readers.push(event.id);
          continue;
        }
        for (const reader of cell.readers) demand('WAR', reader, event.id, access.resource);
        cell.writer = event.id;
        cell.readers = [];
      }
    }
  }
}
