import { EXPORT_FORMATS, exportAs, SHARING_WARNING, type ExportFormat } from '../flows/exporting.ts';
import { chooseFile } from '../flows/importing.ts';
import { measure, MEASURING, VERIFYING, verifyPlan } from '../flows/proving.ts';
import { isRunning } from '../state/activity.ts';
import { host, pageState } from '../state/outside.ts';
import { verification, violations } from '../state/results.ts';
import { activeView } from '../state/selection.ts';
import { capture, graph, source } from '../state/session.ts';
import { Notice } from '../widgets/blocks.tsx';
import { Button, Divider, Toolbar } from '../widgets/controls.tsx';
import { Badge, VerdictBadge } from '../widgets/marks.tsx';
import { Popover } from '../widgets/popover.tsx';
import { CaptureControls } from './capture-controls.tsx';

export function ImportButton() {
  return (
    <Button icon="upload" onClick={chooseFile}>
      Open a file
    </Button>
  );
}

function ExportMenu({ close }: { close: () => void }) {
  const item = (format: ExportFormat) => (
    <Button
      variant="quiet"
      disabled={format.whole && !capture.value}
      onClick={() => {
        close();
        void exportAs(format);
      }}
    >
      {format.title} <span class="dim">{format.suffix}</span>
    </Button>
  );
  return (
    <div class="menu">
      {EXPORT_FORMATS.filter(({ whole }) => whole).map(item)}
      <Notice tone="warning">{SHARING_WARNING}</Notice>
      <hr />
      {EXPORT_FORMATS.filter(({ whole }) => !whole).map(item)}
    </div>
  );
}

/** The verdict stays in sight in every view, and leads to its evidence. */
function Standing() {
  const [verified, unsound] = [verification.value, Boolean(violations.value?.length)];
  return (
    <span class="standing" role="status">
      {(verified || unsound) && (
        <Button variant="quiet" title={verified?.summary} onClick={() => (activeView.value = 'overview')}>
          {verified && <VerdictBadge verdict={verified.verdict} />}
          {unsound && (
            <Badge tone="error" icon="error">
              unsound
            </Badge>
          )}
        </Button>
      )}
    </span>
  );
}

export function MainToolbar() {
  const page = pageState.value;
  const { openInTab } = host();
  const libraryId = source.value?.libraryId;
  return (
    <Toolbar label="Actions">
      {page && !page.unavailable && (
        <>
          <CaptureControls page={page} />
          <Divider />
        </>
      )}
      <Button
        title="Replay the frame and its plan on this GPU, and compare their bytes with the page’s"
        disabled={!capture.value || isRunning(VERIFYING)}
        onClick={verifyPlan}
      >
        Verify
      </Button>
      <Standing />
      <Button
        title="Time each pass on this GPU, and compile with those times"
        disabled={!capture.value || isRunning(MEASURING)}
        onClick={measure}
      >
        Measure
      </Button>
      <Divider />
      <Button icon="upload" title="Import" onClick={chooseFile} />
      <Popover icon="download" title="Export" disabled={!graph.value}>
        {(close) => <ExportMenu close={close} />}
      </Popover>
      {openInTab && libraryId != null && (
        <Button icon="external" title="Open in a tab" onClick={() => openInTab(libraryId)} />
      )}
      <span class="source dim ellipsis" title={source.value?.name}>
        {source.value?.name}
      </span>
    </Toolbar>
  );
}
