import { scanNonFinite } from '../../capture/replay/non-finite.ts';
import { prove, proveAll, showIntended } from '../../capture/replay/prove.ts';
import { findAll } from '../../core/findings/find.ts';
import type { Finding } from '../../core/findings/finding.ts';
import type { NonFinite } from '../../core/results/debugging.ts';
import type { Jobs } from '../worker/workspace.ts';

export const jobs = {
  find: (open, nonFinite: readonly NonFinite[]) =>
    findAll({ capture: open.hasCapture ? open.capture : null, graph: open.graph, plan: open.plan, nonFinite }),
  scan: ({ withReplay, graph }, _: void, task) => withReplay(task, (replay) => scanNonFinite(replay, graph, task)),
  prove: ({ withReplay, graph }, finding: Finding, task) =>
    withReplay(task, (replay) => prove(replay, graph, finding, task)),
  proveAll: ({ withReplay, graph }, findings: readonly Finding[], task) =>
    withReplay(task, (replay) => proveAll(replay, graph, findings, task)),
  showIntended: ({ withReplay, graph }, finding: Finding, task) =>
    withReplay(task, (replay) => showIntended(replay, graph, finding, task)),
} satisfies Jobs;
