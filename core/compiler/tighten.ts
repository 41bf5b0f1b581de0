/** Turns stores that nothing needs into discards, and loads of zeros into clears. */

import { formatInfo } from '../capture/formats.ts';
import type { Attachment, Graph } from '../graph/graph.ts';
import { quoted } from '../text.ts';
import type { CompileOptions } from './options.ts';
import type { AttachmentChange, Decision } from './plan.ts';
import { firstOf, lastOf, type Schedule, type StepId } from './schedule.ts';
import { type History, type Track, tracksIn, type Use } from './tracks.ts';

export interface Tightening {
  readonly changes: readonly AttachmentChange[];
  readonly decisions: readonly Decision[];
}

export function tighten(graph: Graph, { steps }: Schedule, history: History, options: CompileOptions): Tightening {
  const changes: AttachmentChange[] = [];
  const decisions: Decision[] = [];
  if (!options.tighten) return { changes, decisions };

  /** A clear and a discard are writes. Only where the step writes already do the edges allow for one. */
  const everywhere = (attachment: Attachment, step: StepId, holds: (track: Track, at: number) => boolean) =>
    attachment.depthSlice === undefined &&
    tracksIn(history.tracks, attachment).every((track) => {
      const at = indexOfUse(track.uses, step);
      return at >= 0 && track.uses[at]!.writer >= 0 && holds(track, at);
    });

  const isUnread = ({ uses }: Track, at: number) => !uses[at]!.rooted && !uses[at + 1]?.needsOld;

  const holdsZeros = ({ uses, resource, start, end }: Track, at: number) => {
    let before = at - 1;
    while (before >= 0 && uses[before]!.writer < 0) before--;
    if (before < 0) return graph.resources[resource]!.transient;
    return lastOf(steps[uses[before]!.step]!).attachments.some(
      (other) =>
        other.store === 'discard' &&
        other.depthSlice === undefined &&
        other.resource === resource &&
        other.start <= start &&
        other.end >= end,
    );
  };

  steps.forEach((step, id) => {
    const [first, last] = [firstOf(step), lastOf(step)];
    for (const attachment of last.attachments) {
      const { slot, resource } = attachment;
      const opening = first === last ? attachment : first.attachments.find((each) => each.slot === slot)!;
      const clears = opening.load === 'load' && everywhere(opening, id, holdsZeros);
      const discards = attachment.store === 'store' && everywhere(attachment, id, isUnread);
      if (!clears && !discards) continue;

      const name = nameOf(graph, attachment);
      const decide = (pass: number, reason: string) => decisions.push({ phase: 'tighten', pass, resource, reason });
      if (clears) decide(first.id, `clears ${name} and does not load it: it holds only zeros`);
      if (discards) decide(last.id, `discards ${name} and does not store it: nothing reads this version`);
      if (clears && discards && first === last) {
        changes.push({ pass: first.id, slot, load: 'clear', store: 'discard' });
      } else {
        if (clears) changes.push({ pass: first.id, slot, load: 'clear' });
        if (discards) changes.push({ pass: last.id, slot, store: 'discard' });
      }
    }
  });
  return { changes, decisions };
}

function nameOf({ resources }: Graph, { slot, resource }: Attachment): string {
  const { texture } = resources[resource]!;
  const aspect = texture && formatInfo(texture.format).aspects.length > 1 ? `the ${slot} of ` : '';
  return aspect + quoted(resources[resource]!);
}

function indexOfUse(uses: readonly Use[], step: StepId): number {
  let [low, high] = [0, uses.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (uses[middle]!.step < step) low = middle + 1;
    else high = middle;
  }
  return uses[low]?.step === step ? low : -1;
}
