import { expect, test } from 'vitest';
import { useChromium } from '../support/chromium.js';
import { withReplay } from '../support/replaying.js';
import { sceneCapture, SCENES } from '../support/scenes.js';

const rig = useChromium();
const TARGET = 1.5;
const ROUNDS = 5;

/** One recorded replay restores the contents, runs the window and waits for the GPU. It compares nothing. */
async function measure({ replay, graph, compile, verify, startExecution, catchErrors }, rounds) {
  const plan = compile(graph);
  const [replays, verifies] = [[], []];
  let verification;
  async function time(list, work) {
    const start = performance.now();
    await work();
    list.push(performance.now() - start);
  }
  async function replayOnce() {
    const execution = startExecution(replay, graph);
    await catchErrors(replay, () => {
      for (const step of execution.steps) execution.encode(step);
      execution.encoding.submit();
    });
    execution.close();
  }
  // A software GPU finishes compiling at the first draw.
  await replayOnce();
  for (let round = 0; round < rounds; round++) {
    await time(replays, replayOnce);
    await time(verifies, async () => (verification = await verify(replay, graph, plan)));
    await time(replays, replayOnce);
  }
  const median = (list) => list.toSorted((a, b) => a - b)[list.length >> 1];
  const { verdict, runs } = verification;
  return { verdict, runs: runs.length, replayMs: median(replays), verifyMs: median(verifies) };
}

test.each(Object.keys(SCENES))('a default verify of %s against its runs', async (name) => {
  const { verdict, runs, replayMs, verifyMs } = await withReplay(rig, await sceneCapture(rig, name), measure, ROUNDS);
  const ratio = verifyMs / (runs * replayMs);
  console.log(
    `verify ${name}: ${verifyMs.toFixed(0)} ms for ${runs} runs, one replay ${replayMs.toFixed(0)} ms: ` +
      `${ratio.toFixed(2)}x (target: at most ${TARGET}x)`,
  );
  expect(verdict).toBe('identical');
  expect(ratio).toBeLessThanOrEqual(TARGET);
});
