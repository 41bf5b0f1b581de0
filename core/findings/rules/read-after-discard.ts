import type { Access } from '../../graph/graph.ts';
import { overlap } from '../../graph/spans.ts';
import { quoted } from '../../text.ts';
import { fullScreenDraw } from '../evidence/coverage.ts';
import { ignoresLoaded } from '../evidence/depth.ts';
import { reads } from '../evidence/flow.ts';
import type { Rule } from '../rule.ts';
import { attachmentName, opName, whereIssued } from '../wording.ts';

const VERBS: { readonly [U in Access['usage']]?: string } = {
  sampled: 'samples',
  'copy-source': 'copies',
  'color-attachment': 'loads',
  'depth-attachment': 'loads',
  'depth-read': 'tests against',
};

export const readAfterDiscard: Rule = {
  name: 'read-after-discard',
  title: 'Read after discard',
  severity: 'error',
  *find(evidence) {
    const { graph, seen, complete } = evidence;
    if (!complete) return;
    for (const pass of graph.passes) {
      for (const attachment of pass.attachments) {
        const { store, slot, resource, depthSlice } = attachment;
        // A reader of a 3D texture may well keep to its other slices.
        if (store !== 'discard' || depthSlice !== undefined) continue;
        const use = seen.nextUse(attachment, pass.id);
        if (!reads(use) || (use.pass && use.access.assumed)) continue;
        const reader = use.pass;
        const loaded = reader?.attachments.find((each) => overlap(each, attachment));
        // Engines load and discard a stencil aspect that they never use, which harms nothing.
        const isUnused =
          loaded && (slot === 'stencil' || reader!.work?.draws) && ignoresLoaded(evidence, reader!, loaded);
        if (isUnused) continue;

        const name = attachmentName(graph, attachment);
        const when = reader && reader.frame > pass.frame ? ' in a later frame' : '';
        const reading = use.pass
          ? `${quoted(use.pass)} ${VERBS[use.access.usage] ?? 'reads'} it${when}`
          : 'the page shows it';
        const inWindow = reader && (graph.passes[reader.id] ?? seen.twinsOf(reader)[0]!);
        const isCovered =
          typeof loaded?.slot === 'number' && fullScreenDraw(evidence, inWindow!)?.replaces(loaded.slot);
        const isWider = reader && !loaded && use.access.end - use.access.start > attachment.end - attachment.start;
        const excuse =
          (isCovered && ' Its first draw paints over them, so no harm shows yet.') ||
          (isWider && ' That does no harm if it keeps to the other mips or layers of its view.') ||
          '';
        yield {
          subject: `${name} in ${quoted(pass)}`,
          at: whereIssued(pass),
          severity: excuse ? 'warning' : 'error',
          passes: inWindow ? [pass.id, inWindow.id] : [pass.id],
          resources: [resource],
          message: `${quoted(pass)} discards ${name}, and then ${reading}. A discard leaves only zeros.${excuse}`,
          advice: `Set ${opName(attachment, 'store')} to "store"${loaded?.load ? `, or clear it in ${quoted(reader!)} if the old contents are not wanted` : ''}.`,
          frames: seen.graph.frames,
          intended: [{ kind: 'attachment', pass: pass.id, slot, store: 'store' }],
        };
      }
    }
  },
};
