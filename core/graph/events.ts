/** Turns a frame's queue ops into passes, and into the page's own uses of contents between them. */

import type { Frame } from '../capture/capture.ts';
import type {
  ComputePassCommand,
  EncoderCommand,
  RenderPassCommand,
  TransferCommand,
  UploadOp,
} from '../capture/commands.ts';
import { findObject } from '../capture/lookup.ts';
import { InputError } from '../errors.ts';
import { addAttachments } from './attachments.ts';
import { MAX_GROUP_DEPTH, walkCalls, type Call } from './calls.ts';
import type { Pass, PassOrigin, Span } from './graph.ts';
import type { ResourceTable } from './resources.ts';
import { Scope } from './scope.ts';
import { addTransfer } from './transfers.ts';
import { dispatchWork, renderWork } from './work.ts';

type Body = Pick<Pass, 'kind' | 'accesses' | 'boundOnly' | 'attachments' | 'work' | 'unmergeable'>;

/** A pass that has no id or name yet. Its accesses are those it would make, even if it was rejected. */
export interface Draft {
  readonly event: 'pass';
  readonly body: Body;
  readonly command: RenderPassCommand | ComputePassCommand | TransferCommand | UploadOp;
  readonly calls: readonly Call[];
  readonly origin: PassOrigin;
  readonly groups: readonly string[];
  readonly bufferLabel: string;
  readonly incomplete: boolean;
  readonly rejected: string | undefined;
}

export interface HostUse extends Span {
  readonly event: 'readback' | 'present' | 'destroy';
  readonly op: number;
}

export type FrameEvent = Draft | HostUse;

interface Node {
  readonly scope: Scope;
  readonly body: Body;
  readonly calls: readonly Call[];
}

const QUERY = { usage: 'query', mode: 'overwrite' } as const;

/** Bundles multiply draws, so a small file could otherwise fill the memory. */
const MAX_CALLS = 20_000_000;

/** With `blind`, the capture lacks some commands, and any of them may have used whatever is bound. */
export function scanFrames(table: ResourceTable, frames: readonly Frame[], blind: boolean): FrameEvent[][] {
  let calls = 0;
  const count = (more: number) => {
    if ((calls += more) > MAX_CALLS)
      throw new InputError(`The capture has more than ${MAX_CALLS} draws, which is the limit.`);
  };
  return frames.map((frame) => frameEvents(table, frame, blind, count));
}

function frameEvents(table: ResourceTable, frame: Frame, blind: boolean, count: (calls: number) => void): FrameEvent[] {
  const events: FrameEvent[] = [];
  for (const [index, op] of frame.ops.entries()) {
    const emit = (command: Draft['command'], place: Omit<PassOrigin, 'op'>, groups: string[], bufferLabel: string) => {
      const rejected = 'rejected' in op ? op.rejected : undefined;
      for (const { scope, body, calls } of nodesOf(table, command, op.op === 'submit' ? 'copy' : 'upload', blind)) {
        count(calls.length);
        const dispatch = body.kind === 'compute' ? calls[0] : undefined;
        events.push({
          event: 'pass',
          body,
          command,
          calls,
          origin: { op: index, ...place, ...(dispatch && { dispatch: dispatch.index }) },
          groups: [...groups.slice(0, MAX_GROUP_DEPTH), ...(dispatch?.state.debugGroups ?? [])],
          bufferLabel,
          incomplete: scope.incomplete,
          rejected,
        });
      }
    };

    switch (op.op) {
      case 'submit':
        for (const [buffer, { label, commands }] of op.buffers.entries()) {
          const groups: string[] = [];
          commands.forEach((command: EncoderCommand, at) => {
            if (command.op === 'pushDebugGroup') groups.push(command.label);
            else if (command.op === 'popDebugGroup') groups.pop();
            else if (command.op !== 'insertDebugMarker') emit(command, { buffer, command: at }, groups, label);
          });
        }
        break;
      case 'readback':
      case 'present':
      case 'destroy': {
        const stored =
          op.op === 'destroy' ? table.known(op.object) : table.of(op.op === 'present' ? op.texture : op.buffer);
        if (!stored) break;
        const [start, end] = op.op === 'readback' ? [op.offset, op.offset + op.size] : [0, stored.units];
        if (start >= Math.min(end, stored.units)) break;
        events.push({ event: op.op, op: index, resource: stored.id, start, end: Math.min(end, stored.units) });
        break;
      }
      case 'wait':
        break;
      default:
        emit(op, {}, [], '');
    }
  }
  return events;
}

