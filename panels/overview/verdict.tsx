import type { OutputDifference, Run, Verification } from '../../core/results/verification.ts';
import { formatBytes, plural } from '../../core/text.ts';
import { VERIFYING, verifyPlan } from '../flows/proving.ts';
import { isRunning } from '../state/activity.ts';
import { verification, violations } from '../state/results.ts';
import { capture } from '../state/session.ts';
import { Notice } from '../widgets/blocks.tsx';
import { Button } from '../widgets/controls.tsx';
import { Icon } from '../widgets/icon.tsx';
import { PassLink } from '../widgets/links.tsx';
import { Mark, VERDICT_LOOKS, VerdictBadge } from '../widgets/marks.tsx';
import { PictureCanvas } from '../widgets/picture.tsx';
import { Table } from '../widgets/table.tsx';

const MOST_LISTED = 5;

function Difference({ difference }: { difference: OutputDifference }) {
  const { output, differing, total, unit, largestError, image } = difference;
  return (
    <figure>
      {image && <PictureCanvas picture={image} label={`Where ${output} differs`} />}
      <figcaption>
        <b>{output}</b>: {differing.toLocaleString('en-US')} of {total.toLocaleString('en-US')} {unit} differ, by at
        most {Number(largestError.toPrecision(3))}
      </figcaption>
    </figure>
  );
}

/** The first run that fails is the evidence: the later ones mostly repeat it. */
function Evidence({ run: { name, firstDifference: first, differences } }: { run: Run }) {
  return (
    <div class="overview-evidence">
      {first && (
        <p>
          In the run “{name}”, the first difference is in <b>{first.resource}</b>, at{' '}
          {first.pass === undefined ? <b>{first.label}</b> : <PassLink pass={first.pass} />}.
          {first.phase && ` The phase at fault is “${first.phase}”.`}
        </p>
      )}
      {differences.slice(0, MOST_LISTED).map((difference) => (
        <Difference difference={difference} />
      ))}
      {differences.length > MOST_LISTED && (
        <p class="dim">And {plural(differences.length - MOST_LISTED, 'more output')}.</p>
      )}
    </div>
  );
}

function Runs({ verification: { verdict, summary, runs, sameAdapter, adapter } }: { verification: Verification }) {
  const { tone } = VERDICT_LOOKS[verdict];
  const failed = runs.find((run) => run.verdict === verdict && (run.firstDifference || run.differences.length > 0));
  const gpu =
    [adapter.vendor, adapter.architecture, adapter.description].filter(Boolean).join(' ') || 'an unnamed adapter';
  return (
    <>
      <Notice tone={tone}>{summary}</Notice>
      {failed && <Evidence run={failed} />}
      <Table
        label="Runs"
        rows={runs}
        columns={[
          { title: 'Run', cell: ({ name }) => name },
          { title: 'Verdict', cell: (run) => <VerdictBadge verdict={run.verdict} /> },
          {
            title: (
              <>
                Compared <Mark basis="measured" />
              </>
            ),
            numeric: true,
            cell: (run) => formatBytes(run.comparedBytes),
          },
        ]}
      />
      {[...new Set(runs.flatMap(({ notes }) => notes))].map((note) => (
        <p class="dim">{note}</p>
      ))}
      <p class="dim">
        Replayed on {gpu}, {sameAdapter ? 'the adapter that recorded it' : 'which is not the adapter that recorded it'}.
      </p>
    </>
  );
}

function Checker() {
  const found = violations.value;
  if (!found) return <p class="dim">Checking the plan…</p>;
  if (found.length === 0) {
    return (
      <p>
        <Icon name="check" tone="good" /> The checker finds the plan sound on every interleaving of its queues.{' '}
        <Mark basis="modelled" />
      </p>
    );
  }
  return (
    <Notice tone="error">
      <b>The checker finds {plural(found.length, 'fault')} in the plan.</b> <Mark basis="modelled" />
      {found.slice(0, MOST_LISTED).map(({ message, passes }) => (
        <p>
          {message} {passes[0] !== undefined && <PassLink pass={passes[0]} />}
        </p>
      ))}
    </Notice>
  );
}

export function Verdict() {
  return (
    <>
      {verification.value ? (
        <Runs verification={verification.value} />
      ) : capture.value ? (
        <div class="overview-offer">
          <span class="fill">
            This plan has not run on the GPU yet. A replay compares its bytes with the page’s own.
          </span>
          <Button disabled={isRunning(VERIFYING)} onClick={verifyPlan}>
            Run it
          </Button>
        </div>
      ) : (
        <p class="dim">A graph read from JSON cannot run on the GPU. Open a capture to verify one.</p>
      )}
      <Checker />
    </>
  );
}
