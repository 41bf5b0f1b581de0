import type { Capture, Creation } from '../../capture/capture.ts';
import type { GpuObject, ObjectType } from '../../capture/objects.ts';
import { groupBy } from '../../groups.ts';
import { framesSeen, plural, quoted } from '../../text.ts';
import type { Edit } from '../edit.ts';
import type { Evidence } from '../evidence/evidence.ts';
import { reads } from '../evidence/flow.ts';
import { lineOf } from '../evidence/sites.ts';
import type { Rule } from '../rule.ts';

/** Two frames alike may still be warm-up. */
const FEWEST_FRAMES = 3;

const NOUNS: { readonly [T in ObjectType]?: string } = {
  buffer: 'buffer',
  texture: 'texture',
  bindGroup: 'bind group',
  shaderModule: 'shader module',
  renderPipeline: 'render pipeline',
  computePipeline: 'compute pipeline',
};

/** Where a frame can tell an old object from a new one, or a later frame may want it, no edit is offered. */
function canStandIn({ window, seen, resourcesOf }: Evidence, { id, createdIn }: GpuObject): boolean {
  return resourcesOf(id).every((resource) => {
    const uses = seen.usesOf(resource);
    const first = uses[0]?.access;
    const isRefilled =
      !first || (first.mode === 'overwrite' && first.end - first.start === seen.graph.resources[resource]!.units);
    const isPinned = window.usesOf(resource).some(({ pass, access }) => !pass && access.kind === 'pinned');
    const isSpent = uses.some(reads) || window.usesOf(resource).every(({ pass }) => pass);
    return (
      isRefilled &&
      isSpent &&
      !isPinned &&
      uses.every(({ pass, access }) => (pass ? pass.frame : access.frame) === createdIn)
    );
  });
}

/** A page that streams tiles or meshes makes equal objects too, but goes on using them. */
function isKept({ seen, resourcesOf }: Evidence, { id, createdIn = 0 }: GpuObject): boolean {
  const lastUse = resourcesOf(id).flatMap((resource) => seen.usesOf(resource).at(-1)?.pass?.frame ?? [])[0];
  return lastUse === seen.graph.frames - 1 && lastUse - createdIn >= FEWEST_FRAMES;
}

/** Each frame's nth object gives way to the first frame's nth with the same descriptor. */
function reuseEdits(evidence: Evidence, objects: readonly GpuObject[]): Edit[] {
  const descriptorOf = (object: GpuObject) => JSON.stringify({ ...object, id: 0, label: '', site: 0, createdIn: 0 });
  const usable = objects.filter((object) => canStandIn(evidence, object));
  return [...groupBy(usable, descriptorOf).values()].flatMap((equals) => {
    const [kept, ...later] = groupBy(equals, ({ createdIn }) => createdIn).values();
    return later.flatMap((frame) =>
      frame
        .slice(0, kept!.length)
        .map(({ id }, index): Edit => ({ kind: 'reuse', object: id, instead: kept![index]!.id })),
    );
  });
}

function repeatedCreations(
  frames: Capture['frames'],
  callOf: (made: Creation) => string,
): { readonly creation: Creation; readonly count: number }[] {
  const all = frames.flatMap(({ creations }, frame) => creations.map((creation) => ({ creation, frame })));
  const avoidable = all.filter(({ creation }) => NOUNS[creation.type] && !creation.unavoidable);
  return [...groupBy(avoidable, ({ creation }) => callOf(creation)).values()].flatMap((made) => {
    const repeats = [...groupBy(made, ({ creation }) => creation.signature).values()]
      .filter((equals) => equals[0]!.frame !== equals.at(-1)!.frame)
      .flat();
    // A page that stopped drawing ends on a frame that is cut short, so the last frame may go without.
    const busy = new Set(repeats.map(({ frame }) => frame));
    if (busy.size < FEWEST_FRAMES || frames.some((_, frame) => !busy.has(frame) && frame < frames.length - 1))
      return [];
    if (!busy.has(frames.length - 1) && frames.at(-1)!.ops.length >= frames.at(-2)!.ops.length) return [];
    const total = repeats.reduce((sum, { creation }) => sum + creation.count, 0);
    return { creation: repeats[0]!.creation, count: Math.round(total / busy.size) };
  });
}

export const perFrameCreation: Rule = {
  name: 'per-frame-creation',
  title: 'Created every frame',
  severity: 'advice',
  *find(evidence) {
    const { capture, graph, seen, resourcesOf } = evidence;
    if (!capture || !seen.capture) return;
    const inWindow = capture.objects.filter(({ createdIn = Infinity }) => createdIn < graph.frames);
    const callOf = ({ type, site }: Creation | GpuObject) => `${type} ${seen.callAt(site)}`;
    const madeAt = groupBy(inWindow, callOf);
    const churn = repeatedCreations(seen.capture.frames, callOf)
      .map((each) => ({ ...each, objects: madeAt.get(callOf(each.creation)) ?? [] }))
      .filter(({ objects }) => !objects.some((object) => isKept(evidence, object)));
    for (const calls of groupBy(
      churn,
      ({ creation }) => `${creation.type} ${lineOf(capture, creation.site)}`,
    ).values()) {
      const { type, site, label } = calls[0]!.creation;
      const noun = NOUNS[type]!;
      const count = calls.reduce((sum, each) => sum + each.count, 0);
      const objects = calls.flatMap((each) => each.objects).sort((a, b) => a.id - b.id);
      const resources = resourcesOf(...objects.map(({ id }) => id));
      const name = label ? ` (${count > 1 ? 'such as ' : ''}${quoted({ label })})` : '';
      const compiles = type !== 'buffer' && type !== 'texture' && type !== 'bindGroup';
      yield {
        subject: `${noun}${name}`,
        at: { site, what: `the ${noun} is created` },
        severity: compiles ? 'warning' : 'advice',
        variant: type,
        passes: resources.flatMap((id) => evidence.window.usesOf(id)[0]?.pass?.id ?? []),
        resources,
        message:
          `One call creates ${plural(count, noun)}${name} in each of ${framesSeen(seen.graph.frames)}, ` +
          'from descriptors that it has used before.',
        advice: `Create ${count === 1 ? 'it' : 'them'} once, or keep ${noun}s in a cache by their descriptor.`,
        frames: seen.graph.frames,
        saving: { calls: count * graph.frames },
        fix: reuseEdits(evidence, objects),
      };
    }
  },
};
