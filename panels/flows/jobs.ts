import { findFullWrites } from '../../capture/replay/coverage.ts';
import { thumbnails } from '../../capture/replay/thumbnails.ts';
import { compareCost, timePasses } from '../../capture/replay/timing.ts';
import { verify } from '../../capture/replay/verify.ts';
import { checkPlan } from '../../core/checker/check.ts';
import { toDot } from '../../core/exports/dot.ts';
import { toHtml } from '../../core/exports/html.ts';
import { toTrace } from '../../core/exports/trace.ts';
import { graphToJson } from '../../core/graph/json.ts';
import { captureBlob } from '../../core/pgcap/write.ts';
import type { Jobs } from '../worker/workspace.ts';

export const jobs = {
  check: ({ graph, plan }) => checkPlan(graph, plan),

  thumbnails: ({ withReplay, graph }, _: void, task) => withReplay(task, (replay) => thumbnails(replay, graph, task)),
  verify: ({ withReplay, graph, plan }, _: void, task) =>
    withReplay(task, (replay) => verify(replay, graph, plan, {}, task)),
  findFullWrites: ({ withReplay, graph }, _: void, task) =>
    withReplay(task, (replay) => findFullWrites(replay, graph, task)),
  timePasses: ({ withReplay, graph }, _: void, task) => withReplay(task, (replay) => timePasses(replay, graph, task)),
  compareCost: ({ withReplay, graph, plan }, _: void, task) =>
    withReplay(task, (replay) => compareCost(replay, graph, plan, task)),

  pgcapFile: ({ capture }, _: void, task) => captureBlob(capture, task),
  htmlFile: ({ capture }, viewerScript: string, task) => toHtml(capture, viewerScript, task),
  graphFile: ({ graph }) => new Blob([graphToJson(graph)]),
  dotFile: ({ graph, plan }) => new Blob([toDot(graph, plan)]),
  traceFile: ({ graph, plan }) => new Blob([toTrace(graph, plan)]),
} satisfies Jobs;
