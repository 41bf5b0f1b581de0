import type { Plan } from '../compiler/plan.ts';
import type { Graph, Hazard, Pass, PassKind } from '../graph/graph.ts';
import { append } from '../groups.ts';
import { printable } from '../text.ts';

const LOOK: { readonly [K in PassKind]: string } = {
  render: 'shape=box, fillcolor="#dbe9fb"',
  compute: 'shape=hexagon, fillcolor="#fde8cc"',
  copy: 'shape=parallelogram, fillcolor="#dcf2dc"',
  upload: 'shape=invhouse, fillcolor="#eeeeee"',
};

const LINE: { readonly [H in Hazard]: string } = { RAW: 'solid', WAR: 'dotted', WAW: 'dashed' };

/** Graphviz refuses a string of more than 16,384 bytes, and a long one is unreadable anyway. */
const LONGEST_LINE = 200;
const MOST_LINES = 8;

/** The graph for Graphviz: a cluster a frame, culled passes greyed, an edge for each pair and hazard. */
export function toDot(graph: Graph, plan: Plan): string {
  const frames = Array.from({ length: graph.frames }, (): string[] => []);
  for (const pass of graph.passes) frames[pass.frame]?.push(`    ${node(pass, plan)}`);

  const edges = new Map<string, string[]>();
  for (const { from, to, hazard, resource } of graph.edges) {
    const head = `p${from} -> p${to} [style=${LINE[hazard]}`;
    append(edges, head, `${graph.resources[resource]!.label}${hazard === 'RAW' ? '' : ` (${hazard})`}`);
  }

  return [
    'digraph passgraph {',
    '  rankdir=LR; fontname="Helvetica";',
    '  node [style=filled, fontname="Helvetica"];',
    '  edge [fontname="Helvetica", fontsize=10];',
    ...frames.flatMap((nodes, frame) => [
      `  subgraph cluster_${frame} {`,
      `    label="Frame ${frame}";`,
      ...nodes,
      '  }',
    ]),
    ...[...edges].map(([head, labels]) => `  ${head}, label=${dotString(labels)}];`),
    ...plan.fences.map(({ signal, wait }) => `  p${signal} -> p${wait} [color="#c5221f", penwidth=2, label="fence"];`),
    '}',
    '',
  ].join('\n');
}

function node(pass: Pass, plan: Plan): string {
  const queue = plan.queues[plan.queueOf[pass.id] ?? -1];
  const culled = queue ? '' : ', style=dashed, color=gray50, fontcolor=gray50';
  return `p${pass.id} [label=${dotString([pass.label, queue?.name ?? 'culled'])}, ${LOOK[pass.kind]}${culled}];`;
}

/** Within quotes Graphviz gives a meaning to backslashes and to HTML entities. */
function dotString(lines: readonly string[]): string {
  const more = lines.length > MOST_LINES ? [`and ${lines.length - MOST_LINES} more`] : [];
  const escaped = [...lines.slice(0, MOST_LINES), ...more].map((line) => {
    const characters = Array.from(printable(line));
    const short =
      characters.length > LONGEST_LINE ? `${characters.slice(0, LONGEST_LINE).join('')}…` : characters.join('');
    return short.replace(/["\\]/g, '\\$&').replaceAll('&', '&amp;');
  });
  return `"${escaped.join('\\n')}"`;
}
