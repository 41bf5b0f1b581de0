import { expect, test } from 'vitest';
import { useChromium } from '../../support/chromium.js';
import { judgeCapture } from '../../support/findings.js';
import { captureFrame } from '../../support/frames.js';

const rig = useChromium();
const SEEDS = Number(process.env.PASSGRAPH_SEEDS ?? 8);

test('on random frames every fix holds, alone and with the rest', async () => {
  const rules = new Set();
  for (let seed = 1; seed <= SEEDS; seed++) {
    const { findings, together } = await judgeCapture(rig, await captureFrame(rig, 'random', seed));
    for (const { rule, message, proof } of findings.filter(({ fix }) => fix)) {
      expect.soft(proof.verdict, `seed ${seed}: ${message} ${proof.summary}`).toBe('identical');
      rules.add(rule);
    }
    if (together) expect.soft(together.verdict, `seed ${seed}: ${together.summary}`).toBe('identical');
  }
  expect(rules.size).toBeGreaterThanOrEqual(3);
});
