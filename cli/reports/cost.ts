import type { CostComparison } from '../../core/results/timing.ts';
import { formatBytes, formatMs } from '../../core/text.ts';

export function describeCost({ before, after, withinNoise }: CostComparison): string {
  const time = `${formatMs(before.time.median)} → ${formatMs(after.time.median)}${withinNoise ? ' (within the noise)' : ''}`;
  return `${time}, ${formatBytes(before.allocatedBytes)} → ${formatBytes(after.allocatedBytes)} allocated`;
}
