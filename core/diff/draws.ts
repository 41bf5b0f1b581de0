/** Compares the draws or the dispatch of two matched passes. */

import { groupBindings, type GroupBinding } from '../graph/bindings.ts';
import type { Call } from '../graph/calls.ts';
import { bufferInputs, viewRanges } from '../graph/footprints.ts';
import type { Span } from '../graph/graph.ts';
import { stagesOf } from '../graph/pipelines.ts';
import { RangeSet } from '../graph/ranges.ts';
import { Alignment } from './align.ts';
import { differingFields, type Catalogue } from './descriptors.ts';
import { quote, type Both } from './difference.ts';
import type { PairBuilder } from './pair.ts';
import type { Side } from './side.ts';
import type { Typed } from './values.ts';

/** An indirect call's arguments are compared as an input, wherever they lie. */
const NOT_ARGUMENTS = ['seq', 'buffer', 'offset'];
const NOT_STATE = ['op', 'debugGroups', 'occlusionQuery'];

function sizeOf({ command }: Call): number {
  return command.op === 'draw' ? command.vertexCount : command.op === 'drawIndexed' ? command.indexCount : 0;
}

export function compareCalls(builder: PairBuilder, catalogue: Catalogue, calls: Both<readonly Call[]>): void {
  const describe = (side: 'a' | 'b') =>
    calls[side].map((call) => ({
      shaders: catalogue.shadersOf(catalogue.sides[side], call.pipeline),
      size: sizeOf(call),
    }));
  const alignment = new Alignment(describe('a'), describe('b')).ends(
    (a, b) => a.shaders === b.shaders && a.size === b.size,
  );
  if (alignment.inA.includes(-1)) {
    // A changed material keeps its geometry, and changed geometry keeps its material.
    alignment
      .inTurn(({ shaders, size }) => `${shaders} ${size}`)
      .inTurn(({ size }) => size)
      .inTurn(({ shaders }) => shaders);
    if (calls.a.length === calls.b.length) alignment.inTurn(() => 0);
    if (alignment.moved().size > 0) builder.note('draws', ['its draws are in another order']);
  }
  // A pipeline that all draws share has the label of whichever came first.
  const mixed = calls.b.some(({ pipeline }) => pipeline !== calls.b[0]!.pipeline);
  const name = (call: Call, index: number) =>
    `draw ${index + 1}${mixed && call.pipeline?.label ? `, ${quote(call.pipeline.label)}` : ''}`;
  if (calls.a.length !== calls.b.length) {
    const [removed, added] = alignment.left();
    const example =
      added.length > 0
        ? `new: ${name(calls.b[added[0]!]!, added[0]!)}`
        : `gone: ${name(calls.a[removed[0]!]!, removed[0]!)}`;
    builder.note('draws', [
      `draws ${calls.a.length} → ${calls.b.length} (${example}${added.length + removed.length > 1 ? ', …' : ''})`,
    ]);
  }

  let previous: Both<Call> | undefined;
  for (let index = 0; index < calls.b.length; index++) {
    const [a, b] = [calls.a[alignment.inA[index]!], calls.b[index]!];
    if (!a) continue;
    builder.call = { pipeline: b.pipeline, name: calls.b.length > 1 ? () => name(b, index) : undefined };
    compareCall(builder, catalogue, { a, b }, previous);
    previous = { a, b };
  }
  builder.call = undefined;
}

