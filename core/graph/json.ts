/** A graph as JSON: written by hand, or exported and read back. */

import { printable } from '../text.ts';
import type { Attachment, Graph, Resource, Span } from './graph.ts';
import { readGraph } from './json/read.ts';
import { GRAPH_FORMAT, GRAPH_VERSION, validateGraph } from './json/schema.ts';
import { parseJson } from './json/text.ts';
import { numbering } from './names.ts';

export { MAX_GRAPH_BYTES } from './json/text.ts';

/** Throws an `InputError` that names the place of the first fault. */
export function graphFromJson(source: Uint8Array | string): Graph {
  return readGraph(validateGraph(parseJson(source)));
}

/** One line for each resource, pass, root and edge, so that two exports compare well as text. */
export function graphToJson(graph: Graph): string {
  const unique = numbering();
  const names = graph.resources.map(({ label }) => unique(label));
  const named = <T extends Span>({ resource, start, end, ...rest }: T) => ({
    resource: names[resource],
    ...(end - start < graph.resources[resource]!.units && { start, end }),
    ...rest,
  });
  const attachment = ({ resolve, ...rest }: Attachment) => ({
    ...named(rest),
    start: rest.start,
    end: rest.end,
    ...(!rest.load && { readOnly: true }),
    ...(resolve && { resolve: named(resolve) }),
  });
  const unlessEmpty = <T>(list: readonly T[]) => (list.length > 0 ? list : undefined);

  const lists = {
    resources: graph.resources.map((resource) => resourceToJson(resource, names[resource.id]!)),
    passes: graph.passes.map(({ id: _id, label, kind, frame, groups, attachments, accesses, boundOnly, ...rest }) => ({
      label,
      kind,
      frame,
      groups: unlessEmpty(groups),
      attachments: unlessEmpty(attachments.map(attachment)),
      accesses: unlessEmpty(accesses.map(named)),
      boundOnly: unlessEmpty(boundOnly.map(named)),
      ...rest,
    })),
    roots: graph.roots.map(named),
    edges: graph.edges.map((edge) => ({ ...edge, resource: names[edge.resource] })),
  };
  const head = {
    format: GRAPH_FORMAT,
    version: GRAPH_VERSION,
    frames: graph.frames,
    watchedFrames: graph.watchedFrames,
  };
  const members = [
    ...Object.entries(head).map(([key, value]) => `  "${key}": ${JSON.stringify(value)}`),
    // JSON leaves direction overrides and C1 controls bare. Their escapes read back as the same text.
    ...Object.entries(lists).map(
      ([key, items]) =>
        `  "${key}": [${items.map((item) => `\n    ${printable(JSON.stringify(item))}`).join(',')}\n  ]`,
    ),
  ];
  return `{\n${members.join(',\n')}\n}\n`;
}

function resourceToJson({ id: _id, kind, label, bytes, units, texture, ...rest }: Resource, name: string) {
  return {
    name,
    ...(label !== name && { label }),
    ...texture,
    ...(kind === 'querySet' ? { queries: units } : { bytes }),
    ...rest,
  };
}
