import type { Finding } from '../../core/findings/finding.ts';
import { SeverityBadge } from './marks.tsx';

/** A finding in brief. The Findings view has its advice and proof. */
export function FindingLine({ finding }: { finding: Finding }) {
  return (
    <p>
      <SeverityBadge severity={finding.severity} /> {finding.message}
    </p>
  );
}
