/** Which queue a pass may run on, and the flags that put it there. */

import type { Graph, Pass, PassFlags, PassId } from '../graph/graph.ts';
import { quoted } from '../text.ts';
import type { Plan, Queue, QueueId } from './plan.ts';

/** Worded to follow the pass's name or "stays on graphics:". Null where the queue can run it. */
export function whyUnfit(graph: Graph, pass: Pass, { kind }: Queue): string | null {
  if (kind === 'graphics') return null;
  if (pass.kind === 'render') return `a ${kind} queue cannot rasterize`;
  if (pass.kind === 'compute') return kind === 'compute' ? null : 'a copy queue cannot run shaders';
  if (kind === 'compute') return 'transfers run on the graphics queue or the copy queue';
  for (const { resource } of pass.accesses) {
    const touched = graph.resources[resource]!;
    if (touched.kind === 'querySet') return 'a copy queue cannot resolve queries';
    const { texture } = touched;
    if (texture && (texture.sampleCount > 1 || /^(depth|stencil)/.test(texture.format))) {
      return `a copy queue cannot copy ${quoted(touched)}, which is multisampled or holds depth or stencil`;
    }
  }
  return null;
}

/** Why a pass cannot be moved to a queue, in a sentence, or null where it can. */
export function whyNotMove(graph: Graph, plan: Plan, id: PassId, queue: QueueId): string | null {
  const [pass, wanted] = [graph.passes[id]!, plan.queues[queue]];
  const refusal = (why: string) => `${quoted(pass)} cannot move: ${why}.`;
  if (plan.queueOf[id] === null) return refusal('it is culled');
  if (plan.queues.length === 1) return refusal(`the ${plan.options.target} target has one queue`);
  if (!wanted) return refusal('there is no queue there');
  if (queue !== 0 && plan.options.async === 'off') return refusal('async is off, so all work runs on graphics');
  const unfit = whyUnfit(graph, pass, wanted);
  return unfit && refusal(unfit);
}

export function flagsForQueue(queue: QueueId): PassFlags {
  return { queue: queue === 0 ? 'graphics' : 'async' };
}
