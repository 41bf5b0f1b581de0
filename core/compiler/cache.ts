/** Remembers plans, so that a frame whose topology has not changed is not compiled again. */

import type { Access, Attachment, Binding, Graph, Pass, Resource, Root } from '../graph/graph.ts';
import { sameSpan } from '../graph/spans.ts';
import { compile } from './compile.ts';
import { type CompileOptions, resolveOptions } from './options.ts';
import type { Plan } from './plan.ts';

export interface PlanCache {
  /** Gives the very same plan again for an equal graph and equal options. */
  compile(graph: Graph, options?: Partial<CompileOptions>): Plan;
}

/** Graphs are compared, not hashed: that is as fast, and no collision can hand out a wrong plan. */
export function createPlanCache(capacity = 32): PlanCache {
  const entries: { graph: Graph; plan: Plan }[] = [];
  return {
    compile(graph, given) {
      const options = resolveOptions(given);
      const at = entries.findLastIndex(
        (each) => sameData(each.plan.options, options) && sameTopology(each.graph, graph),
      );
      const entry = at >= 0 ? entries.splice(at, 1)[0]! : { graph, plan: compile(graph, structuredClone(options)) };
      if (entries.push(entry) > capacity) entries.shift();
      return entry.plan;
    },
  };
}

/**
 * Compares all that a plan depends on, which takes in the labels that its reasons quote. Contents, call sites and
 * object ids are left out, and so are the edges, which follow from the rest.
 */
function sameTopology(a: Graph, b: Graph): boolean {
  return (
    a === b ||
    (a.frames === b.frames &&
      a.watchedFrames === b.watchedFrames &&
      sameList(a.passes, b.passes, samePass) &&
      sameList(a.resources, b.resources, sameResource) &&
      sameList(a.roots, b.roots, sameRoot))
  );
}

function sameList<T>(a: readonly T[], b: readonly T[], same: (a: T, b: T) => boolean): boolean {
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at++) if (!same(a[at]!, b[at]!)) return false;
  return true;
}

function sameData(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return false;
  const [left, right] = [a as Record<string, unknown>, b as Record<string, unknown>];
  for (const key in left) if (!sameData(left[key], right[key])) return false;
  for (const key in right) if (!(key in left) && right[key] !== undefined) return false;
  return true;
}

function sameBinding(a: Binding, b: Binding): boolean {
  return a.usage === b.usage && sameSpan(a, b);
}

function sameAccess(a: Access, b: Access): boolean {
  return a.mode === b.mode && a.fragmentOnly === b.fragmentOnly && sameBinding(a, b);
}

function sameAttachment(a: Attachment, b: Attachment): boolean {
  const sameView = a.slot === b.slot && a.depthSlice === b.depthSlice && a.format === b.format && sameSpan(a, b);
  return sameView && a.load === b.load && a.store === b.store && sameSpan(a.resolve, b.resolve);
}

function samePass(a: Pass, b: Pass): boolean {
  return (
    a.kind === b.kind &&
    a.frame === b.frame &&
    a.label === b.label &&
    a.ms === b.ms &&
    a.keep === b.keep &&
    a.rejected === b.rejected &&
    a.unmergeable === b.unmergeable &&
    a.work?.draws === b.work?.draws &&
    a.work?.vertices === b.work?.vertices &&
    a.work?.invocations === b.work?.invocations &&
    a.work?.pixels === b.work?.pixels &&
    sameData(a.flags, b.flags) &&
    sameList(a.accesses, b.accesses, sameAccess) &&
    sameList(a.boundOnly, b.boundOnly, sameBinding) &&
    sameList(a.attachments, b.attachments, sameAttachment)
  );
}

function sameResource(a: Resource, b: Resource): boolean {
  return (
    a.kind === b.kind &&
    a.label === b.label &&
    a.bytes === b.bytes &&
    a.units === b.units &&
    a.usage === b.usage &&
    a.transient === b.transient &&
    a.canvas === b.canvas &&
    a.device === b.device &&
    a.textureBindingViewDimension === b.textureBindingViewDimension &&
    sameData(a.flags, b.flags) &&
    sameShape(a.texture, b.texture)
  );
}

function sameShape(a: Resource['texture'], b: Resource['texture']): boolean {
  if (!a || !b) return a === b;
  const sameTexels =
    a.format === b.format && a.sampleCount === b.sampleCount && sameList(a.viewFormats, b.viewFormats, Object.is);
  return (
    sameTexels &&
    a.dimension === b.dimension &&
    a.mipLevelCount === b.mipLevelCount &&
    sameList(a.size, b.size, Object.is)
  );
}

function sameRoot(a: Root, b: Root): boolean {
  return a.kind === b.kind && a.frame === b.frame && a.position === b.position && a.op === b.op && sameSpan(a, b);
}
