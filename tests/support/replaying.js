import { fileOf } from './files.js';

const DRIVER = '/tests/pages/replay/driver.js?bundle';

const pages = new WeakMap();

/** One page for each rig, so that the replay code loads once for a test file. */
function replayPage(rig) {
  if (!pages.has(rig)) pages.set(rig, rig.open('/', { keep: true }));
  return pages.get(rig);
}

/**
 * Opens a replay of the capture in a browser page and calls `run(context, argument)` there. The
 * context has `capture`, `graph`, `replay`, the functions that the driver lists, and the exports of
 * the file at `module`. `run` is sent as text, and `argument` as JSON.
 */
export async function withReplay(rig, capture, run, argument = null, { module } = {}) {
  const page = await replayPage(rig);
  const url = JSON.stringify(rig.server.offer(await fileOf(capture)));
  const extra = module ? `await import(${JSON.stringify(module)})` : '{}';
  const call = `withReplayOf(${url}, ${run}, ${JSON.stringify(argument)}, ${extra})`;
  return page.evaluate(`(async () => (await import(${JSON.stringify(DRIVER)})).${call})()`);
}

/** Compiles with each set of options, verifies, and gives the verifications in the same order. */
export function verifyEach(rig, capture, optionSets) {
  return withReplay(
    rig,
    capture,
    async ({ replay, graph, compile, verify }, sets) => {
      const verifications = [];
      for (const options of sets) verifications.push(await verify(replay, graph, compile(graph, options)));
      return verifications;
    },
    optionSets,
  );
}

export async function verifyCapture(rig, capture, options = {}) {
  return (await verifyEach(rig, capture, [options]))[0];
}

/** Verifies a plan that was made, or broken, in Node. */
export function verifyPlan(rig, capture, plan) {
  return withReplay(rig, capture, ({ replay, graph, verify }, given) => verify(replay, graph, given), plan);
}