/** State that neither side has set since the previous call has been compared already. */
function compareCall(
  builder: PairBuilder,
  catalogue: Catalogue,
  { a, b }: Both<Call>,
  previous: Both<Call> | undefined,
): void {
  const { sides } = catalogue;
  const isSet = (part: keyof Call) => !previous || a[part] !== previous.a[part] || b[part] !== previous.b[part];
  for (const change of catalogue.changes(a.pipeline, b.pipeline)) builder.change(change);
  builder.note('draws', differingFields(a.command, b.command, '', NOT_ARGUMENTS));
  if (isSet('state')) builder.note('state', differingFields(a.state, b.state, '', NOT_STATE));
  if (b.immediates.length > 0 && (isSet('immediates') || isSet('pipeline'))) {
    const bytes = { a: Uint8Array.from(a.immediates), b: Uint8Array.from(b.immediates) };
    builder.values({ a: immediatesOf(sides.a, a), b: immediatesOf(sides.b, b) }, bytes);
  }

  const [before, after] = [usedBindings(sides.a, a), usedBindings(sides.b, b)];
  const sameShaders = catalogue.shadersOf(sides.a, a.pipeline) === catalogue.shadersOf(sides.b, b.pipeline);
  for (const binding of after) {
    // An edit to a shader may renumber its bindings.
    const old =
      (!sameShaders && before.find(({ variable }) => variable && variable.name === binding.variable?.name)) ||
      before.find(({ group, binding: number }) => group === binding.group && number === binding.binding);
    if (!old || (!sameShaders && old.usage !== binding.usage)) continue;
    if (isSet('pipeline') || !isShared(old, a, previous?.a) || !isShared(binding, b, previous?.b)) {
      compareBinding(builder, catalogue, { a: old, b: binding });
    }
  }

  const inputs = bufferInputs(a);
  if (a.indexBuffer && b.indexBuffer)
    builder.note('state', differingFields(a.indexBuffer.format, b.indexBuffer.format, 'index format'));
  for (const input of bufferInputs(b)) {
    const old = inputs.find(({ usage, slot }) => usage === input.usage && slot === input.slot);
    const [from, to] = [old && sides.a.resourceOf(old.buffer), sides.b.resourceOf(input.buffer)];
    if (from === undefined || to === undefined || old!.start >= old!.end || input.start >= input.end) continue;
    builder.input({
      a: { resource: from, start: old!.start, end: old!.end },
      b: { resource: to, start: input.start, end: input.end },
    });
  }
}

function isShared({ group }: GroupBinding, call: Call, previous: Call | undefined): boolean {
  return call.groups[group] === previous?.groups[group];
}

function usedBindings({ capture }: Side, { groups, pipeline }: Call): GroupBinding[] {
  const used: GroupBinding[] = [];
  for (const set of groups) {
    if (!set) continue;
    for (const binding of groupBindings(capture, set, pipeline ?? 'unknown'))
      if (binding.variable || binding.mode) used.push(binding);
  }
  return used;
}

function immediatesOf({ capture }: Side, { pipeline }: Call): Typed {
  const entries = pipeline ? stagesOf(capture, pipeline).map(({ entry }) => entry) : [];
  return (
    entries.map((entry) => ('failure' in entry ? null : entry.immediates)).find(Boolean) ?? {
      name: 'immediates',
      type: null,
    }
  );
}

function spansOf(side: Side, { object, offset, accessedSize }: GroupBinding): Span[] {
  const resource = object && side.resourceOf(object.type === 'view' ? object.texture : object.id);
  if (resource === undefined) return [];
  const { texture, units } = side.graph.resources[resource]!;
  if (!texture) {
    const end = Math.min(units, offset + accessedSize);
    return offset < end ? [{ resource, start: offset, end }] : [];
  }
  if (object?.type !== 'view' || units === 1) return [{ resource, start: 0, end: units }];
  const set = new RangeSet();
  for (const range of viewRanges(texture, object)) set.add(...range);
  return set.ranges.map(([start, end]) => ({ resource, start, end }));
}

function compareBinding(builder: PairBuilder, catalogue: Catalogue, { a, b }: Both<GroupBinding>): void {
  const typed = ({ variable, group, binding }: GroupBinding): Typed =>
    variable ?? { name: `group ${group} binding ${binding}`, type: null };
  const variables = { a: typed(a), b: typed(b) };
  if (b.object?.type !== 'buffer' || a.object?.type !== 'buffer') {
    for (const { kind, text } of catalogue.changes(a.object, b.object))
      builder.note(kind, [`${quote(variables.b.name)}: ${text}`]);
  } else if (a.size !== b.size && variables.b.type?.size === Infinity) {
    builder.note('value', [`${quote(variables.b.name)} is bound with ${a.size} → ${b.size} bytes`]);
  }
  if (!a.mode || !b.mode) return;
  const before = spansOf(catalogue.sides.a, a);
  for (const [index, span] of spansOf(catalogue.sides.b, b).slice(0, before.length).entries()) {
    const spans = { a: before[index]!, b: span };
    builder.input(spans, variables, a.mode === 'write' || b.mode === 'write');
    if (b.mode !== 'read') builder.output(spans, variables.b);
  }
}
