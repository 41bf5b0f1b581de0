import { useState } from 'preact/hooks';
import type { Diff } from '../../core/diff/difference.ts';
import type { LibraryEntry } from '../host.ts';
import { site } from '../state/session.ts';
import { addStyles } from '../styles.ts';
import { formatTime } from '../text.ts';
import type { CaptureProps, View } from '../view.ts';
import { EmptyState, Notice } from '../widgets/blocks.tsx';
import { Button, Checkbox, NumberField, Select, Toolbar, type Choice } from '../widgets/controls.tsx';
import { VerdictBadge } from '../widgets/marks.tsx';
import css from './diff.css?inline';
import { Images, type Shown } from './images.tsx';
import { Lists, Prose, shownOf } from './lists.tsx';
import {
  candidates,
  changeSettings,
  compareWith,
  compareWithFile,
  comparison,
  settings,
  type Against,
} from './state.ts';
import { Totals } from './totals.tsx';

addStyles(css);

const FIRST_TWO: Against = { kind: 'frames', frames: [0, 1] };

const isBaseline = (entry: LibraryEntry) => entry.baseline && entry.site === site.value;

function Chooser({ frames }: { frames: number }) {
  const against = comparison.value?.against;
  const chosen = against?.kind === 'stored' ? against.entry.id : (against?.kind ?? 'nothing');
  const choices: Choice<typeof chosen>[] = candidates.value.map((entry) => {
    const time = formatTime(entry.createdAt);
    return [entry.id, `${isBaseline(entry) ? 'Baseline: ' : ''}${entry.name} (${time})`];
  });
  if (frames > 1) choices.unshift(['frames', 'another of its frames']);
  if (against?.kind === 'file') choices.unshift(['file', against.file.name]);
  if (!choices.some(([choice]) => choice === chosen))
    choices.unshift([chosen, against?.kind === 'stored' ? against.entry.name : 'choose…']);

  const choose = (choice: typeof chosen) => {
    const entry = candidates.value.find(({ id }) => id === choice);
    if (entry || choice === 'frames') void compareWith(entry ? { kind: 'stored', entry } : FIRST_TWO);
  };
  const numbers = Array.from({ length: frames }, (_, frame): Choice<number> => [frame, `frame ${frame}`]);
  const compareFrames = (a: number, b: number) => compareWith({ kind: 'frames', frames: [a, b] });
  return (
    <Toolbar label="Comparison">
      <Select label="Compare with" value={chosen} choices={choices} onChange={choose} />
      {against?.kind === 'frames' && (
        <>
          <Select
            label="Before"
            value={against.frames[0]}
            choices={numbers}
            onChange={(a) => compareFrames(a, against.frames[1])}
          />
          <Select
            label="After"
            value={against.frames[1]}
            choices={numbers}
            onChange={(b) => compareFrames(against.frames[0], b)}
          />
        </>
      )}
      <Button title="Compare with a .pgcap file" onClick={compareWithFile}>
        File…
      </Button>

      <NumberField
        label="Tolerance"
        title="The largest error in a channel that is no difference. One step of an 8-bit channel is 0.004."
        min={0}
        step="any"
        value={settings.value.tolerance}
        onChange={(tolerance) => changeSettings({ tolerance })}
      />
      <Checkbox label="Measure times" value={settings.value.times} onChange={(times) => changeSettings({ times })} />
    </Toolbar>
  );
}

function Invitation({ frames }: { frames: number }) {
  const entry = candidates.value.find((candidate) => candidate.site === site.value);
  const actions = (
    <>
      {entry && (
        <Button variant="primary" title={entry.name} onClick={() => compareWith({ kind: 'stored', entry })}>
          Compare with the {isBaseline(entry) ? 'baseline' : 'latest other capture'}
        </Button>
      )}
      {frames > 1 && <Button onClick={() => compareWith(FIRST_TWO)}>Compare two frames</Button>}
      <Button onClick={compareWithFile}>Compare with a file…</Button>
    </>
  );
  return (
    <EmptyState title="What changed?" actions={actions}>
      Choose a good frame to compare this capture with. Both are replayed, to find the first pass whose output differs
      and why.
    </EmptyState>
  );
}

function firstImage({ divergences, outputs, frames }: Diff): Shown | null {
  const output = outputs.findLast(({ images }) => images);
  const last = output?.images
    ? { title: `${output.name}, frame ${frames[output.frame]!.b}`, images: output.images }
    : null;
  return (divergences[0] && shownOf(divergences[0])) ?? last;
}

function Result({ diff }: { diff: Diff }) {
  const [shown, show] = useState(() => firstImage(diff));
  return (
    <>
      <div class="diff-summary" role="status" aria-label="Result of the comparison">
        <VerdictBadge verdict={diff.verdict} />
        <span class="fill">
          <Prose text={diff.summary} />
        </span>
      </div>
      <div class="diff-body fill">
        <div>
          <div class="diff-lists scroll" role="region" aria-label="Differences" tabIndex={0}>
            {diff.notes.map((note) => (
              <Notice tone="info">{note}</Notice>
            ))}
            <Lists diff={diff} shown={shown} show={show} />
            <Totals diff={diff} />
          </div>
          {shown && <Images shown={shown} tolerance={diff.tolerance} />}
        </div>
      </div>
    </>
  );
}

function DiffView({ graph: { frames } }: CaptureProps) {
  const current = comparison.value;
  return (
    <>
      <Chooser frames={frames} />
      {!current && <Invitation frames={frames} />}
      {current && !current.diff && <EmptyState title="Comparing…">Both sides are replayed on this GPU.</EmptyState>}
      {current?.diff && <Result diff={current.diff} />}
    </>
  );
}

export const view: View = { title: 'Diff', needs: 'capture', Component: DiffView };
