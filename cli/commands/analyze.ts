import { checkPlan } from '../../core/checker/check.ts';
import { analysisOf } from '../../core/results/analysis.ts';
import { Exit, type Command } from '../command.ts';
import { filePictures, PICTURE_FLAGS } from '../pictures.ts';
import { describeCheck, describeDecisions, describePasses, describePlan } from '../reports/plan.ts';
import { review, REVIEW_FLAGS } from '../review.ts';
import { openSubject, SUBJECT_FLAGS } from '../subject.ts';
import { paragraphs } from '../terminal.ts';

export const analyze: Command = {
  summary: 'compile a capture or a graph, and list what is wrong or wasted in it',
  operands: ['F'],
  flags: {
    ...SUBJECT_FLAGS,
    ...REVIEW_FLAGS,
    ...PICTURE_FLAGS,
    explain: { help: 'list the reason for each decision' },
  },

  async run(args) {
    await using subject = await openSubject(args);
    const { capture, graph, plan, times } = subject;
    const { findings, proofs, exceeded, lines } = await review(args, subject);
    const violations = checkPlan(graph, plan);
    const gaps = capture?.gaps.map(({ reason }) => reason) ?? [];
    const gpu = subject.gpuUsed();
    const document = { ...analysisOf(graph, plan, findings), violations, gaps, exceeded, times, proofs, gpu };
    const pictures = await filePictures(args, document);
    return {
      status: exceeded.length > 0 ? Exit.different : Exit.fine,
      json: pictures.json,
      lines: paragraphs(
        gaps.map((reason) => `Incomplete: ${reason}`),
        describePasses(graph, plan, times),
        [...describePlan(graph, plan), ...describeCheck(violations)],
        args.has('explain') ? describeDecisions(graph, plan) : [],
        lines,
        [...(gpu ? [`Measured on ${gpu}.`] : []), ...pictures.lines],
        exceeded.map((sentence) => `Failed ${sentence}`),
      ),
    };
  },
};
