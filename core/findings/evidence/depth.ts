/** What the draws of a pass do with its depth and stencil. */

import type { DepthStencilState, RenderPipelineObject } from '../../capture/objects.ts';
import { callsOf } from '../../graph/calls.ts';
import type { Attachment, Pass } from '../../graph/graph.ts';
import type { Evidence } from './evidence.ts';
import { reads } from './flow.ts';

/** Those that draw. The pass may be one of the watch. */
export function pipelinesOf({ seen }: Evidence, pass: Pass): RenderPipelineObject[] {
  const pipelines = new Set(seen.capture ? callsOf(seen.capture, pass).map(({ pipeline }) => pipeline) : []);
  return [...pipelines].filter((pipeline) => pipeline?.type === 'renderPipeline');
}

export function tests(state: DepthStencilState | undefined, aspect: 'depth' | 'stencil'): boolean {
  if (!state) return false;
  const compares =
    aspect === 'depth' ? [state.depthCompare ?? 'always'] : [state.stencilFront.compare, state.stencilBack.compare];
  return compares.some((compare) => compare !== 'always');
}

/** Whether a depth or stencil aspect could hold anything at the start of the pass, and no result would change. */
export function ignoresLoaded(evidence: Evidence, pass: Pass, attachment: Attachment): boolean {
  const { slot, store } = attachment;
  if (typeof slot === 'number' || !evidence.capture) return false;
  if (pass.accesses.some(({ resource, usage }) => resource === attachment.resource && usage === 'sampled'))
    return false;
  if (pipelinesOf(evidence, pass).some(({ depthStencil }) => tests(depthStencil, slot))) return false;
  return store === 'discard' || !reads(evidence.seen.fateOf(attachment, pass.id));
}
