/** The boxes and lines that stand for a graph, before they have positions. */

import type { Edge, Graph, PassId } from '../../core/graph/graph.ts';
import { plural } from '../../core/text.ts';
import { outlineOf, type Fold, type Outline } from './folds.ts';

export interface DiagramSettings {
  readonly frame: number | 'all';
  /** `auto` folds mip chains, and the rest only where there are many passes. */
  readonly folding: 'auto' | 'all' | 'none';
  /** The folds that the user has opened (false) or closed (true) one by one. */
  readonly folded: ReadonlyMap<string, boolean>;
  readonly showUploads: boolean;
  /** `flow` leaves out ordering hazards that other lines imply, and `fewest` leaves out every implied line. */
  readonly lines: 'all' | 'flow' | 'fewest';
}

export interface Box {
  readonly label: string;
  readonly passes: readonly PassId[];
  /** The uploads that it is the first to read, where they have no box of their own. */
  readonly uploads: PassId[];
  /** Set where the box is a closed fold. */
  readonly fold: Fold | null;
  /** The innermost open fold around it. */
  readonly parent: Fold | null;
}

/** All the hazards from one box to a later one. */
export interface Line {
  readonly from: number;
  readonly to: number;
  readonly edges: Edge[];
  flow: boolean;
}

export interface Diagram {
  /** In recorded order. */
  readonly boxes: readonly Box[];
  readonly lines: readonly Line[];
  /** By pass; -1 where it is in another frame. */
  readonly boxOf: Int32Array;
}

export const MANY_PASSES = 60;

function foldedBoxes(graph: Graph, outline: readonly Outline[], total: number, settings: DiagramSettings): Box[] {
  const isClosed = ({ key, kind, passes }: Fold) =>
    settings.folded.get(key) ??
    (settings.folding === 'auto'
      ? kind === 'mip chain' || (total > MANY_PASSES && passes.length <= total / 2)
      : settings.folding === 'all');
  const boxesOf = (items: readonly Outline[], parent: Fold | null): Box[] =>
    items.flatMap((item) => {
      if (typeof item === 'number') {
        return { label: graph.passes[item]!.label, passes: [item], uploads: [], fold: null, parent };
      }
      if (!isClosed(item)) return boxesOf(item.children, item);
      return { label: item.label, passes: item.passes, uploads: [], fold: item, parent };
    });
  return boxesOf(outline, null);
}

function linesBetween(graph: Graph, boxOf: Int32Array, boxes: number): Line[] {
  const lines = new Map<number, Line>();
  for (const edge of graph.edges) {
    const [from, to] = [boxOf[edge.from]!, boxOf[edge.to]!];
    if (from < 0 || to < 0 || from === to) continue;
    const line = lines.get(from * boxes + to) ?? { from, to, edges: [], flow: false };
    lines.set(from * boxes + to, line);
    line.edges.push(edge);
    line.flow ||= edge.flow;
  }
  return [...lines.values()].sort((a, b) => a.to - b.to || b.from - a.from);
}

/** The bit sets take boxes² / 8 bytes. */
const MOST_BOXES_TO_REDUCE = 20_000;

/** Drops the lines that a longer path implies, apart from those that `keep` wants. Lines come nearest first. */
function withoutImplied(lines: readonly Line[], boxes: number, keep: (line: Line) => boolean): readonly Line[] {
  if (boxes > MOST_BOXES_TO_REDUCE) return lines;
  const words = Math.ceil(boxes / 32);
  const ancestors = new Uint32Array(boxes * words);
  return lines.filter((line) => {
    const { from, to } = line;
    if (ancestors[to * words + (from >>> 5)]! & (1 << from)) return keep(line);
    for (let word = 0; word <= from >>> 5; word++) ancestors[to * words + word]! |= ancestors[from * words + word]!;
    ancestors[to * words + (from >>> 5)]! |= 1 << from;
    return true;
  });
}

export function diagramOf(graph: Graph, settings: DiagramSettings): Diagram {
  const inFrame = graph.passes.filter(({ frame }) => settings.frame === 'all' || frame === settings.frame);
  const drawn = inFrame.filter(({ kind }) => settings.showUploads || kind !== 'upload');
  const boxes = foldedBoxes(graph, outlineOf(graph, drawn), drawn.length, settings);
  const boxOf = new Int32Array(graph.passes.length).fill(-1);
  boxes.forEach(({ passes }, box) => passes.forEach((pass) => (boxOf[pass] = box)));

  const all = linesBetween(graph, boxOf, boxes.length);
  const keep = (line: Line) => settings.lines === 'flow' && line.flow;
  const lines = settings.lines === 'all' ? all : withoutImplied(all, boxes.length, keep);

  const homeless = new Set(inFrame.filter(({ id }) => boxOf[id] === -1).map(({ id }) => id));
  const reads = graph.edges.filter(({ from, to, flow }) => flow && homeless.has(from) && boxOf[to] !== -1);
  // An upload that a later, partial upload builds on goes where that one goes.
  const relays = graph.edges.filter(({ from, to, flow }) => flow && homeless.has(from) && homeless.has(to));
  for (const { from, to } of [...reads.sort((a, b) => a.to - b.to), ...relays.sort((a, b) => b.to - a.to)]) {
    if (boxOf[to] === -1 || !homeless.delete(from)) continue;
    boxOf[from] = boxOf[to]!;
    boxes[boxOf[to]!]!.uploads.push(from);
  }
  if (homeless.size > 0) {
    for (const upload of homeless) boxOf[upload] = boxes.length;
    const label = plural(homeless.size, 'other upload');
    boxes.push({ label, passes: [...homeless], uploads: [], fold: null, parent: null });
  }
  return { boxes, lines, boxOf };
}