function nodesOf(table: ResourceTable, command: Draft['command'], transfer: 'copy' | 'upload', blind: boolean): Node[] {
  if (command.op === 'renderPass') return [renderNode(table, command, blind)];
  if (command.op === 'computePass') return computeNodes(table, command, blind);
  const scope = new Scope(table);
  addTransfer(scope, command);
  return [{ scope, body: { kind: transfer, attachments: [], ...scope.finish() }, calls: [] }];
}

function addTimestamp(scope: Scope, pass: RenderPassCommand | ComputePassCommand, side: 'beginning' | 'end'): void {
  const index = pass.timestampWrites?.[`${side}OfPassWriteIndex`];
  if (index !== undefined) scope.addRange(pass.timestampWrites!.querySet, index, 1, QUERY);
}

/** The whole pass is one usage scope, with all that was ever set in it. */
function renderNode(table: ResourceTable, pass: RenderPassCommand, blind: boolean): Node {
  const scope = new Scope(table);
  const { attachments, pixels } = addAttachments(scope, pass);
  addTimestamp(scope, pass, 'beginning');
  addTimestamp(scope, pass, 'end');
  const mode = blind ? 'read' : null;
  const calls = walkCalls(table.capture, pass, (command) => {
    if (command.op === 'setBindGroup') scope.addGroup(command, blind);
    else if ((command.op === 'setVertexBuffer' || command.op === 'setIndexBuffer') && command.buffer !== null) {
      const usage = command.op === 'setIndexBuffer' ? 'index' : 'vertex';
      scope.addRange(command.buffer, command.offset, command.size, { usage, mode });
    } else if (command.op === 'beginOcclusionQuery') {
      scope.addRange(pass.occlusionQuerySet ?? -1, command.index, 1, { ...QUERY, fragmentOnly: true });
    } else if (command.op === 'executeBundles') {
      scope.incomplete ||= command.bundles.some((id) => findObject(table.capture, id)?.type !== 'bundle');
    }
  });
  for (const call of calls) scope.addCall(call);

  const unmergeable =
    (pass.timestampWrites && 'it writes its own timestamps') ||
    (pass.occlusionQuerySet !== undefined && 'it has its own occlusion queries') ||
    (pass.maxDrawCount !== undefined && 'it sets its own maxDrawCount');
  const work = renderWork(calls, pixels);
  const body: Body = { kind: 'render', attachments, work, ...scope.finish(), ...(unmergeable && { unmergeable }) };
  return { scope, body, calls };
}

/** Each dispatch is a scope. A pass with none is still a node if it writes timestamps. */
function computeNodes(table: ResourceTable, pass: ComputePassCommand, blind: boolean): Node[] {
  const calls = walkCalls(table.capture, pass);
  const dispatches = calls.length === 0 && pass.timestampWrites ? [undefined] : calls;
  return dispatches.map((call, index) => {
    const scope = new Scope(table);
    if (index === 0) addTimestamp(scope, pass, 'beginning');
    if (index === dispatches.length - 1) addTimestamp(scope, pass, 'end');
    for (const set of call?.groups ?? []) if (set) scope.addGroup(set, blind);
    if (call) scope.addCall(call);
    const uses = scope.finish();
    const work = call && dispatchWork(table.capture, call, uses.accesses, table.list);
    return {
      scope,
      body: { kind: 'compute', attachments: [], ...uses, ...(work && { work }) },
      calls: call ? [call] : [],
    };
  });
}
