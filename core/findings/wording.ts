/** Phrases that the rules share. */

import type { Attachment, Graph, Pass, ResourceId } from '../graph/graph.ts';
import { listed, quoted } from '../text.ts';
import type { Sighting } from './rule.ts';

export { quoted };

export function nameOf(graph: Graph, resource: ResourceId): string {
  return quoted(graph.resources[resource]!);
}

/** Names the aspect only where the texture has two. */
export function attachmentName(graph: Graph, { resource, slot }: Attachment): string {
  const hasBoth = graph.resources[resource]!.texture?.format.endsWith('-stencil8');
  return hasBoth ? `the ${slot} of ${nameOf(graph, resource)}` : nameOf(graph, resource);
}

/** The attachments of one pass in one texture: a colour, or one or both aspects of a depth-stencil. */
export function describeAspects(graph: Graph, aspects: readonly Attachment[], op: 'load' | 'store') {
  const name = aspects.length > 1 ? nameOf(graph, aspects[0]!.resource) : attachmentName(graph, aspects[0]!);
  return { name, ops: listed([...new Set(aspects.map((each) => opName(each, op)))]) };
}

/** The member of the render pass descriptor, such as `depthStoreOp`. */
export function opName({ slot }: Attachment, op: 'load' | 'store'): string {
  return typeof slot === 'number' ? `${op}Op` : `${slot}${op === 'load' ? 'Load' : 'Store'}Op`;
}

export function whereIssued(pass: Pass): Sighting['at'] {
  return { site: pass.site, what: `${quoted(pass)} is ${pass.kind === 'upload' ? 'queued' : 'encoded'}` };
}
