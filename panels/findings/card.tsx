import { useId } from 'preact/hooks';
import type { Finding } from '../../core/findings/finding.ts';
import { describeSaving } from '../../core/findings/proof.ts';
import { isWithdrawn } from '../../core/findings/rank.ts';
import { RULES } from '../../core/findings/rules.ts';
import type { Graph } from '../../core/graph/graph.ts';
import { plural } from '../../core/text.ts';
import { isRunning } from '../state/activity.ts';
import { Button } from '../widgets/controls.tsx';
import { Badge, Mark, SeverityBadge } from '../widgets/marks.tsx';
import { IntentionOutcome, ProofOutcome } from './outcome.tsx';
import { Places } from './places.tsx';
import { intentionOf, proofOf, proveOne, PROVING, REPLAYING_INTENT, replayIntent, setMuted } from './state.ts';

export function FindingCard({ finding, graph }: { finding: Finding; graph: Graph }) {
  const heading = useId();
  const [proof, intention] = [proofOf(finding), intentionOf(finding)];
  const withdrawn = isWithdrawn(finding);
  const saving = withdrawn || proof?.verdict === 'identical' ? '' : describeSaving(finding.saving);
  return (
    <article
      class="findings-card"
      aria-labelledby={heading}
      data-rule={finding.rule}
      data-withdrawn={withdrawn || undefined}
    >
      <div class="row">
        {withdrawn ? <Badge icon="close">withdrawn</Badge> : <SeverityBadge severity={finding.severity} />}
        <h2 id={heading}>{RULES.find(({ name }) => name === finding.rule)?.title}</h2>
        <span class="dim fill ellipsis">
          evidence from {plural(finding.frames, 'frame')} · <code>{finding.rule}</code>
        </span>
        {finding.fix && (
          <Button
            icon="play"
            title="Replay with this one fix"
            disabled={isRunning(PROVING)}
            onClick={() => proveOne(finding)}
          >
            Prove
          </Button>
        )}
        {finding.intended && (
          <Button
            icon="play"
            title="Replay what the page probably meant"
            disabled={isRunning(REPLAYING_INTENT)}
            onClick={() => replayIntent(finding)}
          >
            Show intended
          </Button>
        )}
        <Button
          variant="quiet"
          title={`Hide ${finding.rule} on this site`}
          onClick={() => setMuted(finding.rule, true)}
        >
          Mute
        </Button>
      </div>
      <p>{finding.message}</p>
      <p class="findings-advice">
        <strong>{withdrawn ? 'Do not apply:' : 'Fix:'}</strong> <span>{finding.advice}</span>
        {saving && (
          <>
            {' '}
            Saves {saving}. <Mark basis="modelled" />
          </>
        )}
      </p>
      <Places finding={finding} graph={graph} />
      {proof && <ProofOutcome proof={proof} frames={graph.frames} />}
      {intention && <IntentionOutcome intention={intention} />}
    </article>
  );
}
