import { describe, expect, test } from 'vitest';
import { RULES } from '../../../core/findings/rules.ts';
import { CASES } from '../../pages/findings/cases.js';
import { useChromium } from '../../support/chromium.js';
import { captureCase, judgeCapture } from '../../support/findings.js';

const rig = useChromium();

/** The pages of these rules are invalid on purpose. All others must be valid, or their silence would mean nothing. */
const INVALID = /^(stale-resource|usage-conflict|validation-error)|its reader was rejected/;

function checkFinding(capture, finding, fires) {
  const { passes = [], resources = [], saves = [] } = fires;
  expect(finding.passes).toEqual(fires.onlyPasses ? passes : expect.arrayContaining(passes));
  expect(finding.resources).toEqual(fires.onlyResources ? resources : expect.arrayContaining(resources));
  expect(finding).toMatchObject({
    severity: fires.severity ?? finding.severity,
    frames: fires.frames ?? finding.frames,
  });
  expect(finding.message).toMatch(fires.message ?? /\.$/);
  expect(finding.message).not.toMatch(/The same goes|undefined/);
  expect(finding.advice).toMatch(fires.advice ?? /\.$/);
  expect(finding.mentions[0].what).toMatch(fires.mention ?? /./);
  expect(capture.sites[finding.sites[0]][0].url).toMatch(/cases\.js/);

  expect(finding.proof?.verdict, finding.proof?.summary).toBe(fires.proof);
  expect(finding.intention?.verdict, finding.intention?.summary).toBe(fires.intended);
  if (fires.intended) expect(finding.intention.pictures).toEqual(['actual', 'intended']);
  if (fires.proof === 'different') expect(finding.proof.summary).toMatch(/^Withdrawn/);
  if (saves.includes('traffic'))
    expect(Math.min(finding.proof.trafficBytes, finding.saving.trafficBytes)).toBeGreaterThan(0);
  if (saves.includes('memory')) {
    const { before, after } = finding.proof.cost;
    expect(after.allocatedBytes).toBeLessThan(before.allocatedBytes);
  }
}

test.each(RULES.map(({ name }) => name))('%s has a page where it fires and one where it stays silent', (rule) => {
  expect(new Set(Object.values(CASES[rule]).map(({ fires }) => Boolean(fires))).size).toBe(2);
});

describe.each(Object.keys(CASES))('%s', (rule) => {
  for (const [name, { fires }] of Object.entries(CASES[rule])) {
    test(`${fires ? 'fires' : 'stays silent'} when ${name}`, async () => {
      const capture = await captureCase(rig, rule, name);
      if (!INVALID.test(`${rule} ${name}`)) expect(capture.errors).toEqual([]);
      expect(capture.gaps.filter(({ kind }) => kind !== 'contents')).toEqual([]);
      const { findings, together } = await judgeCapture(rig, capture, fires?.saves ? { only: rule, timed: true } : {});
      const own = findings.filter((finding) => finding.rule === rule);
      expect(own.map(({ message }) => message)).toHaveLength(fires ? 1 : 0);
      if (fires) checkFinding(capture, own[0], fires);

      // Whatever other rules say of the page must be right too.
      const wrong = findings.filter((other) => other.rule !== rule && other.proof?.verdict === 'different');
      expect(wrong.map(({ message }) => message)).toEqual([]);
      expect(together?.verdict, together?.summary).not.toBe('different');
    });
  }
});
