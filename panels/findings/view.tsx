import { useState } from 'preact/hooks';
import type { Finding } from '../../core/findings/finding.ts';
import { isWithdrawn } from '../../core/findings/rank.ts';
import { RULES } from '../../core/findings/rules.ts';
import { plural } from '../../core/text.ts';
import { isRunning } from '../state/activity.ts';
import { findings, mutedRules, shownFindings, standingFindings } from '../state/results.ts';
import { capture, site } from '../state/session.ts';
import { addStyles } from '../styles.ts';
import { matcherFor } from '../text.ts';
import type { PlanProps, View } from '../view.ts';
import { EmptyState, Notice } from '../widgets/blocks.tsx';
import { Button, Checkbox, SearchField, Toolbar } from '../widgets/controls.tsx';
import { Popover } from '../widgets/popover.tsx';
import { FindingCard } from './card.tsx';
import css from './findings.css?inline';
import { ProofOutcome } from './outcome.tsx';
import { fixable, proveEvery, PROVING, scan, setMuted, together, unscanned } from './state.ts';

addStyles(css);

const PAGE = 40;

function tally(shown: readonly Finding[]): string {
  const count = (kind: string) =>
    shown.filter((each) => (isWithdrawn(each) ? 'withdrawn' : each.severity) === kind).length;
  const parts = [
    plural(count('error'), 'error'),
    plural(count('warning'), 'warning'),
    plural(count('advice'), 'piece of advice', 'pieces of advice'),
    `${count('withdrawn')} withdrawn`,
  ];
  return parts.filter((part) => !part.startsWith('0 ')).join(', ');
}

function RuleSwitches() {
  const muted = mutedRules.value;
  return (
    <Popover
      title="Rules for this site"
      icon="settings"
      label={muted.length > 0 ? `Rules (${muted.length} muted)` : 'Rules'}
    >
      <p class="dim">Rules that are off stay muted{site.value && ` for ${site.value}`}.</p>
      <div class="column">
        {RULES.map(({ name, title }) => {
          const count = findings.value?.filter(({ rule }) => rule === name).length;
          const label = count ? `${title} (${count})` : title;
          return (
            <Checkbox label={label} title={name} value={!muted.includes(name)} onChange={(on) => setMuted(name, !on)} />
          );
        })}
      </div>
    </Popover>
  );
}

function NothingShown({ graph, isFiltered }: Pick<PlanProps, 'graph'> & { isFiltered: boolean }) {
  const muted = findings.value?.length ?? 0;
  const gap = capture.value?.gaps.some(({ kind }) => kind !== 'contents');
  if (isFiltered) return <EmptyState title="No finding matches">Clear the filter to see them all.</EmptyState>;
  if (muted > 0)
    return <EmptyState title={`${plural(muted, 'finding')} muted`}>Turn rules back on under Rules.</EmptyState>;
  return (
    <EmptyState title="Nothing found">
      {gap ? 'The rules that could run' : `The ${RULES.length} rules`} found no fault in{' '}
      {plural(graph.frames + graph.watchedFrames, 'frame')}. If one shows only at some moment, capture then.
    </EmptyState>
  );
}

function FindingsView({ graph }: PlanProps) {
  const [filter, setFilter] = useState('');
  const [limit, setLimit] = useState(PAGE);
  const shown = shownFindings.value;
  if (!shown) return <EmptyState title="Looking for findings…">They will show here in a moment.</EmptyState>;
  const matches = matcherFor(filter);
  const matching = shown.filter(({ rule, severity, message }) => matches([rule, severity, message]));
  const gap = capture.value?.gaps.find(({ kind }) => kind !== 'contents');
  const joint = together.value;

  return (
    <>
      <Toolbar label="Findings">
        <Button
          variant="primary"
          icon="play"
          title="Replay with each fix, and then with all of them"
          disabled={fixable.value.length === 0 || isRunning(PROVING)}
          onClick={proveEvery}
        >
          Prove all
        </Button>
        <RuleSwitches />
        <SearchField label="Filter findings" value={filter} onChange={setFilter} />
        <span class="dim">{tally(shown)}</span>
      </Toolbar>
      <div class="fill scroll column findings-list" tabIndex={0} role="region" aria-label="List of findings">
        {gap && (
          <Notice tone="warning">
            The capture is incomplete, so rules that must know every use of a resource stay silent. {gap.reason}
          </Notice>
        )}
        {unscanned.value && (
          <Notice tone="info">
            Textures were not searched for NaNs: {unscanned.value} <Button onClick={scan}>Search now</Button>
          </Notice>
        )}
        {joint && joint.count > 1 && (
          <div class="findings-card">
            <ProofOutcome proof={joint.proof} frames={graph.frames} title={`${plural(joint.count, 'fix')} together`} />
          </div>
        )}
        {matching.length === 0 && <NothingShown graph={graph} isFiltered={shown.length > 0} />}
        {matching.slice(0, limit).map((finding) => (
          <FindingCard key={finding.id} finding={finding} graph={graph} />
        ))}
        {matching.length > limit && (
          <div class="padded">
            <Button onClick={() => setLimit(limit + PAGE)}>Show more ({matching.length - limit} left)</Button>
          </div>
        )}
      </div>
    </>
  );
}

export const view: View = {
  title: 'Findings',
  needs: 'graph',
  count: () => standingFindings.value?.length,
  Component: FindingsView,
};
