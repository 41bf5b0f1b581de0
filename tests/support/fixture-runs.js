import { hookScript, pullCapture } from './capturing.js';

/** Stands in for a method that a browser has and the standard lacks. */
const EXPERIMENT = 'if (globalThis.GPU) GPUComputePassEncoder.prototype.experiment = (value) => value + 1;';

/** Runs the recorder's fixtures in a bare page and a hooked one, each at most once in each way. */
export function fixtureRuns(rig) {
  const memo = new Map();
  const once = (key, make) => (memo.has(key) ? memo : memo.set(key, make())).get(key);
  const pageFor = (hooked) =>
    once(hooked, async () =>
      rig.open('/', { keep: true, initScripts: [EXPERIMENT, ...(hooked ? [await hookScript()] : [])] }),
    );

  /** `when` is `bare`, or `never`, `late` or `from load` for the hooked page. */
  return (name, when) =>
    once(`${name}/${when}`, async () => {
      const page = await pageFor(when !== 'bare');
      const given = JSON.stringify([name, when === 'bare' ? 'never' : when]);
      const seen = await page.evaluate(
        `import('/tests/pages/record/run-fixture.js').then((m) => m.runFixture(...${given}))`,
      );
      const capture = when === 'late' || when === 'from load' ? await pullCapture(rig, page, 'captured') : null;
      return { seen, capture };
    });
}
