import { nextTask } from '../../../capture/record/platform.ts';
import { FAULTS } from './faults.js';
import { FIXTURES } from './fixtures.js';
import { NEWER_FIXTURES, videoFixture } from './newer-fixtures.js';
import { newDevice } from './kit.js';

const ALL = { ...FIXTURES, ...NEWER_FIXTURES, ...FAULTS, video: videoFixture };

/** One for all fixtures, since a new device is most of a fixture's time. */
let device;

/**
 * Runs a fixture and gives all that the page could notice. `when` says if a capture begins with the
 * fixture or at its `start()`. That capture is left in `globalThis.captured`.
 */
export async function runFixture(name, when = 'never') {
  const { passgraph } = globalThis;
  device ??= await newDevice();
  const seen = { uncaptured: [], unhandled: [] };
  device.onuncapturederror = (event) => {
    event.preventDefault();
    seen.uncaptured.push(event.error.message);
  };
  globalThis.onunhandledrejection = ({ reason }) => void seen.unhandled.push(reason.name);
  const arm = (moment) => {
    if (moment === when) globalThis.captured = passgraph.capture({ quietMs: 100_000, timeoutMs: 100_000 });
  };
  passgraph?.markFrame();
  arm('from load');
  const collect = async () => globalThis.gc?.({ type: 'major', execution: 'async' });
  seen.returned = await ALL[name]({ device, start: () => arm('late'), frame: () => passgraph?.markFrame(), collect });
  passgraph?.finish();
  if (when !== 'never') await globalThis.captured;
  await device.queue.onSubmittedWorkDone();
  // Not timers: a tab that is not in front gets one a second.
  await nextTask();
  await nextTask();
  return { ...seen, uncaptured: seen.uncaptured.sort() };
}
