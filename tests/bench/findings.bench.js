import { expect, test } from 'vitest';
import { compile } from '../../core/compiler/compile.ts';
import { findAll } from '../../core/findings/find.ts';
import { describeSaving } from '../../core/findings/proof.ts';
import { reconstruct } from '../../core/graph/reconstruct.ts';
import { formatBytes, formatMs } from '../../core/text.ts';
import { largeCapture } from '../support/captures.js';
import { useChromium } from '../support/chromium.js';
import { judgeCapture } from '../support/findings.js';
import { sceneCapture } from '../support/scenes.js';

const rig = useChromium();
const TARGET = 3;
const FRAMES = 2;

function timed(work) {
  const start = performance.now();
  return [work(), performance.now() - start];
}

test('findings in 1,000 passes and 6,000 draws, against reconstructing and compiling them', () => {
  const rounds = Array.from({ length: 3 }, () => {
    const capture = largeCapture({ frames: FRAMES, watch: 8 });
    const [graph, reconstructing] = timed(() => reconstruct(capture));
    const [plan, compiling] = timed(() => compile(graph));
    const [findings, finding] = timed(() => findAll({ capture, graph, plan }));
    expect(findings.map(({ rule }) => rule)).toContain('excess-submits');
    return { finding, ratio: finding / (reconstructing + compiling) };
  });
  const { finding, ratio } = rounds.toSorted((a, b) => a.ratio - b.ratio)[1];
  console.log(`findings: ${formatMs(finding)}, ${ratio.toFixed(2)}x (target: at most ${TARGET}x)`);
  expect(ratio).toBeLessThanOrEqual(TARGET);
});

function describeTogether({ verdict, cost: { before, after, withinNoise, clock }, trafficBytes }) {
  const [was, is] = [before, after].map(({ time }) => formatMs(time.median / FRAMES));
  return (
    `${verdict}; ${formatBytes(trafficBytes)} of traffic a frame (modelled); ` +
    `${formatBytes(before.allocatedBytes - after.allocatedBytes)} of memory and ` +
    `${was} to ${is} a frame${withinNoise ? ', within noise' : ''} (measured, ${clock})`
  );
}

test.each(['three', 'babylon', 'playcanvas'])('what is found and saved in the scene on %s', async (name) => {
  const { findings, together } = await judgeCapture(rig, await sceneCapture(rig, name), { timed: true });
  const rows = [...new Set(findings.map(({ rule }) => rule))].map((rule) => {
    const same = findings.filter((finding) => finding.rule === rule);
    const sum = (key) => [key, same.reduce((total, { saving }) => total + (saving?.[key] ?? 0), 0)];
    const saving = Object.fromEntries(['memoryBytes', 'trafficBytes', 'calls'].map(sum));
    const verdicts = [...new Set(same.map(({ proof }) => proof?.verdict ?? 'no edit'))];
    return `| ${name} | \`${rule}\` | ${same.length} | ${describeSaving(saving)} | ${verdicts.join(', ')} |`;
  });
  console.log([...rows, `${name}, all fixes together: ${describeTogether(together)}`].join('\n'));
  expect(together.verdict).toBe('identical');
});
