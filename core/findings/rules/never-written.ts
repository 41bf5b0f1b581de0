import type { Capture } from '../../capture/capture.ts';
import { objectOf } from '../../capture/lookup.ts';
import { TextureUsage } from '../../capture/usage.ts';
import type { Resource } from '../../graph/graph.ts';
import { framesSeen, quoted } from '../../text.ts';
import { startsAsZeros } from '../evidence/contents.ts';
import { fullScreenDraw } from '../evidence/coverage.ts';
import type { Evidence } from '../evidence/evidence.ts';
import type { Rule, Sighting } from '../rule.ts';
import { bytesOf } from '../traffic.ts';
import { whereIssued } from '../wording.ts';

/** Engines bind a tiny blank texture wherever a material has no map. */
const PLACEHOLDER_TEXELS = 16;
const WRITABLE = TextureUsage.COPY_DST | TextureUsage.STORAGE_BINDING | TextureUsage.RENDER_ATTACHMENT;

function unwrittenTexture({ window, seen }: Evidence, capture: Capture, resource: Resource): Sighting | undefined {
  const [width, height] = resource.texture!.size;
  if (width * height <= PLACEHOLDER_TEXELS || seen.usesOf(resource.id).some(({ access }) => access.mode !== 'read'))
    return undefined;
  const readers = window.usesOf(resource.id).flatMap((use) => (use.pass && !use.access.assumed ? use.pass : []));
  const object = objectOf(capture, resource.object!, 'texture', 'externalTexture');
  if (readers.length === 0 || object.type !== 'texture' || !startsAsZeros(capture, object.id)) return undefined;

  const frames = seen.graph.frames;
  const isSure = object.createdIn !== undefined || (object.usage & WRITABLE) === 0;
  return {
    subject: quoted(resource),
    at: { site: object.site, what: `${quoted(resource)} is created` },
    variant: String(isSure),
    passes: readers.map(({ id }) => id),
    resources: [resource.id],
    message: isSure
      ? `${quoted(readers[0]!)} reads ${quoted(resource)}, which nothing has ever written. It gets only zeros.`
      : `${quoted(readers[0]!)} reads ${quoted(resource)}, which holds only zeros, and nothing writes it in ${framesSeen(frames)}.`,
    advice:
      'Upload or render to it first, or check that the right texture is bound. If zeros are meant, a 1x1 texture will do.',
    frames,
  };
}

function loadedCanvas(evidence: Evidence, capture: Capture, resource: Resource): Sighting | undefined {
  const { graph, window } = evidence;
  const pass = window.usesOf(resource.id)[0]?.pass;
  const attachment = pass?.attachments.find((each) => each.resource === resource.id);
  // One that was handed out before the window may have been drawn to then.
  if (!pass || attachment?.load !== 'load' || !startsAsZeros(capture, resource.object!)) return undefined;
  const isCovered = fullScreenDraw(evidence, pass)?.replaces(attachment.slot as number);
  return {
    subject: `the canvas in ${quoted(pass)}`,
    at: whereIssued(pass),
    severity: isCovered ? 'advice' : 'warning',
    passes: [pass.id],
    resources: [resource.id],
    message:
      `${quoted(pass)} loads a new canvas texture. That holds only zeros, never the last frame's picture.` +
      (isCovered ? ' Its first draw paints over them, so no harm is done.' : ''),
    advice: `Set loadOp to "clear".${isCovered ? '' : ' To build on the last frame, draw into a texture of your own and copy that to the canvas.'}`,
    frames: graph.frames,
    saving: { trafficBytes: bytesOf(graph, attachment) },
    fix: [{ kind: 'attachment', pass: pass.id, slot: attachment.slot, load: 'clear' }],
  };
}

export const neverWritten: Rule = {
  name: 'never-written',
  title: 'Never written',
  severity: 'warning',
  find(evidence) {
    const { capture, graph, complete } = evidence;
    if (!capture || !complete) return [];
    return graph.resources
      .filter(({ texture }) => texture)
      .flatMap((resource) => (resource.canvas ? loadedCanvas : unwrittenTexture)(evidence, capture, resource) ?? []);
  },
};
