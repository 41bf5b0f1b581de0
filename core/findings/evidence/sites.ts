/**
 * Tells which call sites of different frames are one call. The outer part of a stack varies with how its frame was
 * started: the first frame is often called directly, and the others by an animation frame or after an `await`.
 */

import type { CallSite, Capture, Frame, StackFrame } from '../../capture/capture.ts';
import type { SiteId } from '../../capture/objects.ts';
import { append } from '../../groups.ts';

/** Bounds the search where one function makes every call of a frame. */
const MOST_RIVALS = 512;

const placeOf = (frame: StackFrame | undefined) => frame && `${frame.line}:${frame.column} ${frame.url}`;

/** The very line of the call, whatever led to it. */
export function lineOf(capture: Capture | null, site: SiteId | undefined): string | undefined {
  return placeOf(capture?.sites[site ?? -1]?.[0]);
}

function sharedDepth(a: CallSite, b: CallSite): number {
  const depth = a.findIndex(
    ({ line, column, url }, at) => b[at]?.line !== line || b[at].column !== column || b[at].url !== url,
  );
  return depth < 0 ? a.length : depth;
}

function sitesIn({ ops, creations }: Frame): Set<SiteId> {
  const commands = ops.flatMap((op) => (op.op === 'submit' ? op.buffers.flatMap((buffer) => buffer.commands) : []));
  return new Set([...creations, ...ops, ...commands].flatMap((each) => ('site' in each ? (each.site ?? []) : [])));
}

/** A site that is new in a frame stands for the most alike of the earlier ones that this frame lacks. */
export function firstSites({ frames, sites }: Capture): Map<SiteId, SiteId> {
  const first = new Map<SiteId, SiteId>();
  const byInnermost = new Map<string | undefined, SiteId[]>();
  for (const frame of frames) {
    const present = [...sitesIn(frame)];
    const taken = new Set(present.map((site) => first.get(site)));
    for (const site of present.filter((each) => !first.has(each))) {
      const stack = sites[site] ?? [];
      const rivals =
        byInnermost
          .get(placeOf(stack[0]))
          ?.slice(-MOST_RIVALS)
          .filter((rival) => !taken.has(rival)) ?? [];
      const depths = rivals.map((rival) => sharedDepth(stack, sites[rival] ?? []));
      const match = rivals[depths.indexOf(Math.max(...depths))] ?? site;
      if (match === site) append(byInnermost, placeOf(stack[0]), site);
      first.set(site, match);
      taken.add(match);
    }
  }
  return first;
}
