import { CAPTURING, contextNotes, gpuContexts } from '../flows/capturing.ts';
import type { PageState } from '../host.ts';
import { activities, isRunning } from '../state/activity.ts';
import { isOpening } from '../state/opening.ts';
import { host, libraryEntries, pageState } from '../state/outside.ts';
import { activeView } from '../state/selection.ts';
import { EmptyState } from '../widgets/blocks.tsx';
import { Button } from '../widgets/controls.tsx';
import { ImportButton } from './toolbar.tsx';

function describePage(page: PageState): readonly [title: string, text: string] {
  const activity = page.contexts.map((context) => context.activity);
  if (page.unavailable) return ['This page cannot be inspected', page.unavailable];
  if (!page.enabled) {
    const promise = 'Passgraph leaves a site untouched until you enable it.';
    return [
      `Not enabled on ${page.site}`,
      `${promise} Press “Enable on this site”: the page reloads with the hooks in place.`,
    ];
  }
  if (activity.length === 0) return ['Reload the page', 'The hooks must load before the page’s own scripts.'];
  if (activity.some(({ submits }) => submits > 0)) {
    return ['Ready to capture', 'Press Capture to record a few frames and see their graph.'];
  }
  if (gpuContexts().length > 0) {
    const advice =
      'If it draws on demand, choose “Arm and wait” in the capture settings, press Capture, then use the page.';
    return ['The page has a WebGPU device but has submitted nothing', advice];
  }
  if (activity.some(({ usesWebgl }) => usesWebgl)) {
    return [
      'This page uses WebGL',
      'Passgraph sees only WebGPU. Switch the page’s engine to its WebGPU renderer, then reload.',
    ];
  }
  if (!activity.some(({ webgpuAvailable }) => webgpuAvailable)) {
    return [
      'WebGPU is not available to this page',
      'It needs HTTPS or localhost, and a browser with WebGPU switched on.',
    ];
  }
  const workers = page.hookWorkers
    ? ''
    : ' If it renders in a worker, switch on “Hook workers” in the capture settings.';
  return ['The page has not used WebGPU yet', `Start its renderer, then press Capture.${workers}`];
}

/** Stands in for every view until something is open. */
export function Start() {
  if (isRunning(CAPTURING))
    return <EmptyState title="Capturing">Keep the page in view until its frames have run.</EmptyState>;
  if (activities.value.some(isOpening)) return <EmptyState title="Opening the capture" />;
  const page = pageState.value;
  const [title, text] = page
    ? describePage(page)
    : ['No capture is open', 'Import a .pgcap file or a graph’s JSON, or drop one here.'];
  const actions = (
    <>
      {page?.enabled && page.contexts.length === 0 && (
        <Button variant="primary" icon="reload" onClick={() => host().page!.reload()}>
          Reload
        </Button>
      )}
      <ImportButton />
      {libraryEntries.value.length > 0 && (
        <Button onClick={() => (activeView.value = 'library')}>Open a saved one</Button>
      )}
    </>
  );
  return (
    <EmptyState title={title} actions={actions}>
      {text}
      {contextNotes().map((note) => (
        <p>{note}</p>
      ))}
    </EmptyState>
  );
}

/** Stands in for a view that replays, while what is open is only a graph. */
export function NeedsCapture({ view }: { view: string }) {
  return (
    <EmptyState title={`${view} needs a capture`} actions={<ImportButton />}>
      A graph read from JSON has no commands or contents to run. Capture a page, or import a .pgcap file.
    </EmptyState>
  );
}
