import { expect, test } from 'vitest';
import { useChromium } from '../../support/chromium.js';
import { judgeCapture } from '../../support/findings.js';
import { sceneCapture } from '../../support/scenes.js';

const rig = useChromium();

/** Each was read against the engine's source. docs/findings.md says what lies behind them. */
const EXPECTED = {
  three: ['excess-submits', 'needless-store', 'poolable-targets'],
  babylon: ['needless-load', 'needless-resolve', 'needless-store', 'per-frame-creation'],
  playcanvas: ['needless-store', 'unchanged-upload'],
};

const rulesOf = (findings) => [...new Set(findings.map(({ rule }) => rule))].sort();

function expectFixesToHold({ findings, together }) {
  for (const { message, proof } of findings.filter(({ fix }) => fix)) {
    expect(proof.verdict, `${message} ${proof.summary}`).toBe('identical');
    expect(proof.comparedBytes).toBeGreaterThanOrEqual(2 * 320 * 180 * 4);
  }
  expect(together.verdict, together.summary).toBe('identical');
}

test.each(Object.keys(EXPECTED))('%s gets only advice, and every fix proves identical', async (name) => {
  const judged = await judgeCapture(rig, await sceneCapture(rig, name));
  expect(judged.findings.filter(({ severity }) => severity !== 'advice').map(({ message }) => message)).toEqual([]);
  expect(rulesOf(judged.findings)).toEqual(EXPECTED[name]);
  expectFixesToHold(judged);
});

test('the example gets only advice until a fault is planted', async () => {
  const judged = await judgeCapture(rig, await sceneCapture(rig, 'example'));
  expect(rulesOf(judged.findings)).toEqual(['mergeable-passes', 'poolable-targets']);
  expectFixesToHold(judged);
});

test("each of the example's planted faults is found, and nothing else above advice", async () => {
  const { findings } = await judgeCapture(rig, await sceneCapture(rig, 'example', 'dead&overtaken&nan&invalid'));
  const faults = findings.filter(({ severity }) => severity !== 'advice');
  expect(faults.map(({ rule, passes }) => [rule, passes[0]])).toEqual([
    ['overtaken-write', 'shadows'],
    ['usage-conflict', 'lens flare'],
    ['non-finite', 'lighting'],
    ['dead-pass', 'debug normals'],
  ]);
});
