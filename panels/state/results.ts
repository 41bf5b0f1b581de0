/** What is known of the open capture beyond its plan. Each is null until its work has run. */

import { computed, signal } from '@preact/signals';
import type { Violation } from '../../core/checker/check.ts';
import type { Finding } from '../../core/findings/finding.ts';
import { isWithdrawn } from '../../core/findings/rank.ts';
import type { PassId } from '../../core/graph/graph.ts';
import type { FullWrite } from '../../core/graph/reconstruct.ts';
import type { CostComparison, PassTimes } from '../../core/results/timing.ts';
import type { Picture, Verification } from '../../core/results/verification.ts';

/** Found anew after each compile. */
export const findings = signal<readonly Finding[] | null>(null);
/** The rules that the user has muted for the site of the open capture. */
export const mutedRules = signal<readonly string[]>([]);
export const shownFindings = computed(
  () => findings.value?.filter((finding) => !mutedRules.value.includes(finding.rule)) ?? null,
);
/** Without those whose fix a replay has refuted. */
export const standingFindings = computed(() => shownFindings.value?.filter((finding) => !isWithdrawn(finding)) ?? null);

/** These three judge one plan, and are dropped with it. */
export const violations = signal<readonly Violation[] | null>(null);
export const verification = signal<Verification | null>(null);
export const cost = signal<CostComparison | null>(null);

export const times = signal<PassTimes | null>(null);
/** The storage writes that a replay found to cover their targets. */
export const fullWrites = signal<readonly FullWrite[] | null>(null);
export const thumbnails = signal<ReadonlyMap<PassId, Picture> | null>(null);
