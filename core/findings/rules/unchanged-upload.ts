import { groupBy } from '../../groups.ts';
import { formatBytes } from '../../text.ts';
import { sameBytes, type Upload, uploadOf } from '../evidence/contents.ts';
import type { Evidence } from '../evidence/evidence.ts';
import type { Rule } from '../rule.ts';
import { nameOf, whereIssued } from '../wording.ts';

/** Below this, to track changes would cost about as much as the upload. */
const SMALLEST = 4096;

/** Whether nothing else writes there in any frame seen, so that the bytes would have stayed. */
function isSoleWriter({ seen }: Evidence, uploads: readonly Upload[]): boolean {
  const own = new Set(uploads.flatMap(({ pass }) => seen.twinsOf(pass).map(({ id }) => id)));
  return uploads[0]!.pass.accesses.every((span) => {
    for (let use = seen.lastWrite(span, Infinity); use; use = seen.lastWrite(span, use.at)) {
      if (!own.has(use.at) && use.at > uploads[0]!.pass.id) return false;
    }
    return true;
  });
}

export const unchangedUpload: Rule = {
  name: 'unchanged-upload',
  title: 'Unchanged upload',
  severity: 'advice',
  *find(evidence) {
    const { capture, graph, seen, complete } = evidence;
    if (!capture || !complete || graph.frames < 2) return;
    const large = graph.passes
      .flatMap((pass) => uploadOf(capture, pass) ?? [])
      .filter(({ op, bytes }) => op.op !== 'mappedWrite' && bytes.length >= SMALLEST);
    for (const uploads of groupBy(large, ({ destination }) => destination).values()) {
      const [first, ...repeats] = uploads as [Upload, ...Upload[]];
      if (new Set(uploads.map(({ pass }) => pass.frame)).size < graph.frames) continue;
      if (!repeats.every(({ bytes }) => sameBytes(bytes, first.bytes)) || !isSoleWriter(evidence, uploads)) continue;
      // Uploads that stop during the watch were warm-up. A page that stops drawing may cut its last frame short.
      if (seen.twinsOf(first.pass).length < seen.graph.frames - 1) continue;
      const { resource } = first.pass.accesses[0]!;
      yield {
        subject: nameOf(graph, resource),
        at: whereIssued(first.pass),
        passes: uploads.map(({ pass }) => pass.id),
        resources: [resource],
        message: `The same ${formatBytes(first.bytes.length)} are uploaded to ${nameOf(graph, resource)} in every frame of the window.`,
        advice: 'Upload them only when they change.',
        frames: graph.frames,
        saving: { trafficBytes: first.bytes.length * uploads.length },
        fix: repeats.map(({ pass }) => ({ kind: 'drop', pass: pass.id })),
      };
    }
  },
};
