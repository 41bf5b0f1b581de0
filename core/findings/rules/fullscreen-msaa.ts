import { quoted, quotedList } from '../../text.ts';
import { fullScreenDraw } from '../evidence/coverage.ts';
import { reads } from '../evidence/flow.ts';
import type { Rule } from '../rule.ts';
import { loadAndStoreBytes } from '../traffic.ts';
import { whereIssued } from '../wording.ts';

export const fullscreenMsaa: Rule = {
  name: 'fullscreen-msaa',
  title: 'Multisampled full-screen draw',
  severity: 'advice',
  *find(evidence) {
    const { graph, window, seen, live, complete, goesUnread } = evidence;
    if (!complete) return;
    const counted = new Set<number>();
    for (const pass of live) {
      const colors = pass.attachments.filter(({ slot }) => typeof slot === 'number');
      if (colors.length === 0 || pass.unmergeable || seen.twinsOf(pass).some(({ work }) => work?.draws !== 1)) continue;
      if (!colors.every(({ resolve }) => resolve && reads(window.fateOf(resolve, pass.id)))) continue;
      if (!pass.attachments.every((each) => !each.store || goesUnread(pass, each))) continue;
      const draw = fullScreenDraw(evidence, pass);
      // A shader that runs for each sample may well give each its own colour.
      if (!draw || draw.call.bundle || draw.mentions('sample_index', 'sample')) continue;
      if (!colors.every(({ load, slot }) => load === 'clear' || draw.replaces(slot as number))) continue;

      const resources = [...new Set(pass.attachments.map(({ resource }) => resource))];
      const twins = new Set(seen.twinsOf(pass));
      const freed = resources.filter((id) => !counted.has(id) && seen.usesOf(id).every((use) => twins.has(use.pass!)));
      for (const id of freed) counted.add(id);
      const targets = quotedList(colors.map(({ resolve }) => graph.resources[resolve!.resource]!));
      const samples = draw.pipeline.multisample.count;
      yield {
        subject: quoted(pass),
        at: whereIssued(pass),
        passes: [pass.id],
        resources,
        message: `${quoted(pass)} makes one draw that covers the screen, with ${samples} samples a texel. It has no edges to smooth.`,
        advice: `Draw straight into ${targets}, with a sample count of 1${colors.length < pass.attachments.length ? ' and no depth attachment' : ''}.`,
        frames: graph.frames,
        saving: {
          trafficBytes: pass.attachments.reduce((bytes, each) => bytes + loadAndStoreBytes(graph, each), 0),
          memoryBytes: pass.frame === 0 ? freed.reduce((bytes, id) => bytes + graph.resources[id]!.bytes, 0) : 0,
        },
        fix: [{ kind: 'single-sample', pass: pass.id }],
      };
    }
  },
};
