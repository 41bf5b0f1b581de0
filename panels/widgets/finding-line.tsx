import type { Finding } from '../../core/findings/finding.ts';
import { PassLink } from './links.tsx';
import { SeverityBadge } from './marks.tsx';

/** A finding in brief. The Findings view has its advice and proof. `linked` adds a link to its first pass. */
export function FindingLine({ finding, linked }: { finding: Finding; linked?: boolean }) {
  const [pass] = finding.passes;
  return (
    <p>
      <SeverityBadge severity={finding.severity} /> {finding.message}{' '}
      {linked && pass !== undefined && <PassLink pass={pass} />}
    </p>
  );
}
