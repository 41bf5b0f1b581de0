/** The window and the watch as one graph, with every submit taken as the page meant it: as if none were rejected. */

import type { Capture, Frame } from '../../capture/capture.ts';
import type { SiteId } from '../../capture/objects.ts';
import type { Graph, Pass, Resource, Root, Span } from '../../graph/graph.ts';
import { reconstruct } from '../../graph/reconstruct.ts';
import { groupBy } from '../../groups.ts';
import { firstSites } from './sites.ts';

export interface Seen {
  readonly capture: Capture | null;
  /** Passes and resources of the window keep their ids. Its roots are only those that the page surely looks at. */
  readonly graph: Graph;
  /** The same pass in each frame that has it, itself included. */
  twinsOf(pass: Pass): readonly Pass[];
  /** Equal for the sites of one call in different frames. */
  callAt(site: SiteId | undefined): SiteId | undefined;
}

function accepted(frame: Frame): Frame {
  return { ...frame, ops: frame.ops.map((op) => ('rejected' in op ? { ...op, rejected: undefined } : op)) };
}

/** Renumbers the resources of `whole`, so that those of `window` keep their ids. */
function alignResources(whole: Graph, window: Graph): Graph {
  const resources: Resource[] = [...window.resources];
  const known = new Map(resources.map(({ object, id }) => [object, id]));
  const ids = whole.resources.map(
    (resource) => known.get(resource.object) ?? resources.push({ ...resource, id: resources.length }) - 1,
  );
  if (ids.every((id, index) => id === index)) return { ...whole, resources };
  const moved = <T extends Pick<Span, 'resource'>>(item: T): T => ({ ...item, resource: ids[item.resource]! });
  const passes = whole.passes.map((pass) => ({
    ...pass,
    accesses: pass.accesses.map(moved),
    boundOnly: pass.boundOnly.map(moved),
    attachments: pass.attachments.map((each) => ({ ...moved(each), resolve: each.resolve && moved(each.resolve) })),
  }));
  return { ...whole, passes, resources, roots: whole.roots.map(moved), edges: whole.edges.map(moved) };
}

function wholeGraph(whole: Capture, original: Capture, window: Graph): Graph {
  const graph = alignResources(reconstruct(whole), window);
  const frames = [...original.frames, ...original.watch];
  // What a rejected pass would have shown is not known, so all that it needs counts as needed.
  const passes = graph.passes.map((pass) => {
    const op = frames[pass.frame]!.ops[pass.origin!.op]!;
    const label = window.passes[pass.id]?.label ?? pass.label;
    return { ...pass, label, keep: ('rejected' in op && op.rejected) || pass.keep };
  });
  return { ...graph, passes };
}

/** Some engines number their labels by frame, and a generated label follows the targets of a ping-pong. */
function twinsIn({ passes }: Graph, callAt: Seen['callAt']): (readonly Pass[])[] {
  const counts = new Map<string, number>();
  const groups = groupBy(passes, ({ frame, kind, site, label, generatedLabel }) => {
    const key = `${kind} ${callAt(site)} ${generatedLabel ? '' : label.replace(/\d+/g, '')}`;
    const ordinal = counts.get(`${frame} ${key}`) ?? 0;
    counts.set(`${frame} ${key}`, ordinal + 1);
    return `${ordinal} ${key}`;
  });
  const twins: Pass[][] = [];
  for (const group of groups.values()) for (const { id } of group) twins[id] = group;
  return twins;
}

export function seenOf(capture: Capture | null, window: Graph): Seen {
  const whole = capture && { ...capture, frames: [...capture.frames, ...capture.watch].map(accepted), watch: [] };
  const graph = whole ? wholeGraph(whole, capture, window) : window;
  const isSure = ({ kind }: Root) => !whole || kind === 'canvas' || kind === 'readback';
  const sites = whole && firstSites(whole);
  const callAt = (site: SiteId | undefined) => sites?.get(site ?? -1) ?? site;
  const twins = twinsIn(graph, callAt);
  return {
    capture: whole,
    graph: { ...graph, roots: graph.roots.filter(isSure) },
    twinsOf: ({ id }) => twins[id]!,
    callAt,
  };
}
