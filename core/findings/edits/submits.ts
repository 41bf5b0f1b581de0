/** Edits of where a frame's submits begin and end. */

import type {
  ComputePassCommand,
  EncoderCommand,
  QueueOp,
  RenderCommand,
  RenderPassCommand,
  SubmitOp,
} from '../../capture/commands.ts';
import { acrossCut } from './render-pass.ts';

type PassCommand = RenderPassCommand | ComputePassCommand;
type Inner = PassCommand['commands'][number];

const isDebug = ({ op }: EncoderCommand | Inner) => op.includes('Debug');

/** The state that stands after these commands, as the fewest commands that set it. */
function stateAfter(commands: readonly Inner[]): Inner[] {
  const state = new Map<string, Inner>();
  for (const command of commands) {
    if (!command.op.startsWith('set')) continue;
    const { index, slot, bytes, offset } = command as Partial<
      Record<'index' | 'slot' | 'offset', number> & { bytes: readonly number[] }
    >;
    const key = `${command.op} ${index ?? slot ?? (bytes && [offset, bytes.length])}`;
    state.delete(key);
    state.set(key, command);
  }
  return [...state.values()];
}

/** A piece of a pass. Queries would not survive a cut, and do not change the picture. */
function piece(pass: PassCommand, commands: Inner[], isFirst: boolean, isLast: boolean): PassCommand {
  if (isFirst && isLast) return pass;
  if (pass.op === 'computePass') return { ...pass, timestampWrites: undefined, commands } as ComputePassCommand;
  const drawing = commands.filter(({ op }) => !op.endsWith('OcclusionQuery')) as RenderCommand[];
  const opened = isFirst ? pass : acrossCut(pass, 'after');
  return { ...(isLast ? opened : acrossCut(opened, 'before')), timestampWrites: undefined, commands: drawing };
}

/** Cuts the submit wherever one of the uploads was called, in the midst of a pass if need be. */
function interleave(submit: SubmitOp, uploads: readonly QueueOp[]): QueueOp[] {
  const ops: QueueOp[] = [];
  let encoded: EncoderCommand[] = [];
  let next = 0;
  const isDue = (seq: number) => next < uploads.length && uploads[next]!.seq < seq;
  function flushBefore(seq: number): void {
    if (encoded.length > 0) ops.push({ ...submit, buffers: [{ label: '', commands: encoded }] });
    encoded = [];
    while (isDue(seq)) ops.push(uploads[next++]!);
  }

  for (const command of submit.buffers.flatMap(({ commands }) => commands)) {
    if (!('seq' in command)) continue;
    if (isDue(command.seq)) flushBefore(command.seq);
    if (command.op !== 'renderPass' && command.op !== 'computePass') {
      encoded.push(command);
      continue;
    }
    let inner: Inner[] = [];
    let isFirst = true;
    for (const each of command.commands) {
      if ('seq' in each && isDue(each.seq)) {
        encoded.push(piece(command, inner, isFirst, false));
        flushBefore(each.seq);
        [inner, isFirst] = [stateAfter(inner), false];
      }
      if (!isDebug(each)) inner.push(each);
    }
    encoded.push(piece(command, inner, isFirst, true));
  }
  flushBefore(Infinity);
  return ops;
}

/** `joined` and `deferred` are indices into `ops`. Each of them waits for the next submit. */
export function editSubmits(
  ops: readonly (QueueOp | null)[],
  joined: ReadonlySet<number>,
  deferred: ReadonlySet<number>,
): QueueOp[] {
  let buffers: SubmitOp['buffers'][] = [];
  let uploads: QueueOp[] = [];
  return ops.flatMap((op, index) => {
    if (!op) return [];
    if (deferred.has(index)) uploads.push(op);
    if (op.op !== 'submit') return deferred.has(index) ? [] : [op];
    buffers.push(op.buffers);
    if (joined.has(index)) return [];
    const submit = { ...op, buffers: buffers.flat() };
    const result = uploads.length > 0 ? interleave(submit, uploads) : [submit];
    [buffers, uploads] = [[], []];
    return result;
  });
}
