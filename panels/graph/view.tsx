import { signal } from '@preact/signals';
import { useLayoutEffect, useMemo, useState } from 'preact/hooks';
import type { Graph, Pass } from '../../core/graph/graph.ts';
import { plural } from '../../core/text.ts';
import { theme } from '../state/outside.ts';
import { standingFindings, thumbnails } from '../state/results.ts';
import { selectedPass, selection, selectPass } from '../state/selection.ts';
import { addStyles } from '../styles.ts';
import type { PlanProps, View } from '../view.ts';
import { EmptyState } from '../widgets/blocks.tsx';
import { Button, SearchField, Select, Toolbar, type Choice } from '../widgets/controls.tsx';
import { Popover } from '../widgets/popover.tsx';
import { diagramOf } from './diagram.ts';
import css from './graph.css?inline';
import { layOut } from './layout.ts';
import { boxLooks, emphasisOf, rootNotes, searchPasses, type Assignment } from './looks.ts';
import { readTokens, type Scene } from './paint.ts';
import { PassList } from './pass-list.tsx';
import { SettingsMenu } from './settings.tsx';
import { Stage } from './stage.tsx';
import { stateOf, type GraphSettings } from './state.ts';

addStyles(css);

/** Null until the user chooses: the list then shows where there is room for it. */
const listShown = signal<boolean | null>(null);
const ROOM_FOR_LIST = 900;

/** Each step is redone only when what it reads has changed. A new plan or selection never moves a box. */
function useScene(graph: Graph, plan: Assignment, settings: GraphSettings, found: readonly Pass[] | null): Scene {
  const diagram = useMemo(() => diagramOf(graph, settings), [graph, settings]);
  const layout = useMemo(() => layOut(diagram, settings.direction), [diagram]);
  const roots = useMemo(() => rootNotes(graph), [graph]);
  const known = { graph, plan, roots, thumbnails: thumbnails.value, findings: standingFindings.value };
  const looks = useMemo(() => boxLooks(diagram, known), [diagram, ...Object.values(known)]);
  const emphasis = useMemo(() => emphasisOf(diagram, graph, plan, selection.value), [diagram, plan, selection.value]);
  const boxes = useMemo(() => found && new Set(found.map(({ id }) => diagram.boxOf[id]!)), [diagram, found]);
  const token = useMemo(readTokens, [theme.value]);
  return useMemo(() => ({ diagram, layout, looks, emphasis, found: boxes, token }), [looks, emphasis, boxes, token]);
}

function GraphView({ graph, plan }: PlanProps) {
  const state = stateOf(graph);
  const settings = state.settings.value;
  const { frame, showUploads } = settings;
  const [query, setQuery] = useState('');
  const inFrame = useMemo(() => graph.passes.filter((pass) => frame === 'all' || pass.frame === frame), [graph, frame]);
  const work = useMemo(() => inFrame.filter(({ kind }) => showUploads || kind !== 'upload'), [inFrame, showUploads]);
  const found = useMemo(() => (query.trim() ? searchPasses(graph, inFrame, query) : null), [inFrame, query]);
  // Most switches leave each pass on its queue, and then there is nothing to repaint.
  const assignment = useMemo((): Assignment => plan, [plan.queueOf.join(), plan.queues.map(({ name }) => name).join()]);
  const scene = useScene(graph, assignment, settings, found);

  useLayoutEffect(() => {
    const selected = graph.passes[selectedPass.value ?? -1];
    if (selected && frame !== 'all' && selected.frame !== frame) state.change({ frame: selected.frame });
  }, [selectedPass.value]);

  const toggleFold = (index: number) => {
    const { fold, parent, passes } = scene.diagram.boxes[index]!;
    const toggled = fold ?? parent;
    if (!toggled) return;
    // The selection keeps the camera on the fold while the boxes move.
    if (scene.emphasis.selectedBox !== index) selectPass(passes[0]!);
    state.settings.value = { ...settings, folded: new Map(settings.folded).set(toggled.key, !fold) };
  };
  const onSearchKey = ({ key, shiftKey }: KeyboardEvent) => {
    if (key !== 'Enter' || !found?.length) return;
    const at = found.findIndex(({ id }) => id === selectedPass.value);
    selectPass(found.at(shiftKey ? Math.max(at, 0) - 1 : (at + 1) % found.length)!.id);
  };

  const frames = useMemo(
    (): Choice<number | 'all'>[] => [
      ...Array.from({ length: graph.frames }, (_, index) => [index, `Frame ${index}`] as const),
      ['all', 'All frames'],
    ],
    [graph],
  );
  const culled = work.filter(({ id }) => plan.queueOf[id] === null).length;
  const showList = listShown.value ?? innerWidth >= ROOM_FOR_LIST;
  return (
    <>
      <Toolbar label="Graph">
        <Button
          icon="sidebar"
          title="List of passes"
          pressed={showList}
          onClick={() => (listShown.value = !showList)}
        />
        {graph.frames > 1 && (
          <Select
            label="Frame"
            hideLabel
            value={frame}
            choices={frames}
            onChange={(next) => state.change({ frame: next })}
          />
        )}
        <SearchField label="Find a pass or resource" value={query} onChange={setQuery} onKeyDown={onSearchKey} />
        <Popover icon="settings" title="Graph settings">
          <SettingsMenu state={state} />
        </Popover>
        <span class="dim ellipsis fill" role="status">
          {found
            ? plural(found.length, 'match')
            : `${plural(work.length, 'pass')}${culled > 0 ? `, ${culled} culled` : ''}`}
        </span>
      </Toolbar>
      {inFrame.length === 0 ? (
        <EmptyState title="No passes here">
          Choose another frame, or capture again while the page is drawing.
        </EmptyState>
      ) : (
        <div class="graph-body fill">
          {showList && <PassList passes={found ?? work} plan={plan} />}
          <Stage graph={graph} scene={scene} camera={state.camera} toggleFold={toggleFold} />
        </div>
      )}
    </>
  );
}

export const view: View = { title: 'Graph', needs: 'graph', Component: GraphView };
