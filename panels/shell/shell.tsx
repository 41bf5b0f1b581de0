import { computed } from '@preact/signals';
import { useState } from 'preact/hooks';
import { CompilerControls } from '../controls/controls.tsx';
import { DetailsPane } from '../details/pane.tsx';
import { importFile } from '../flows/importing.ts';
import { activeView, selection } from '../state/selection.ts';
import { capture, graph, openings, plan } from '../state/session.ts';
import { Boundary } from './boundary.tsx';
import { Split } from './split.tsx';
import { NeedsCapture, Start } from './start.tsx';
import { Activities, Messages } from './status.tsx';
import { Tabs } from './tabs.tsx';
import { MainToolbar } from './toolbar.tsx';
import { VIEWS } from './views.ts';

function ActiveView() {
  const view = VIEWS[activeView.value];
  if (view.needs === 'nothing') return <view.Component />;
  if (!graph.value || !plan.value) return <Start />;
  if (view.needs === 'graph') return <view.Component graph={graph.value} plan={plan.value} />;
  if (capture.value) return <view.Component graph={graph.value} plan={plan.value} capture={capture.value} />;
  return <NeedsCapture view={view.title} />;
}

function Controls() {
  if (!graph.value || !plan.value || activeView.value === 'library') return null;
  return <CompilerControls key={openings.value} graph={graph.value} plan={plan.value} />;
}

function Details({ share }: { share: number }) {
  if (!graph.value || !plan.value || !selection.value) return null;
  return <DetailsPane graph={graph.value} plan={plan.value} selected={selection.value} share={share} />;
}

const hasDetails = computed(() => selection.value !== null && activeView.value !== 'library');

function Body() {
  const id = activeView.value;
  const main = (
    <div class="view fill" role="tabpanel" aria-labelledby={`tab-${id}`}>
      <Boundary key={VIEWS[id].needs === 'nothing' ? id : `${id} ${openings.value}`} subject={openings.value}>
        <ActiveView />
      </Boundary>
    </div>
  );
  return <Split main={main} side={hasDetails.value ? (share) => <Details share={share} /> : null} />;
}

export function Shell() {
  const [dropping, setDropping] = useState(false);
  const onDragOver = (event: DragEvent) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    // The devtools window would otherwise take the drop for itself.
    event.stopPropagation();
    setDropping(true);
  };
  const onDrop = (event: DragEvent) => {
    const file = event.dataTransfer?.files[0];
    setDropping(false);
    if (!file) return;
    event.preventDefault();
    void importFile(file);
  };
  return (
    <div
      class={dropping ? 'shell dropping' : 'shell'}
      onDragOver={onDragOver}
      onDragLeave={(event) => event.relatedTarget || setDropping(false)}
      onDrop={onDrop}
    >
      <header class="shell-header">
        <h1 class="visually-hidden">Passgraph</h1>
        <div class="shell-top">
          <MainToolbar />
          <Tabs />
        </div>
        <Controls />
      </header>
      <main class="column fill">
        <Messages />
        <Body />
      </main>
      <Activities />
    </div>
  );
}
