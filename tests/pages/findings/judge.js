import { scanNonFinite } from '../../../capture/replay/non-finite.ts';
import { proveAll, showIntended } from '../../../capture/replay/prove.ts';
import { findAll } from '../../../core/findings/find.ts';

/** All findings, with labels for ids, each fix proven and each intent replayed. */
export async function judge({ capture, graph, replay }, { timed = false, only } = {}) {
  const all = findAll({ capture, graph, nonFinite: await scanNonFinite(replay, graph) });
  const found = all.filter(({ rule }) => !only || rule === only);
  const { each, together } = await proveAll(replay, graph, found, {}, { timed });
  const labels = (ids, list) => [...new Set(ids.map((id) => list[id].label))];
  const plain = (result) =>
    result && {
      ...result,
      differences: result.differences.length,
      pictures: result.pictures && Object.keys(result.pictures),
    };
  const findings = [];
  for (const finding of found) {
    findings.push({
      ...finding,
      passes: labels(finding.passes, graph.passes),
      resources: labels(finding.resources, graph.resources),
      proof: plain(each[finding.id]),
      intention: finding.intended && plain(await showIntended(replay, graph, finding)),
    });
  }
  return { findings, together: plain(together) };
}
