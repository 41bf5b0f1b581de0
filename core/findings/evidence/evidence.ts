/** What every rule may ask about a capture. */

import type { Capture } from '../../capture/capture.ts';
import type { ObjectId } from '../../capture/objects.ts';
import { applyFlags } from '../../compiler/flags.ts';
import type { CompileOptions } from '../../compiler/options.ts';
import type { Attachment, Graph, Pass, ResourceId, Span } from '../../graph/graph.ts';
import type { NonFinite } from '../../results/debugging.ts';
import { type Flow, flowOf, reads } from './flow.ts';
import { type Seen, seenOf } from './seen.ts';

export interface Evidence {
  /** Null for a graph that was written by hand. */
  readonly capture: Capture | null;
  /** The window, with the user's flags. */
  readonly graph: Graph;
  /** Errs toward "needed": a write whose fate is not known counts as read. */
  readonly window: Flow;
  /** Errs toward "not needed". It runs on through the watch, so it can veto what the window alone suggests. */
  readonly seen: Seen & Flow;
  /** False where the page made calls that the capture lacks. Nothing can then be said to go unread or unwritten. */
  readonly complete: boolean;
  /** The passes of the window that ran and are needed. Waste in the others is not worth a word. */
  readonly live: readonly Pass[];
  readonly nonFinite: readonly NonFinite[];
  resourcesOf(...objects: ObjectId[]): ResourceId[];
  /** Whether nothing reads what the pass leaves in this part of an attachment, in any frame seen. */
  goesUnread(pass: Pass, attachment: Attachment, part?: (attachment: Attachment) => Span | undefined): boolean;
}

/** To see the watch takes a second reconstruction, which a change of flags need not repeat. */
const seenByGraph = new WeakMap<Graph, Seen>();

export function gatherEvidence(
  capture: Capture | null,
  recorded: Graph,
  options: CompileOptions,
  nonFinite: readonly NonFinite[],
): Evidence {
  const graph = applyFlags(recorded, options);
  const window = flowOf(graph);
  const whole = seenByGraph.get(recorded) ?? seenOf(capture, recorded);
  seenByGraph.set(recorded, whole);
  const seen = { ...whole, ...flowOf(whole.graph) };
  const byObject = new Map(graph.resources.map(({ object, id }) => [object, id]));

  return {
    capture,
    graph,
    window,
    seen,
    complete:
      (capture?.gaps.every(({ kind }) => kind === 'contents') ?? true) && graph.passes.every(({ keep }) => !keep),
    live: graph.passes.filter(({ id }) => window.isLive(id)),
    nonFinite,
    resourcesOf: (...objects) => objects.flatMap((object) => byObject.get(object) ?? []),
    goesUnread(pass, attachment, part = (whole) => whole) {
      if (reads(window.fateOf(part(attachment)!, pass.id))) return false;
      return seen.twinsOf(pass).every((twin) => {
        const same = twin.attachments.find(({ slot }) => slot === attachment.slot);
        const span = same && part(same);
        return !span || !reads(seen.fateOf(span, twin.id));
      });
    },
  };
}
