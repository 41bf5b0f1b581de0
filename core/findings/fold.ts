/** Folds the sightings of one fault, across frames and from one call site, into one finding. */

import { findObject } from '../capture/lookup.ts';
import { groupBy } from '../groups.ts';
import { listed } from '../text.ts';
import type { Evidence } from './evidence/evidence.ts';
import { lineOf } from './evidence/sites.ts';
import type { Finding, Mention, Saving } from './finding.ts';
import type { Rule, Sighting } from './rule.ts';
import { nameOf, whereIssued } from './wording.ts';

const MOST_MENTIONS = 8;

const distinct = <T>(items: readonly T[]) => [...new Set(items)];

function totalSaving(sightings: readonly Sighting[], frames: number): Saving | undefined {
  const sum = (key: keyof Saving) => sightings.reduce((total, { saving }) => total + (saving?.[key] ?? 0), 0);
  const saving = {
    memoryBytes: sum('memoryBytes'),
    trafficBytes: Math.round(sum('trafficBytes') / frames),
    calls: Math.round(sum('calls') / frames),
  };
  const entries = Object.entries(saving).filter(([, amount]) => amount > 0);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** A pass's repeats in later frames add nothing, even where their labels differ. */
function subjectsOf({ seen }: Evidence, sightings: readonly Sighting[]): string[] {
  const passOf = ({ passes }: Sighting) => seen.graph.passes[passes[0] ?? -1];
  const byTwins = groupBy(sightings, (sighting) => (passOf(sighting) ? seen.twinsOf(passOf(sighting)!) : sighting));
  const earliest = [...byTwins.values()].flatMap((same) => same.filter((each) => passOf(each) === passOf(same[0]!)));
  return distinct(earliest.map(({ subject }) => subject));
}

function mentionsOf(
  { capture, graph }: Evidence,
  sightings: readonly Sighting[],
  { passes, resources }: Pick<Finding, 'passes' | 'resources'>,
): Mention[] {
  if (!capture) return [];
  const places = [
    ...sightings.flatMap(({ at, mentions = [] }) => [at, ...mentions]),
    ...passes.map((id) => whereIssued(graph.passes[id]!)),
    ...resources.map((id) => ({
      site: findObject(capture, graph.resources[id]!.object ?? -1)?.site,
      what: `${nameOf(graph, id)} is created`,
    })),
  ];
  const byLine = groupBy(places, ({ site }) => lineOf(capture, site));
  byLine.delete(undefined);
  return [...byLine.values()].slice(0, MOST_MENTIONS).map(([first]) => ({ site: first!.site!, what: first!.what }));
}

export function fold(rule: Rule, evidence: Evidence): Finding[] {
  const { capture, graph } = evidence;
  const keyOf = ({ at, subject, severity = rule.severity, variant = '' }: Sighting) =>
    `${rule.name} ${severity} ${variant} ${lineOf(capture, at.site) ?? subject}`;

  return [...groupBy(rule.find(evidence), keyOf)].map(([id, sightings]) => {
    const { message, advice, browserMessage, severity = rule.severity } = sightings[0]!;
    const others = subjectsOf(evidence, sightings).slice(1);
    // The evidence runs on into the watch, whose passes and resources are not in the graph.
    const passes = distinct(sightings.flatMap((each) => each.passes)).filter((pass) => graph.passes[pass]);
    const resources = distinct(sightings.flatMap((each) => each.resources)).filter((each) => graph.resources[each]);
    const mentions = mentionsOf(evidence, sightings, { passes, resources });
    const saving = totalSaving(sightings, Math.max(1, graph.frames));
    const editsFor = (key: 'fix' | 'intended') => {
      const edits = capture ? sightings.flatMap((each) => each[key] ?? []) : [];
      return edits.length > 0 && { [key]: edits };
    };
    return {
      id,
      rule: rule.name,
      severity,
      passes,
      resources,
      message: others.length > 0 ? `${message} The same goes for ${listed(others)}.` : message,
      advice,
      mentions,
      sites: mentions.map(({ site }) => site),
      frames: sightings.reduce((most, { frames }) => Math.max(most, frames), 0),
      ...(browserMessage && { browserMessage }),
      ...(saving && { saving }),
      ...editsFor('fix'),
      ...editsFor('intended'),
    };
  });
}
