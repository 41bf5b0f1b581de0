import { findFullWrites } from '../../../capture/replay/coverage.ts';
import { baselineOf, tryEdit, tryPlan } from '../../../capture/replay/edits.ts';
import { startExecution } from '../../../capture/replay/execution.ts';
import { catchErrors, openReplay } from '../../../capture/replay/replay.ts';
import { compareCost, timePasses } from '../../../capture/replay/timing.ts';
import { verify } from '../../../capture/replay/verify.ts';
import { compile } from '../../../core/compiler/compile.ts';
import { reconstruct } from '../../../core/graph/reconstruct.ts';
import { readCapture } from '../../../core/pgcap/read.ts';

const api = {
  baselineOf,
  catchErrors,
  compareCost,
  compile,
  findFullWrites,
  reconstruct,
  startExecution,
  timePasses,
  tryEdit,
  tryPlan,
  verify,
};

export async function withReplayOf(url, run, argument, module) {
  const capture = await readCapture(await (await fetch(url)).blob());
  const replay = await openReplay(capture);
  try {
    return await run({ ...api, ...module, capture, replay, graph: reconstruct(capture) }, argument);
  } finally {
    replay.close();
  }
}
