import type { TimedPass } from '../../core/compiler/plan.ts';

/** Left and right go along a queue. Up and down go to the nearest pass in time on the next queue that has any. */
export function passAfterKey(
  passes: readonly TimedPass[],
  from: TimedPass | undefined,
  key: string,
): TimedPass | undefined {
  if (!['ArrowLeft', 'ArrowRight', 'ArrowUp', 'ArrowDown', 'Home', 'End'].includes(key)) return undefined;
  if (!from) return passes.at(key === 'End' ? -1 : 0);
  const lane = passes.filter(({ queue }) => queue === from.queue);
  if (key === 'Home' || key === 'End') return lane.at(key === 'End' ? -1 : 0);
  if (key === 'ArrowLeft' || key === 'ArrowRight')
    return lane[lane.indexOf(from) + (key === 'ArrowLeft' ? -1 : 1)] ?? from;

  const lanesAway = ({ queue }: TimedPass) => (queue - from.queue) * (key === 'ArrowUp' ? -1 : 1);
  const timeAway = ({ start, end }: TimedPass) => Math.abs(start + end - from.start - from.end);
  const others = passes.filter((pass) => lanesAway(pass) > 0);
  return others.sort((a, b) => lanesAway(a) - lanesAway(b) || timeAway(a) - timeAway(b))[0] ?? from;
}
