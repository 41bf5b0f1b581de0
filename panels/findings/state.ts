/** Keeps the findings of the open capture current, with what replays have said of them. */

import { batch, computed, effect, signal } from '@preact/signals';
import { messageOf } from '../../core/errors.ts';
import type { Finding } from '../../core/findings/finding.ts';
import { type Intention, type Proof, withProofs } from '../../core/findings/proof.ts';
import type { NonFinite } from '../../core/results/debugging.ts';
import { afterFirstPaint } from '../flows/following.ts';
import { tell, track } from '../state/activity.ts';
import { host } from '../state/outside.ts';
import { findings, mutedRules, shownFindings } from '../state/results.ts';
import { capture, graph, onOpening, openings, plan, site } from '../state/session.ts';
import { worker } from '../worker/client.ts';

export const PROVING = 'Proving';
export const REPLAYING_INTENT = 'Replaying what was meant';

const found = signal<readonly Finding[] | null>(null);
const nonFinite = signal<readonly NonFinite[]>([]);
/** Why the textures have not been searched for NaNs. Null once they have, and while that runs. */
export const unscanned = signal<string | null>(null);

/** Results are kept by the edits that were replayed, since a flag can change the edits of a finding. */
const proofs = signal<ReadonlyMap<string, Proof>>(new Map());
const intentions = signal<ReadonlyMap<string, Intention>>(new Map());
const keys = new WeakMap<Finding['passes'], string>();

/** A finding's list of passes outlives the copies that proofs make of the finding. */
function keyOf({ passes, fix, intended }: Finding): string {
  if (!keys.has(passes)) keys.set(passes, JSON.stringify([fix, intended]));
  return keys.get(passes)!;
}

export const proofOf = (finding: Finding) => proofs.value.get(keyOf(finding));
export const intentionOf = (finding: Finding) => intentions.value.get(keyOf(finding));

export const fixable = computed(() => shownFindings.value?.filter(({ fix }) => fix) ?? []);

const jointProof = signal<{ readonly of: string; readonly count: number; readonly proof: Proof } | null>(null);
const jointKey = (list: readonly Finding[]) => list.map(keyOf).sort().join();
/** Of the fixes that are shown now: it says nothing once one has been muted. */
export const together = computed(() => (jointProof.value?.of === jointKey(fixable.value) ? jointProof.value : null));

export async function proveOne(finding: Finding): Promise<void> {
  const proof = await track(PROVING, (task) => worker.findings.prove(finding, task));
  if (proof) proofs.value = new Map([...proofs.peek(), [keyOf(finding), proof]]);
}

export async function proveEvery(): Promise<void> {
  const asked = fixable.peek();
  const result = await track(PROVING, (task) => worker.findings.proveAll(asked, task));
  if (!result) return;
  const count = Object.values(result.each).filter(({ verdict }) => verdict === 'identical').length;
  batch(() => {
    proofs.value = new Map([...proofs.peek(), ...asked.map((each) => [keyOf(each), result.each[each.id]!] as const)]);
    jointProof.value = result.together && { of: jointKey(asked), count, proof: result.together };
  });
}

export async function replayIntent(finding: Finding): Promise<void> {
  const intention = await track(REPLAYING_INTENT, (task) => worker.findings.showIntended(finding, task));
  if (intention) intentions.value = new Map([...intentions.peek(), [keyOf(finding), intention]]);
}

export async function setMuted(rule: string, muted: boolean): Promise<void> {
  mutedRules.value = [...mutedRules.peek().filter((other) => other !== rule), ...(muted ? [rule] : [])];
  try {
    await host().setMutedRules(site.peek(), mutedRules.peek());
  } catch (error) {
    tell('error', `The muted rules could not be saved: ${messageOf(error)}`);
  }
}

export async function scan(): Promise<void> {
  const opening = openings.peek();
  let failure = 'the search was cancelled.';
  unscanned.value = null;
  // With no GPU the other findings still stand, so a failure is a note in this view and no error.
  const result = await track('Looking for NaNs', async (task) => {
    await afterFirstPaint();
    return worker.findings.scan(undefined, task).catch((error: unknown) => {
      if (!task.signal?.aborted) failure = messageOf(error);
    });
  });
  if (opening !== openings.peek()) return;
  if (!result) unscanned.value = failure;
  else if (result.length > 0) nonFinite.value = result;
}

function startAfresh(): void {
  found.value = jointProof.value = unscanned.value = null;
  nonFinite.value = [];
  proofs.value = new Map();
  intentions.value = new Map();
  // GPU work runs in turn, and the thumbnails should come first.
  if (capture.peek()) queueMicrotask(scan);
}

/** No other option of the compiler bears on a finding. */
const flags = computed(() => JSON.stringify([plan.value?.options.passFlags, plan.value?.options.resourceFlags]));

function findAnew(): (() => void) | undefined {
  if (!graph.value || !flags.value) return undefined;
  const controller = new AbortController();
  const { signal: wanted } = controller;
  worker.findings.find(nonFinite.value, { signal: wanted }).then(
    (result) => wanted.aborted || (found.value = result),
    (error: unknown) => wanted.aborted || tell('error', `Looking for findings failed: ${messageOf(error)}`),
  );
  return () => controller.abort();
}

function publish(): void {
  const proven = found.value?.flatMap((each) => (proofOf(each) ? [[each.id, proofOf(each)!] as const] : []));
  findings.value = found.value && withProofs(found.value, Object.fromEntries(proven ?? []));
}

/** The Overview and the graph show findings too, so they are kept current whether their view is open or not. */
export function followFindings(): void {
  onOpening(startAfresh);
  effect(findAnew);
  effect(publish);
}
