import type { Finding } from './finding.ts';

const HARM = { error: 0, warning: 1, advice: 2 };

/** A submit or a creation costs some tens of microseconds, in which a small GPU moves about this much. */
const BYTES_PER_CALL = 256 * 1024;

/** Its fix was replayed and changed the output. */
export function isWithdrawn({ proof }: Finding): boolean {
  return proof === 'different';
}

function worth({ saving }: Finding): number {
  return (saving?.memoryBytes ?? 0) + (saving?.trafficBytes ?? 0) + (saving?.calls ?? 0) * BYTES_PER_CALL;
}

/** By harm, then by saving. What was withdrawn comes last. */
export function rank(findings: readonly Finding[]): Finding[] {
  return findings.toSorted(
    (a, b) =>
      Number(isWithdrawn(a)) - Number(isWithdrawn(b)) || HARM[a.severity] - HARM[b.severity] || worth(b) - worth(a),
  );
}
