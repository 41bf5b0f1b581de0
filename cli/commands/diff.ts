import type { Capture } from '../../core/capture/capture.ts';
import { compile } from '../../core/compiler/compile.ts';
import { CHOICES } from '../../core/compiler/options.ts';
import { diffCaptures } from '../../core/diff/diff.ts';
import type { Diff } from '../../core/diff/difference.ts';
import { describeDiff } from '../../core/diff/report.ts';
import type { Subject } from '../../core/diff/structure.ts';
import { InputError } from '../../core/errors.ts';
import { reconstruct } from '../../core/graph/reconstruct.ts';
import { plural } from '../../core/text.ts';
import { openGpu } from '../browser/gpu.ts';
import { BROWSER_FLAGS } from '../browser/launch.ts';
import { exitFor, type Arguments, type Command } from '../command.ts';
import { COMPILE_FLAGS } from '../compile-flags.ts';
import { loadCapture } from '../files.ts';

export const diff: Command = {
  summary: 'compare two captures, or two frames of one, and find where they first diverge',
  operands: ['A', '[B]'],
  flags: {
    frames: { value: 'I,J', help: 'compare frame I of A with frame J of B, counting from 0' },
    tolerance: { value: 'X', help: 'the largest error that is no difference (normalised formats span 0 to 1)' },
    measure: { help: 'also compare the measured time of each pass' },
    'no-replay': { help: 'compare only structure and uploaded values, with no browser' },
    target: COMPILE_FLAGS.target!,
    ...BROWSER_FLAGS,
  },

  async run(args) {
    const [pathA, pathB = pathA] = args.operands as [string, string?];
    if (args.operands.length === 1 && !args.has('frames')) {
      throw new InputError('diff needs two captures, or one with --frames I,J.');
    }
    const target = args.choice('target', CHOICES.target);
    const tolerance = args.number('tolerance');
    const a = await loadCapture(pathA);
    const b = pathB === pathA ? a : await loadCapture(pathB);
    const options = { frames: framesOf(args, a, b), compile: target && { target } };
    const outcome = (found: Diff, gpu?: string) => ({
      status: exitFor(found.verdict),
      json: { ...found, gpu },
      lines: [...describeDiff(found), ...(gpu ? ['', `Replayed on ${gpu}.`] : [])],
    });
    if (args.has('no-replay')) {
      const [before, after] = [a, b].map((capture) => ({ capture, graph: reconstruct(capture) })) as [Subject, Subject];
      const plans = { a: compile(before.graph, options.compile), b: compile(after.graph, options.compile) };
      return outcome(diffCaptures(before, after, { frames: options.frames, plans }));
    }

    await using gpu = await openGpu(args);
    const fileA = gpu.offer(pathA);
    const files = { a: fileA, b: a === b ? fileA : gpu.offer(pathB) };
    return outcome(
      await gpu.run('diff', { files, options: { ...options, tolerance, times: args.has('measure') } }),
      gpu.name,
    );
  },
};

function framesOf(args: Arguments, ...captures: [Capture, Capture]): [number, number] | undefined {
  const text = args.text('frames');
  if (text === undefined) return undefined;
  if (!/^\d+,\d+$/.test(text)) throw new InputError(`--frames should be two numbers such as 0,1, not "${text}".`);
  const frames = text.split(',').map(Number) as [number, number];
  for (const [side, { frames: held }] of captures.entries()) {
    if (frames[side]! < held.length) continue;
    throw new InputError(`There is no frame ${frames[side]}: the capture has ${plural(held.length, 'frame')}, from 0.`);
  }
  return frames;
}
