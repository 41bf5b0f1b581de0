import type { Capture } from '../../capture/capture.ts';
import { EXCLUSIVE_USAGES } from '../../compiler/merge-vetoes.ts';
import { bindingsOf } from '../../graph/bindings.ts';
import { type Call, callsOf } from '../../graph/calls.ts';
import { viewRanges } from '../../graph/footprints.ts';
import type { Binding, Pass, Usage } from '../../graph/graph.ts';
import { overlap } from '../../graph/spans.ts';
import { groupBy } from '../../groups.ts';
import { quoted } from '../../text.ts';
import type { Evidence } from '../evidence/evidence.ts';
import { browserMessageOf } from '../evidence/faults.ts';
import type { Rule } from '../rule.ts';
import { nameOf, whereIssued } from '../wording.ts';

type Conflict = readonly [writing: Binding, other: Binding];

const ROLES: { readonly [U in Usage]?: string } = {
  'color-attachment': 'a colour attachment',
  'depth-attachment': 'a writable depth-stencil attachment',
  'depth-read': 'a read-only depth-stencil attachment',
  resolve: 'a resolve target',
  storage: 'writable storage',
  'storage-read': 'read-only storage',
  sampled: 'a sampled texture',
  uniform: 'a uniform buffer',
  vertex: 'a vertex buffer',
  index: 'an index buffer',
  indirect: 'an indirect buffer',
};

/** In one usage scope, a subresource that may be written has no other usage. A buffer is one subresource. */
function scopeConflict({ seen }: Evidence, bindings: readonly Binding[]): Conflict | undefined {
  for (const [resource, same] of groupBy(bindings, (each) => each.resource)) {
    const isBuffer = !seen.graph.resources[resource]!.texture;
    for (const writing of same.filter(({ usage }) => EXCLUSIVE_USAGES.has(usage))) {
      const other = same.find((each) => each.usage !== writing.usage && (isBuffer || overlap(each, writing)));
      if (other) return [writing, other];
    }
  }
  return undefined;
}

/** The entries of the groups that the call's shaders use. A group left over from an earlier pipeline does no harm. */
function callBindings({ seen, resourcesOf }: Evidence, capture: Capture, call: Call): Binding[] {
  const entries = bindingsOf(capture, call);
  const used = new Set(entries.filter(({ variable }) => variable).map(({ group }) => group));
  return entries.flatMap(({ group, object, usage, offset, size }) => {
    const [resource] = object ? resourcesOf(object.type === 'view' ? object.texture : object.id) : [];
    if (!used.has(group) || !usage || resource === undefined) return [];
    const ranges =
      object?.type === 'view'
        ? viewRanges(seen.graph.resources[resource]!.texture!, object)
        : [[offset, offset + size] as const];
    return ranges.map(([start, end]) => ({ resource, start, end, usage }));
  });
}

function conflictIn(evidence: Evidence, capture: Capture, pass: Pass): Conflict | undefined {
  const { accesses, boundOnly } = evidence.seen.graph.passes[pass.id]!;
  const inScope = pass.kind === 'render' ? scopeConflict(evidence, [...accesses, ...boundOnly]) : undefined;
  if (inScope) return inScope;
  for (const call of callsOf(capture, pass)) {
    const bindings = callBindings(evidence, capture, call);
    const writable = bindings.filter(({ usage }) => usage === 'storage');
    const twice = writable.find((each) => writable.some((other) => other !== each && overlap(other, each)));
    const conflict = twice ? ([twice, twice] as const) : scopeConflict(evidence, [...bindings, ...accesses]);
    if (conflict) return conflict;
  }
  return undefined;
}

function adviceFor([writing, other]: Conflict, isTexture: boolean): string {
  if (writing === other) return 'Bind it once, or bind parts that do not overlap.';
  if (writing.usage === 'depth-attachment')
    return 'Set depthReadOnly or stencilReadOnly on the attachment, or read a copy.';
  return isTexture
    ? 'Read from one texture and write to another, or use views of different mips or layers.'
    : 'Use two buffers, or bind it as writable storage in both places. Separate ranges of one buffer are not enough.';
}

export const usageConflict: Rule = {
  name: 'usage-conflict',
  title: 'Usage conflict',
  severity: 'error',
  *find(evidence) {
    const { capture, graph, seen } = evidence;
    if (!capture) return;
    for (const pass of graph.passes.filter(({ rejected }) => rejected)) {
      const conflict = conflictIn(evidence, capture, pass);
      if (!conflict) continue;
      const [writing, other] = conflict;
      const name = nameOf(seen.graph, writing.resource);
      const fault =
        writing === other
          ? `binds overlapping parts of ${name} twice as writable storage`
          : `uses ${name} both as ${ROLES[writing.usage]} and as ${ROLES[other.usage] ?? other.usage}`;
      yield {
        subject: `${name} in ${quoted(pass)}`,
        at: whereIssued(pass),
        passes: [pass.id],
        resources: [writing.resource],
        message: `${quoted(pass)} ${fault}. WebGPU forbids that, and the browser drops the whole submit.`,
        advice: adviceFor(conflict, Boolean(seen.graph.resources[writing.resource]!.texture)),
        browserMessage: browserMessageOf(capture, graph, pass),
        frames: graph.frames,
      };
    }
  },
};
