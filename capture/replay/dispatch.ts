/** A dispatch can run apart from its compute pass once the state that it saw is set again. */

import type { BindingCommand, ComputePassCommand, DispatchCommand } from '../../core/capture/commands.ts';
import { encodeBinding, encodeDispatch, type ObjectTable } from './commands.ts';

type State = readonly BindingCommand[];

const statesByPass = new WeakMap<ComputePassCommand, ReadonlyMap<number, State>>();

/** For each dispatch, by its index, the commands still in effect, in the order in which they came. */
function statesOf(pass: ComputePassCommand): ReadonlyMap<number, State> {
  const known = statesByPass.get(pass);
  if (known) return known;
  const states = new Map<number, State>();
  const inEffect = new Map<string, BindingCommand>();
  function replace(key: string, command: BindingCommand): void {
    inEffect.delete(key);
    inEffect.set(key, command);
  }
  for (const [index, command] of pass.commands.entries()) {
    if (command.op === 'setPipeline') replace('pipeline', command);
    else if (command.op === 'setBindGroup') replace(`group ${command.index}`, command);
    else if (command.op === 'setImmediates') replace(`bytes ${command.offset} ${command.bytes.length}`, command);
    else if ('seq' in command) states.set(index, [...inEffect.values()]);
  }
  statesByPass.set(pass, states);
  return states;
}

export function stateAtDispatch(pass: ComputePassCommand, index: number): State {
  return statesOf(pass).get(index) ?? [];
}

export function encodeDispatchAt(
  encoder: GPUComputePassEncoder,
  pass: ComputePassCommand,
  index: number,
  table: ObjectTable,
): void {
  for (const command of stateAtDispatch(pass, index)) encodeBinding(encoder, command, table);
  encodeDispatch(encoder, pass.commands[index] as DispatchCommand, table);
}
