import { checkPlan } from '../../core/checker/check.ts';
import type { Verification } from '../../core/results/verification.ts';
import { Exit, exitFor, type Command } from '../command.ts';
import { filePictures } from '../pictures.ts';
import { describeCost } from '../reports/cost.ts';
import { describeCheck, describeDecisions } from '../reports/plan.ts';
import { describeVerification } from '../reports/verification.ts';
import { review } from '../review.ts';
import { openSubject } from '../subject.ts';
import { paragraphs } from '../terminal.ts';
import { analyze } from './analyze.ts';

export const verify: Command = {
  summary: 'replay a capture and its plan on the GPU, and compare the bytes',
  operands: ['F'],
  flags: {
    ...analyze.flags,
    orders: { value: 'N', help: 'random orders of the queues to try (default 2)' },
    seed: { value: 'N', help: 'the seed of the first random order (default 1)' },
  },

  async run(args) {
    const options = { randomOrders: args.count('orders', 0, 1000), seed: args.count('seed', 0) };
    await using subject = await openSubject(args);
    const { graph, plan, times } = subject;
    const { findings, proofs, exceeded, lines } = await review(args, subject);
    const violations = checkPlan(graph, plan);
    const { gpu, file } = await subject.onGpu();
    const replayed = await gpu.run('verify', { file, graph, plan, options });
    // The GPU tries some orders and no barriers. The checker speaks for the rest.
    const refused = violations.length > 0 && replayed.verdict === 'identical';
    const verification: Verification = refused
      ? {
          ...replayed,
          verdict: 'incomplete',
          summary: 'Incomplete: the replays agree, but the checker refuses the plan.',
        }
      : replayed;
    const cost =
      times && verification.verdict === 'identical' ? await gpu.run('cost', { file, graph, plan }) : undefined;

    const proven = proofs && { findings, proofs };
    const pictures = await filePictures(args, {
      ...verification,
      gpu: gpu.name,
      violations,
      exceeded,
      cost,
      ...proven,
    });
    return {
      status: exceeded.length > 0 ? Exit.different : exitFor(verification.verdict),
      json: pictures.json,
      lines: paragraphs(
        args.has('explain') ? describeDecisions(graph, plan) : [],
        proofs || exceeded.length > 0 ? lines : [],
        [
          ...describeVerification(verification, gpu.name),
          ...describeCheck(violations),
          ...(cost ? [`Recorded against plan, measured: ${describeCost(cost)}.`] : []),
          ...pictures.lines,
        ],
        exceeded.map((sentence) => `Failed ${sentence}`),
      ),
    };
  },
};
