import type { EncoderCommand } from '../../../core/capture/commands.ts';

const DEBUG_OPS = new Set(['pushDebugGroup', 'popDebugGroup', 'insertDebugMarker']);

/** Whether an error message names the command: a pass by its kind and label, a copy by its method. */
function isNamed(command: EncoderCommand, message: string): boolean {
  if (command.op !== 'renderPass' && command.op !== 'computePass') {
    return message.toLowerCase().includes(`.${command.op.toLowerCase()}(`);
  }
  if (!message.includes(command.op === 'renderPass' ? 'RenderPass' : 'ComputePass')) return false;
  const label = /\[(?:Render|Compute)Pass(?:Encoder|Descriptor) "+(.*?)"+\]/.exec(message)?.[1] ?? '';
  return label === command.label;
}

/** The index of the command that an encoder's error is about, where only one fits. */
export function blameCommand(commands: readonly EncoderCommand[], message: string): number | undefined {
  const working = commands.filter(({ op }) => !DEBUG_OPS.has(op));
  const suspects = working.length === 1 ? working : working.filter((command) => isNamed(command, message));
  return suspects.length === 1 ? commands.indexOf(suspects[0]!) : undefined;
}
