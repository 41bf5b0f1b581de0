import { InputError } from '../../core/errors.ts';
import type { Graph } from '../../core/graph/graph.ts';
import type { Debugging, StopCondition } from '../../core/results/debugging.ts';
import { formatMs, plural } from '../../core/text.ts';
import { Exit, type Command } from '../command.ts';
import { COMPILE_FLAGS, passesNamed } from '../compile-flags.ts';
import { openSubject, SUBJECT_FLAGS } from '../subject.ts';
import { paragraphs, table } from '../terminal.ts';

const CONDITIONS: readonly StopCondition[] = ['error', 'non-finite', 'difference'];

export const debug: Command = {
  summary: 'run one pass a submit, and find the first validation error and the first NaN',
  operands: ['F'],
  flags: {
    'stop-at': { value: CONDITIONS.join('|'), help: 'stop at the first of these, and exit 1 if there is one' },
    off: { value: 'LABEL', help: 'turn a pass off' },
    plan: { help: 'run the plan and not the recorded order, as any of the flags below does too' },
    ...SUBJECT_FLAGS,
  },

  async run(args) {
    const stopAt = args.all('stop-at').map((text) => {
      const condition = CONDITIONS.find((each) => each === text);
      if (!condition) throw new InputError(`--stop-at should be one of ${CONDITIONS.join(', ')}, not "${text}".`);
      return condition;
    });
    await using subject = await openSubject(args);
    const { graph } = subject;
    const plan = ['plan', ...Object.keys(COMPILE_FLAGS)].some((flag) => args.has(flag)) ? subject.plan : null;
    const options = { stopAt, skip: passesNamed(args, 'off', graph) };
    const { gpu, file } = await subject.onGpu();
    const found = await gpu.run('debug', { file, graph, plan, options });

    const firsts = { error: found.firstError, 'non-finite': found.firstNonFinite, difference: found.firstDifference };
    const steps = found.steps.filter(({ pass }) => graph.passes[pass]!.kind !== 'upload');
    return {
      status: stopAt.some((condition) => firsts[condition]) ? Exit.different : Exit.fine,
      json: { ...found, gpu: gpu.name },
      lines: paragraphs(
        [
          `Ran ${plural(found.steps.length, 'step')} of the ${plan ? 'plan' : 'recorded order'} on ${gpu.name}. Uploads are not listed.`,
          ...table([
            ['frame', 'pass', 'measured'],
            ...steps.map(({ pass, label, ms, state }) => [
              String(graph.passes[pass]!.frame),
              label,
              { runs: formatMs(ms), off: 'turned off', rejected: 'the browser dropped its submit' }[state],
            ]),
          ]),
        ],
        describeFirsts(found, graph),
      ),
    };
  },
};

function describeFirsts({ firstError: error, firstNonFinite: nan, firstDifference: change }: Debugging, graph: Graph) {
  const at = ({ pass, label }: { pass: number; label: string }) => `"${label}" (frame ${graph.passes[pass]!.frame})`;
  const texels =
    nan && `${plural(nan.detail.nan + nan.detail.infinite, 'texel')} from (${nan.detail.x}, ${nan.detail.y})`;
  return [
    ...(error
      ? [
          `First validation error: ${at(error)}`,
          ...error.message
            .trim()
            .split('\n')
            .map((line) => `  ${line}`),
        ]
      : ['No validation error.']),
    nan
      ? `First NaN or infinity: ${at(nan)} leaves ${texels} in "${nan.resource}".`
      : 'No NaN or infinity in a float texture.',
    ...(change ? [`First difference from the recorded order: ${at(change)}, in "${change.resource}".`] : []),
  ];
}
