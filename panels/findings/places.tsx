/** The passes, resources and source locations of a finding. */

import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import type { Finding, Mention } from '../../core/findings/finding.ts';
import type { Graph } from '../../core/graph/graph.ts';
import { capture } from '../state/session.ts';
import { Facts } from '../widgets/blocks.tsx';
import { CallStack, LocationLink, PassLink, ResourceLink } from '../widgets/links.tsx';
import { Popover } from '../widgets/popover.tsx';

/** The innermost frame is often a function that begins every pass, and its caller the line to change. */
const FRAMES_IN_LINE = 2;

function FirstFew({ items, most, lines }: { items: readonly ComponentChildren[]; most: number; lines?: boolean }) {
  const [all, setAll] = useState(false);
  const hidden = all || items.length <= most + 1 ? 0 : items.length - most;
  return (
    <div class={lines ? 'findings-lines' : 'findings-links'}>
      {items.slice(0, items.length - hidden)}
      {hidden > 0 && (
        <button type="button" class="link" onClick={() => setAll(true)}>
          {hidden} more
        </button>
      )}
    </div>
  );
}

function Place({ site, what }: Mention) {
  const frames = capture.value?.sites[site] ?? [];
  return (
    <div class="findings-place">
      <span class="ellipsis" title={what}>
        {what}
      </span>
      {frames.slice(0, FRAMES_IN_LINE).map((frame, depth) => (
        <span>
          <span class="dim">{depth > 0 ? 'from' : 'at'} </span>
          <LocationLink frame={frame} />
        </span>
      ))}
      {frames.length > FRAMES_IN_LINE && (
        <Popover title={`Call stack: ${what}`} label="stack" variant="quiet">
          <CallStack frames={frames} />
        </Popover>
      )}
    </div>
  );
}

/** Later frames repeat the first, so only the passes and resources of one frame are named. */
function onceEach(ids: readonly number[], labelled: readonly { label: string; frame?: number }[]): number[] {
  const frame = labelled[ids[0] ?? -1]?.frame;
  const labels = new Set<string>();
  return ids.filter((id) => {
    const each = labelled[id]!;
    return each.frame === frame && !labels.has(each.label) && labels.add(each.label);
  });
}

export function Places({ finding, graph }: { finding: Finding; graph: Graph }) {
  const passes = onceEach(finding.passes, graph.passes).map((pass) => <PassLink pass={pass} />);
  const resources = onceEach(finding.resources, graph.resources).map((id) => <ResourceLink resource={id} />);
  const places = finding.mentions.map((mention) => <Place {...mention} />);
  return (
    <Facts
      facts={[
        ['Passes', passes.length > 0 && <FirstFew items={passes} most={4} />],
        ['Resources', resources.length > 0 && <FirstFew items={resources} most={4} />],
        ['Source', places.length > 0 && <FirstFew items={places} most={3} lines />],
        ['Browser', finding.browserMessage && <pre class="verbatim">{finding.browserMessage.trim()}</pre>],
      ]}
    />
  );
}
