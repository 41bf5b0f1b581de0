import type { Capture } from '../../capture/capture.ts';
import { findObject } from '../../capture/lookup.ts';
import type { GpuObject, ObjectId, SiteId } from '../../capture/objects.ts';
import { commandOf } from '../../graph/calls.ts';
import { groupBy } from '../../groups.ts';
import { quoted } from '../../text.ts';
import { referencesIn } from '../edits/references.ts';
import type { Evidence } from '../evidence/evidence.ts';
import { browserMessageOf } from '../evidence/faults.ts';
import type { Rule } from '../rule.ts';
import { whereIssued } from '../wording.ts';

interface End {
  readonly reason: 'destroyed' | 'expired' | 'mapped';
  readonly site?: SiteId | undefined;
}

const WORDS = {
  destroyed: {
    state: 'which was destroyed before the submit',
    advice: 'Destroy it only after the last submit that uses it. When you replace it, make anew all that holds it.',
  },
  expired: {
    state: 'which has expired',
    advice:
      'A canvas texture or a video frame lasts for one frame. Get it anew each time, and make anew all that holds it.',
  },
  mapped: {
    state: 'which is mapped, or waiting for a map',
    advice: 'Unmap it before the submit, or take turns between several buffers.',
  },
};

const HOLDERS: { readonly [type: string]: string } = { view: 'view', bindGroup: 'bind group', bundle: 'bundle' };

/** The bundle, bind group and view through which the command reaches the object, outermost first. */
function holdersOf(capture: Capture, command: object, target: ObjectId): GpuObject[] {
  const visited = new Set<ObjectId>();
  function through(id: ObjectId): GpuObject[] | undefined {
    if (id === target) return [];
    const object = findObject(capture, id);
    if (!object || !HOLDERS[object.type] || visited.has(id)) return undefined;
    visited.add(id);
    const inner = within(object);
    return inner && [object, ...inner];
  }
  function within(value: object): GpuObject[] | undefined {
    for (const id of referencesIn(value)) {
      const holders = through(id);
      if (holders) return holders;
    }
    return undefined;
  }
  return within(command) ?? [];
}

/** For each op that the browser rejected, its passes' resources that were gone or mapped at the time. */
function* staleUses({ graph, seen }: Evidence, capture: Capture) {
  const passesOf = groupBy(
    graph.passes.filter(({ rejected }) => rejected),
    ({ frame, origin }) => `${frame} ${origin!.op}`,
  );
  if (passesOf.size === 0) return;
  const ended = new Map<ObjectId, End>();
  const presented = new Set<ObjectId>();
  for (const object of capture.objects) {
    if ('destroyedBefore' in object && object.destroyedBefore) ended.set(object.id, object.destroyedBefore);
  }
  for (const [frame, { ops }] of capture.frames.entries()) {
    for (const [index, op] of ops.entries()) {
      if (op.op === 'destroy' && !ended.has(op.object)) ended.set(op.object, { reason: 'destroyed', site: op.site });
      if (op.op === 'present') presented.add(op.texture);
      const uses = (passesOf.get(`${frame} ${index}`) ?? []).flatMap((pass) => {
        const { accesses, boundOnly } = seen.graph.passes[pass.id]!;
        const ids = new Set([...accesses, ...boundOnly].map(({ resource }) => resource));
        return [...ids].map((id) => ({ pass, resource: seen.graph.resources[id]! }));
      });
      const sure = uses.flatMap((use) => {
        const isMapped = op.op === 'submit' && op.mapped?.includes(use.resource.object!);
        const end: End | undefined = ended.get(use.resource.object!) ?? (isMapped ? { reason: 'mapped' } : undefined);
        return end ? { ...use, end } : [];
      });
      yield* sure;
      // A canvas texture may outlast a frame that the page marks itself, so the browser must agree that it is gone.
      for (const use of sure.length > 0 ? [] : uses) {
        if (!presented.has(use.resource.object!) || !/destroyed|expired/i.test(use.pass.rejected!)) continue;
        yield { ...use, end: { reason: 'expired' } as End };
      }
    }
  }
}

export const staleResource: Rule = {
  name: 'stale-resource',
  title: 'Stale resource',
  severity: 'error',
  *find(evidence) {
    const { capture, graph } = evidence;
    if (!capture) return;
    for (const { pass, resource, end } of staleUses(evidence, capture)) {
      const holders = holdersOf(capture, commandOf(capture, pass)!, resource.object!);
      const names = holders.map(
        (holder) => `${holder.label ? 'the' : 'a'} ${HOLDERS[holder.type]}${holder.label && ` ${quoted(holder)}`}`,
      );
      const held = names.length > 0 ? ` It is held by ${names.toReversed().join(', in ')}.` : '';
      yield {
        subject: `${quoted(resource)} in ${quoted(pass)}`,
        at:
          end.site === undefined ? whereIssued(pass) : { site: end.site, what: `${quoted(resource)} is ${end.reason}` },
        mentions: holders.flatMap(({ site }, at) =>
          site === undefined ? [] : { site, what: `${names[at]} is created` },
        ),
        variant: end.reason,
        passes: [pass.id],
        resources: [resource.id],
        message:
          `${quoted(pass)} uses ${quoted(resource)}, ${WORDS[end.reason].state}.${held} ` +
          `The browser drops the ${pass.kind === 'upload' ? 'write' : 'whole submit'}.`,
        advice: WORDS[end.reason].advice,
        browserMessage: browserMessageOf(capture, graph, pass),
        frames: graph.frames,
      };
    }
  },
};
