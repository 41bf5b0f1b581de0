/** The findings of a file, their proofs, and the limits that a user's CI sets on them. */

import { InputError } from '../core/errors.ts';
import { findAll } from '../core/findings/find.ts';
import type { Finding } from '../core/findings/finding.ts';
import { withProofs, type Proofs } from '../core/findings/proof.ts';
import { isWithdrawn } from '../core/findings/rank.ts';
import { RULES } from '../core/findings/rules.ts';
import { formatBytes, plural } from '../core/text.ts';
import type { Arguments, Flags } from './command.ts';
import { describeFindings, locate, type Located } from './reports/findings.ts';
import type { Subject } from './subject.ts';

export const REVIEW_FLAGS: Flags = {
  prove: { help: 'replay with each fix to prove it, and scan for NaNs and infinities' },
  mute: { value: 'RULE', help: 'leave out the findings of a rule' },
  'fail-on': { value: 'error|warning', help: 'exit 1 on a finding of this severity or worse' },
  'max-passes': { value: 'N', help: 'exit 1 if a recorded frame has more passes, uploads aside' },
  'max-transient-bytes': { value: 'SIZE', help: 'exit 1 if the recorded transients take more, such as 64MiB' },
};

export interface Review {
  readonly findings: readonly (Finding & { readonly locations: readonly Located[] })[];
  readonly proofs: Proofs | undefined;
  /** A sentence for each limit that was passed. */
  readonly exceeded: readonly string[];
  readonly lines: readonly string[];
}

export async function review(args: Arguments, subject: Subject): Promise<Review> {
  const { capture, graph, plan } = subject;
  const muted = args.all('mute');
  const unknown = muted.find((name) => !RULES.some((rule) => rule.name === name));
  if (unknown !== undefined) {
    throw new InputError(`There is no rule "${unknown}". The rules are ${RULES.map(({ name }) => name).join(', ')}.`);
  }
  const failOn = args.choice('fail-on', ['error', 'warning']);
  const overBudget = checkBudgets(args, subject);

  let findings = findAll({ capture, graph, plan, muted });
  let proofs: Proofs | undefined;
  if (args.has('prove')) {
    const { gpu, file } = await subject.onGpu();
    findings = findAll({ capture, graph, plan, muted, nonFinite: await gpu.run('nonFinite', { file, graph }) });
    proofs = await gpu.run('prove', { file, graph, findings });
    findings = withProofs(findings, proofs.each);
  }

  const failing = findings.filter(
    (finding) => failOn && !isWithdrawn(finding) && ['error', failOn].includes(finding.severity),
  );
  const exceeded = [
    ...(failing.length > 0 ? [`--fail-on ${failOn}: ${plural(failing.length, 'finding')}.`] : []),
    ...overBudget,
  ];
  return {
    findings: findings.map((finding) => ({ ...finding, locations: locate(capture, finding) })),
    proofs,
    exceeded,
    lines: describeFindings(capture, findings, proofs),
  };
}

function checkBudgets(args: Arguments, { graph, plan }: Subject): string[] {
  const [mostPasses, mostBytes] = [
    args.count('max-passes', 0) ?? Infinity,
    args.bytes('max-transient-bytes') ?? Infinity,
  ];
  const counts = new Map<number, number>();
  for (const { frame, kind } of graph.passes) if (kind !== 'upload') counts.set(frame, (counts.get(frame) ?? 0) + 1);
  const passes = Math.max(0, ...counts.values());
  const bytes = plan.memory.recorded;
  return [
    ...(passes > mostPasses ? [`--max-passes ${mostPasses}: a frame has ${passes}.`] : []),
    ...(bytes > mostBytes
      ? [`--max-transient-bytes ${mostBytes}: the transients take ${bytes} (${formatBytes(bytes)}, modelled).`]
      : []),
  ];
}
