/** Names for the passes and resources that the page left unlabelled. */

import type { Capture } from '../capture/capture.ts';
import type { SiteId } from '../capture/objects.ts';
import { BufferUsage } from '../capture/usage.ts';
import { formatBytes, shortened } from '../text.ts';
import type { Call } from './calls.ts';
import type { Draft } from './events.ts';
import type { Span } from './graph.ts';
import { stagesOf } from './pipelines.ts';
import type { Stored } from './resources.ts';
import { subresourceAt } from './subresources.ts';

/** Entry points and functions called so say nothing of what they do. Nor do minified names. */
const GENERIC =
  /^(?:.{0,2}|(?:[vfcp]s|vert|vertex|frag|fragment|comp|compute)?_?main(?:_?(?:[vfcp]s|vertex|fragment))?|frag|fragment|vert|vertex|compute|_start|anonymous|<anonymous>|eval|frame|render|draw|loop|tick|animate|bind|begin|execute|run|update)$/i;

const MAX_QUOTED = 48;

const BUFFER_ROLES = [
  [BufferUsage.MAP_READ, 'readback'],
  [BufferUsage.MAP_WRITE, 'staging'],
  [BufferUsage.INDIRECT, 'indirect'],
  [BufferUsage.INDEX, 'index'],
  [BufferUsage.VERTEX, 'vertex'],
  [BufferUsage.UNIFORM, 'uniform'],
  [BufferUsage.STORAGE, 'storage'],
  [BufferUsage.QUERY_RESOLVE, 'query'],
] as const;

const VERBS: { readonly [Op in Draft['command']['op']]?: string } = {
  clearBuffer: 'Clear',
  resolveQuerySet: 'Resolve',
  mappedWrite: 'Mapped write',
  copyExternalImageToTexture: 'Upload image',
  importExternalTexture: 'Import video',
};

/** Gives the second and later users of a name a number. */
export function numbering(taken: Iterable<string> = []): (name: string) => string {
  const used = new Set(taken);
  const counts = new Map<string, number>();
  return (name) => {
    let count = counts.get(name) ?? 1;
    let unique = name;
    while (used.has(unique)) unique = /#\d+$/.test(name) ? `${name} (${++count})` : `${name} #${++count}`;
    counts.set(name, count);
    used.add(unique);
    return unique;
  };
}

/** An engine's wrapper of the WebGPU call says no more than the call. */
const WRAPPER = /^_?(begin|start|create|get)\w*(Pass|Encoder)$/;

function callerName(capture: Capture, site: SiteId | undefined): string | undefined {
  const name = capture.sites[site ?? -1]
    ?.map((frame) => (frame.original?.functionName || frame.functionName).split(/[. ]/).at(-1)!)
    .find((candidate) => !WRAPPER.test(candidate));
  return name && !GENERIC.test(name) ? name : undefined;
}

function describeResource({ object, texture, bytes }: Stored): string {
  if (object.type === 'querySet') return `${object.queryType} queries`;
  if (object.type === 'externalTexture') return 'video frame';
  if (object.type === 'buffer') {
    const role = BUFFER_ROLES.find(([bit]) => object.usage & bit)?.[1];
    return `${formatBytes(bytes)} ${role ? `${role} ` : ''}buffer`;
  }
  const { size, format, sampleCount } = texture!;
  return `${size.slice(0, size[2] > 1 ? 3 : 2).join('×')} ${format}${sampleCount > 1 ? ` ${sampleCount}×` : ''}`;
}

/** The textures that one canvas hands out share a name. All other generated names are unique. */
export function nameResources(resources: readonly Stored[], drafts: readonly Draft[]): string[] {
  const producers = new Map<number, string>();
  for (const { command, body } of drafts) {
    if (command.op !== 'renderPass' || !command.label) continue;
    for (const { resource, slot, resolve } of body.attachments) {
      const role = typeof slot === 'number' ? `color${slot > 0 ? ` ${slot}` : ''}` : slot;
      if (!producers.has(resource)) producers.set(resource, `${command.label} ${role}`);
      if (resolve && !producers.has(resolve.resource)) producers.set(resolve.resource, `${command.label} resolve`);
    }
  }
  const unique = numbering(resources.map(({ object }) => object.label));
  return resources.map((stored) => {
    const { object } = stored;
    if (object.label) return object.label;
    if (object.type === 'texture' && object.canvas)
      return `canvas${object.canvas.index ? ` ${object.canvas.index + 1}` : ''}`;
    const hint = producers.get(stored.id) ?? stored.hint;
    if (hint === undefined) return unique(describeResource(stored));
    return unique(hint.length > 3 ? hint : `${hint} (${describeResource(stored)})`);
  });
}

/** From the pipeline or its last shader, where all the calls share one. */
function shaderName(capture: Capture, calls: readonly Call[]): string | undefined {
  const pipeline = calls[0]?.pipeline;
  if (!pipeline || calls.some((call) => call.pipeline !== pipeline)) return undefined;
  const { entry, module } = stagesOf(capture, pipeline).at(-1)!;
  const bare = pipeline.label.replace(/^(render|compute)?[ _]?pipeline[ _:-]+|_\d+$/gi, '');
  const names = [bare, 'failure' in entry ? '' : entry.name, module?.label ?? ''];
  return names.find((name) => !GENERIC.test(name));
}

/** The innermost debug group around all the calls. */
function sharedGroup(calls: readonly Call[]): string | undefined {
  const groups = calls[0]?.state.debugGroups ?? [];
  return groups.findLast((label, depth) => calls.every((call) => call.state.debugGroups[depth] === label));
}

export function namePass(
  capture: Capture,
  draft: Draft,
  resources: readonly Stored[],
  labels: readonly string[],
): string {
  const { body, command, calls, groups, bufferLabel } = draft;
  const place = ({ resource, start, end }: Span) => {
    const { texture, units } = resources[resource]!;
    const label = shortened(labels[resource]!, MAX_QUOTED);
    if (!texture || end - start === units) return label;
    const [first, last] = [subresourceAt(texture, start), subresourceAt(texture, end - 1)];
    const mip = texture.mipLevelCount > 1 && first.mip === last.mip ? ` mip ${first.mip}` : '';
    const layer = texture.dimension === '2d' && texture.size[2] > 1 && end - start === 1 ? ` layer ${first.layer}` : '';
    return `${label}${mip}${layer}`;
  };
  const attachment = body.attachments[0];
  const written = body.accesses.filter(({ mode }) => mode !== 'read');
  const target = attachment?.resolve ?? attachment ?? written.find(({ usage }) => usage !== 'query') ?? written[0];
  const arrow = target ? ` → ${place(target)}` : '';

  if (body.kind === 'copy' || body.kind === 'upload') {
    const source = body.accesses.find(({ mode }) => mode === 'read');
    const verb = VERBS[command.op] ?? (body.kind === 'copy' ? 'Copy' : 'Upload');
    return source ? `${verb} ${place(source)}${arrow}` : `${verb}${target ? ` ${place(target)}` : ''}`;
  }
  const verb = body.kind === 'compute' ? 'Dispatch' : calls.length > 0 ? 'Draw' : 'Clear';
  // A scene's draws may share the pipeline of just one of its objects, so a labelled target says more.
  const scene = calls.length > 1 && target !== undefined && resources[target.resource]!.object.label !== '';
  const subject =
    sharedGroup(calls) ||
    groups.at(-1) ||
    (!scene && (shaderName(capture, calls) || bufferLabel || callerName(capture, command.site)));
  return `${subject || verb}${arrow}`;
}
