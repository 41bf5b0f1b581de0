/** A model of the bytes that passes move: each load, store, resolve, copy and sampled or written span, once. */

import { spanBytes } from '../compiler/costs.ts';
import type { Attachment, Graph, Pass, Span } from '../graph/graph.ts';

export function bytesOf(graph: Graph, span: Span | Attachment): number {
  const resource = graph.resources[span.resource]!;
  const slices = 'depthSlice' in span && span.depthSlice !== undefined ? (resource.texture?.size[2] ?? 1) : 1;
  return spanBytes(resource, span) / slices;
}

export function loadAndStoreBytes(graph: Graph, attachment: Attachment): number {
  return bytesOf(graph, attachment) * (Number(attachment.load !== 'clear') + Number(attachment.store === 'store'));
}

const THROUGH_ATTACHMENT = new Set(['color-attachment', 'depth-attachment', 'depth-read']);

export function trafficOf(graph: Graph, pass: Pass): number {
  let bytes = 0;
  for (const attachment of pass.attachments) bytes += loadAndStoreBytes(graph, attachment);
  for (const access of pass.accesses) if (!THROUGH_ATTACHMENT.has(access.usage)) bytes += bytesOf(graph, access);
  return bytes;
}

export function trafficPerFrame(graph: Graph): number {
  return graph.passes.reduce((bytes, pass) => bytes + trafficOf(graph, pass), 0) / Math.max(1, graph.frames);
}
