import { expect, test } from 'vitest';
import { compile } from '../../../core/compiler/compile.ts';
import { reconstruct } from '../../../core/graph/reconstruct.ts';
import { useFirefox } from '../../support/firefox.js';
import { captureFrame } from '../../support/frames.js';
import { verifyPlan } from '../../support/replaying.js';

const rig = useFirefox();

test('a second implementation passes a sound plan and catches a needed store discarded', async () => {
  const capture = await captureFrame(rig, 'chain');
  const graph = reconstruct(capture);
  const idOf = (label) => graph.passes.find((pass) => pass.label === label).id;
  const plan = compile(graph, { async: 'manual', passFlags: { [idOf('measure')]: { queue: 'async' } } });
  expect((await verifyPlan(rig, capture, plan)).summary).toMatch(/^Identical/);

  const pass = graph.passes.findLast(({ label }) => label === 'blur').id;
  const attachmentChanges = [...plan.attachmentChanges, { pass, slot: 0, store: 'discard' }];
  const { verdict, runs } = await verifyPlan(rig, capture, { ...plan, attachmentChanges });
  expect(verdict).toBe('different');
  expect(runs.at(-1).firstDifference).toMatchObject({ pass, phase: 'tighten' });
});
