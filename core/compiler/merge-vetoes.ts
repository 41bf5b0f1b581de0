/** What keeps two render passes from being one, by WebGPU's rules. A veto is worded to follow "stays apart from X:". */

import type { Attachment, Binding, Edge, Graph, Pass, Root, Usage } from '../graph/graph.ts';
import { overlap, sameSpan } from '../graph/spans.ts';
import { quoted } from '../text.ts';
import { lastOf, type Step } from './schedule.ts';

/** In one usage scope, a subresource with one of these usages may have no other. */
export const EXCLUSIVE_USAGES: ReadonlySet<Usage> = new Set([
  'storage',
  'color-attachment',
  'depth-attachment',
  'resolve',
]);

/** The usages that one pass may combine on a subresource are those of one class. */
function scopeClass(usage: Usage): Usage | 'read-only' {
  return EXCLUSIVE_USAGES.has(usage) ? usage : 'read-only';
}

function counterpart(pass: Pass, { slot }: Attachment): Attachment | undefined {
  return pass.attachments.find((attachment) => attachment.slot === slot);
}

export function haveSameTargets(a: Pass, b: Pass): boolean {
  return (
    a.attachments.length === b.attachments.length &&
    a.attachments.every((mine) => {
      const theirs = counterpart(b, mine);
      return sameSpan(mine, theirs) && mine.depthSlice === theirs!.depthSlice && mine.format === theirs!.format;
    })
  );
}

export interface Seam {
  readonly run: Step;
  readonly next: Pass;
  /** The edges from the run to the next pass. */
  readonly edges: readonly Edge[];
  /** The roots that stand between them in recorded order. */
  readonly roots: readonly Root[];
}

export function findVeto(graph: Graph, seam: Seam): string | undefined {
  const [last, { next }] = [lastOf(seam.run), seam];
  const own = last.unmergeable ? last : next.unmergeable ? next : undefined;
  if (own) return `${quoted(own)} needs a render pass of its own (${own.unmergeable})`;
  if (last.flags?.queue !== next.flags?.queue || last.flags?.priority !== next.flags?.priority) {
    return 'their queue or priority flags differ';
  }
  return attachmentVeto(graph, seam) ?? hazardVeto(graph, seam) ?? scopeVeto(graph, seam);
}

function attachmentVeto(graph: Graph, { run, next, roots }: Seam): string | undefined {
  for (const before of lastOf(run).attachments) {
    const after = counterpart(next, before)!;
    const name = quoted(graph.resources[before.resource]!);
    if (!before.load !== !after.load) return `${name} is read-only in just one of them`;
    if (before.store === 'discard') return `${name} is discarded between them`;
    if (after.load === 'clear') return `it clears ${name}`;
    if (before.resolve && !sameSpan(before.resolve, after.resolve)) return `${name} is resolved between them`;
    if (roots.some((root) => overlap(root, before) || (before.resolve && overlap(root, before.resolve)))) {
      return `${name} is needed outside the frame as it stands between them`;
    }
  }
  return undefined;
}

/** Within a render pass, only writes to attachments are ordered. */
function hazardVeto(graph: Graph, { run, next, edges }: Seam): string | undefined {
  const attached = (resource: number) =>
    next.attachments.some(
      (attachment) => attachment.resource === resource || attachment.resolve?.resource === resource,
    );
  const stored = (resource: number) =>
    [...run, next].some((pass) => pass.accesses.some((each) => each.resource === resource && each.usage === 'storage'));
  const edge = edges.find(({ resource }) => !attached(resource) || stored(resource));
  return edge && `they have a ${edge.hazard} hazard on ${quoted(graph.resources[edge.resource]!)}`;
}

/** A render pass is one usage scope. What is bound counts though no draw touches it, and a buffer counts as a whole. */
function scopeVeto(graph: Graph, { run, next }: Seam): string | undefined {
  const bindingsOf = (pass: Pass): Binding[] => [...pass.accesses, ...pass.boundOnly];
  const [earlier, later] = [run.flatMap(bindingsOf), bindingsOf(next)];
  if ([...earlier, ...later].some(({ usage }) => usage === 'query')) return 'a render pass has only one set of queries';

  for (const [ones, others] of [
    [earlier, later],
    [later, earlier],
  ] as const) {
    for (const one of ones) {
      const wanted = scopeClass(one.usage);
      if (wanted === 'read-only') continue;
      const resource = graph.resources[one.resource]!;
      const clash = others.find(
        (other) =>
          other.resource === one.resource &&
          scopeClass(other.usage) !== wanted &&
          (resource.kind === 'buffer' || overlap(one, other)),
      );
      if (clash) return `one render pass cannot use ${quoted(resource)} as both ${one.usage} and ${clash.usage}`;
    }
  }
  return undefined;
}
