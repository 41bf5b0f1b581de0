import type { Capture } from '../../core/capture/capture.ts';
import type { Finding } from '../../core/findings/finding.ts';
import { describeSaving, type Proof, type Proofs } from '../../core/findings/proof.ts';
import { isWithdrawn } from '../../core/findings/rank.ts';
import { firstLine, plural } from '../../core/text.ts';
import { describeCost } from './cost.ts';

export interface Located {
  readonly what: string;
  readonly url: string;
  readonly line: number;
  readonly column: number;
}

/** The places in the page's own source that a finding speaks of. */
export function locate(capture: Capture | null, { mentions }: Finding): Located[] {
  const all = mentions.flatMap(({ site, what }) => {
    const frame = capture?.sites[site]?.[0];
    if (!frame) return [];
    const { url, line, column } = frame.original ?? frame;
    return [{ what, url, line, column }];
  });
  // Call sites that differ further up the stack can end at one place.
  return [...new Map(all.map((located) => [JSON.stringify(located), located])).values()];
}

export function describeFindings(capture: Capture | null, findings: readonly Finding[], proofs?: Proofs): string[] {
  if (findings.length === 0) return ['No findings.'];
  const each = findings.flatMap((finding) => {
    const withdrawn = isWithdrawn(finding);
    const saving = withdrawn ? '' : describeSaving(finding.saving);
    const details = [
      ...(finding.browserMessage ? [`The browser says: ${firstLine(finding.browserMessage)}`] : []),
      ...(withdrawn ? [] : [finding.advice]),
      ...locate(capture, finding).map(({ url, line, column, what }) => `${url}:${line}:${column}: ${what}`),
      `Seen in ${plural(finding.frames, 'frame')}.${saving && ` Saves ${saving} (modelled).`}`,
      ...describeProof(proofs?.each[finding.id]),
    ];
    return [
      `  ${withdrawn ? 'withdrawn' : finding.severity} ${finding.rule}: ${finding.message}`,
      ...details.map((line) => `      ${line}`),
    ];
  });
  const together = proofs?.together
    ? ['All fixes together', ...describeProof(proofs.together).map((line) => `  ${line}`)]
    : [];
  return [plural(findings.length, 'finding'), ...each, ...together];
}

function describeProof(proof: Proof | undefined): string[] {
  if (!proof) return [];
  return [
    `Proof: ${proof.verdict}. ${proof.summary}`,
    ...(proof.cost ? [`Measured: ${describeCost(proof.cost)}.`] : []),
  ];
}
