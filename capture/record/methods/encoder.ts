/** The methods of a command encoder. */

import type * as C from '../../../core/capture/commands.ts';
import { BufferUsage, TextureUsage } from '../../../core/capture/usage.ts';
import { withPageUsage } from '../decoys.ts';
import * as types from '../descriptors/commands.ts';
import { extent, isObject, toInteger, type Idl } from '../descriptors/idl.ts';
import { commandLists, encodingOf, encodings, type CommandList } from '../encoding.ts';
import { state } from '../state.ts';
import type { Uses } from '../tracking.ts';
import { DEBUG_COMMANDS, rangeIn } from './passes.ts';
import type { Call, CallRow, Rows } from './row.ts';

type EncoderRow<Result = undefined> = CallRow<GPUCommandEncoder, Result>;
type Encode = (args: readonly unknown[], uses: Uses, seq: number) => C.EncoderCommand;

/** These are recorded between captures too, so that an encoder that was begun early is whole. */
function encoded(encode: Encode, rest: EncoderRow = {}): EncoderRow {
  return {
    ...rest,
    role: 'work',
    after(call) {
      const encoding = encodingOf(call.self);
      if (!encoding) return;
      const command = encode(call.args, encoding.uses, ++state.seq);
      encoding.push(command, 'seq' in command ? call.stack() : undefined);
    },
  };
}

/** The browser gets a decoy where the source of a copy has COPY_SRC only from us. */
function checkSource(member: 'buffer' | 'texture'): (call: Call<GPUCommandEncoder, unknown>) => void {
  const usage = member === 'buffer' ? BufferUsage.COPY_SRC : TextureUsage.COPY_SRC;
  return ({ args, forward }) => {
    const [source] = args;
    if (!isObject(source)) return;
    const decoy = withPageUsage(source[member], usage);
    if (decoy !== source[member]) forward(0, { ...source, [member]: decoy });
  };
}

function texelCopy<Op extends C.TransferCommand['op'], Source, Destination>(
  op: Op,
  source: Idl<Source>,
  destination: Idl<Destination>,
) {
  return encoded(
    (args, uses, seq) =>
      ({
        op,
        seq,
        source: source.read(args[0], uses),
        destination: destination.read(args[1], uses),
        size: extent.read(args[2], uses),
      }) as C.TransferCommand,
    { types: [source, destination, extent], before: checkSource(op === 'copyBufferToTexture' ? 'buffer' : 'texture') },
  );
}

function pass<Pass extends GPUObjectBase>(op: 'renderPass' | 'computePass', type: Idl<object>): EncoderRow<Pass> {
  return {
    role: 'work',
    types: [type],
    idle: (encoder) => void encodings.delete(encoder),
    after(call) {
      const { result: native } = call;
      const { session } = state;
      // This very call may have ended the capture.
      if (!session) encodings.delete(call.self);
      const encoding = encodingOf(call.self);
      if (!encoding) return;
      const { uses } = encoding;
      const commands: CommandList['commands'] = [];
      const command = { op, seq: ++state.seq, label: native.label, ...type.read(call.args[0], uses), commands };
      encoding.push(command as C.EncoderCommand, call.stack());
      encoding.openPasses++;
      const onEnd = () => {
        command.label = native.label;
        commandLists.delete(native);
        // A pass that outlived its capture went unrecorded for a while.
        if (state.session === session) encoding.openPasses--;
      };
      commandLists.set(native, { commands, uses, onEnd });
    },
  };
}

export const ENCODER_ROWS: Rows<GPUCommandEncoder> = {
  beginRenderPass: pass('renderPass', types.renderPassDescriptor),
  beginComputePass: pass('computePass', types.computePassDescriptor),
  copyBufferToBuffer: encoded(
    (args, uses, seq) => {
      const [source, offset, destination, destinationOffset, givenSize] =
        args.length < 4 ? [args[0], 0, args[1], 0, args[2]] : args;
      const { offset: sourceOffset, size } = rangeIn(source, offset, givenSize);
      return {
        op: 'copyBufferToBuffer',
        seq,
        source: uses.idOf(source),
        sourceOffset,
        destination: uses.idOf(destination, true),
        destinationOffset: toInteger(destinationOffset),
        size,
      };
    },
    { before: ({ args, forward }) => forward(0, withPageUsage(args[0], BufferUsage.COPY_SRC)) },
  ),
  copyBufferToTexture: texelCopy('copyBufferToTexture', types.bufferSource, types.textureDestination),
  copyTextureToBuffer: texelCopy('copyTextureToBuffer', types.textureSource, types.bufferDestination),
  copyTextureToTexture: texelCopy('copyTextureToTexture', types.textureSource, types.textureDestination),
  clearBuffer: encoded((args, uses, seq) => ({
    op: 'clearBuffer',
    seq,
    buffer: uses.idOf(args[0], true),
    ...rangeIn(args[0], args[1], args[2]),
  })),
  resolveQuerySet: encoded((args, uses, seq) => ({
    op: 'resolveQuerySet',
    seq,
    querySet: uses.idOf(args[0]),
    firstQuery: toInteger(args[1]),
    queryCount: toInteger(args[2]),
    destination: uses.idOf(args[3], true),
    destinationOffset: toInteger(args[4]),
  })),
  pushDebugGroup: encoded(DEBUG_COMMANDS.pushDebugGroup),
  popDebugGroup: encoded(DEBUG_COMMANDS.popDebugGroup),
  insertDebugMarker: encoded(DEBUG_COMMANDS.insertDebugMarker),
  finish: {
    role: 'work',
    checkedOn: (encoder) => encodingOf(encoder)?.device,
    after(call) {
      const encoding = encodingOf(call.self);
      if (!encoding) return;
      encoding.label = call.result.label || call.self.label;
      encoding.check = call.check;
      // Whatever the page does with a finished encoder is an error, and no part of the buffer.
      encodings.delete(call.self);
      encodings.set(call.result, encoding);
      state.session?.noteFinish(encoding);
    },
  },
};
