import { markFile, marksOf, type Flag } from '../page/marks.js';
import type { SiteRecord } from '../settings.ts';

/**
 * The scripts for each match pattern: the marks of the sites that it serves, and then the hooks.
 * No frame matches two patterns, since a browser runs a file once in a frame however often it is listed.
 */
export function planScripts(
  sites: readonly SiteRecord[],
  announced: ReadonlySet<string>,
  matchesPorts: boolean,
): Map<string, string[]> {
  const marks = new Map<string, number[]>();
  for (const record of sites) {
    const own = siteMarks(record, announced.has(record.site));
    for (const origin of [record.site, ...record.embeds]) {
      const pattern = patternOf(origin, matchesPorts);
      marks.set(pattern, [...(marks.get(pattern) ?? []), ...own]);
    }
  }
  return new Map([...marks].map(([pattern, list]) => [pattern, scriptsFor(list)]));
}

export function siteMarks({ site, hookWorkers }: SiteRecord, awaitCapture: boolean): number[] {
  const flags: Record<Flag, boolean> = { enabled: true, hookWorkers, awaitCapture };
  return Object.entries(flags).flatMap(([flag, isSet]) => (isSet ? marksOf(flag as Flag, site) : []));
}

export function scriptsFor(marks: readonly number[]): string[] {
  return [...new Set(marks.map(markFile)), 'hooks.js'];
}

function patternOf(origin: string, matchesPorts: boolean): string {
  if (origin === 'file://') return 'file:///*';
  const { protocol, hostname, port } = new URL(origin);
  const exactPort = `:${port || (protocol === 'https:' ? 443 : 80)}`;
  return `${protocol}//${hostname}${matchesPorts ? exactPort : ''}/*`;
}
