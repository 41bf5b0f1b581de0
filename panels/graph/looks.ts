/** What each box and line says, given the plan, the results so far, the selection and the search. */

import type { Plan } from '../../core/compiler/plan.ts';
import type { Finding } from '../../core/findings/finding.ts';
import type { Graph, Pass, PassId, PassKind } from '../../core/graph/graph.ts';
import { rootWriters } from '../../core/graph/link.ts';
import type { Picture } from '../../core/results/verification.ts';
import { plural } from '../../core/text.ts';
import type { Selection } from '../state/selection.ts';
import { matcherFor } from '../text.ts';
import type { Box, Diagram } from './diagram.ts';
import { mainOutput } from './folds.ts';
import { relationsTo, type Relation } from './relations.ts';

export interface BoxLook {
  readonly kind: PassKind;
  readonly title: string;
  readonly subtitle: string;
  readonly notes: string;
  readonly folded: boolean;
  readonly culled: boolean;
  readonly picture: Picture | undefined;
  readonly fault: 'error' | 'warning' | undefined;
}

export type Tag = 'ancestor' | 'descendant' | 'may overlap' | 'reads it' | 'writes it';

export interface Emphasis {
  /** By box: a word on how it stands to the selection. */
  readonly tags: readonly (Tag | undefined)[];
  readonly selectedBox: number;
  /** By line. */
  readonly strong: readonly boolean[];
}

const ROOT_NOTES = { canvas: 'presented', readback: 'read back', carried: 'history', untouched: '', pinned: 'pinned' };

/** For each pass that writes a root, what becomes of it. */
export function rootNotes(graph: Graph): ReadonlyMap<PassId, string> {
  const notes = new Map<PassId, string>();
  rootWriters(graph.passes, graph.roots).forEach((writers, root) => {
    for (const pass of writers) notes.set(pass, notes.get(pass) || ROOT_NOTES[graph.roots[root]!.kind]);
  });
  return notes;
}

function subtitleOf(graph: Graph, { fold, passes }: Box, last: Pass): string {
  if (fold) return `${fold.kind}, ${plural(passes.length, 'pass')}`;
  if (passes.length > 1) return 'no pass shown reads them';
  const output = mainOutput(graph, last);
  const others = new Set(last.accesses.filter(({ mode }) => mode !== 'read').map(({ resource }) => resource)).size - 1;
  return output ? `→ ${graph.resources[output.resource]!.label}${others > 0 ? ` +${others}` : ''}` : 'writes nothing';
}

/** All that the graph shows of a plan. */
export type Assignment = Pick<Plan, 'queueOf' | 'queues'>;

interface Known {
  readonly graph: Graph;
  readonly plan: Assignment;
  readonly roots: ReadonlyMap<PassId, string>;
  readonly thumbnails: ReadonlyMap<PassId, Picture> | null;
  readonly findings: readonly Finding[] | null;
}

export function boxLooks({ boxes, boxOf }: Diagram, { graph, plan, roots, thumbnails, findings }: Known): BoxLook[] {
  const faults: BoxLook['fault'][] = [];
  for (const { severity, passes } of findings ?? []) {
    if (severity === 'advice') continue;
    for (const pass of passes) if (faults[boxOf[pass]!] !== 'error') faults[boxOf[pass]!] = severity;
  }
  return boxes.map((box, index) => {
    const last = graph.passes[box.passes.at(-1)!]!;
    const culled = box.passes.filter((pass) => plan.queueOf[pass] === null).length;
    const queue = plan.queues[plan.queueOf[last.id] ?? -1];
    const notes = [
      last.rejected ? 'rejected' : culled === box.passes.length ? 'culled' : culled > 0 && `${culled} culled`,
      queue && queue !== plan.queues[0] && `on ${queue.name}`,
      roots.get(last.id),
      box.uploads.length > 0 && plural(box.uploads.length, 'upload'),
    ];
    const subtitle = subtitleOf(graph, box, last);
    return {
      kind: last.kind,
      // A generated name ends in its target, which the next line gives.
      title: last.generatedLabel && subtitle.startsWith('→') ? box.label.split(' → ')[0]! : box.label,
      subtitle,
      notes: notes.filter(Boolean).join(' · '),
      folded: box.fold !== null,
      culled: culled === box.passes.length,
      picture: thumbnails?.get(box.passes.findLast((pass) => thumbnails.has(pass)) ?? -1),
      fault: faults[index],
    };
  });
}

const RELATION_TAGS: Record<Relation, Tag | undefined> = {
  self: undefined,
  ancestor: 'ancestor',
  descendant: 'descendant',
  free: 'may overlap',
};

export function emphasisOf(
  { boxes, lines, boxOf }: Diagram,
  graph: Graph,
  plan: Assignment,
  selected: Selection | null,
): Emphasis {
  switch (selected?.kind) {
    case undefined:
      return { tags: [], selectedBox: -1, strong: [] };
    case 'edges':
      return { tags: [], selectedBox: -1, strong: lines.map(({ edges }) => edges.includes(selected.edges[0]!)) };
    case 'resource': {
      const tags = boxes.map(({ passes }): Tag | undefined => {
        const modes = passes
          .flatMap((pass) => graph.passes[pass]!.accesses.filter(({ resource }) => resource === selected.resource))
          .map(({ mode }) => mode);
        if (modes.length === 0) return undefined;
        return modes.every((mode) => mode === 'read') ? 'reads it' : 'writes it';
      });
      const strong = lines.map(({ edges }) => edges.some(({ resource }) => resource === selected.resource));
      return { tags, selectedBox: -1, strong };
    }
    case 'pass': {
      const selectedBox = boxOf[selected.pass]!;
      const relations = relationsTo(graph, selected.pass);
      const runs = (pass: PassId) => plan.queueOf[pass] !== null;
      const tags = boxes.map(({ passes }, box) => {
        if (box === selectedBox) return undefined;
        const ordered = passes.find((pass) => relations[pass] !== 'free');
        if (ordered !== undefined) return RELATION_TAGS[relations[ordered]!];
        return runs(selected.pass) && passes.some(runs) ? RELATION_TAGS.free : undefined;
      });
      return { tags, selectedBox, strong: lines.map(({ from, to }) => from === selectedBox || to === selectedBox) };
    }
  }
}

/** The passes whose label, debug groups or resources hold every word of the query. */
export function searchPasses(graph: Graph, passes: readonly Pass[], query: string): Pass[] {
  const holdsAll = matcherFor(query);
  const named = passes.filter(({ label, groups }) => holdsAll([label, ...groups]));
  const resources = new Set(graph.resources.filter(({ label }) => holdsAll([label])).map(({ id }) => id));
  const users = passes.filter(({ accesses }) => accesses.some(({ resource }) => resources.has(resource)));
  return [...new Set([...named, ...users])];
}
