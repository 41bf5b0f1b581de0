/**
 * Graphs for tests, with no capture and no GPU:
 *
 *   graphOf([
 *     render('scene', { clear: ['color', 'depth'], ms: 2 }),
 *     compute('blur', { read: ['color'], overwrite: ['blurred'] }),
 *     render('present', { read: ['blurred'], clear: ['canvas'] }),
 *   ], { frames: 2, resources: { blurred: { format: 'r8unorm' }, particles: { bytes: 4096 } } })
 *
 * A resource is a 256x256 texture unless it has `bytes`. `canvas` is a root in each frame, a name that
 * starts with `depth` is a depth texture, and `mips[1:2]` is a span. What a frame needs from the one before is carried.
 */

import { formatInfo, textureBytes } from '../../core/capture/formats.ts';
import { BufferUsage, TextureUsage } from '../../core/capture/usage.ts';
import { linkPasses } from '../../core/graph/link.ts';
import { subresourceCount } from '../../core/graph/subresources.ts';

const MODES = ['read', 'overwrite', 'write', 'readWrite'];
const LISTS = [...MODES, 'clear', 'load', 'discard', 'readOnly', 'resolve', 'bound'];

const describe =
  (kind) =>
  (label, uses = {}) => ({ kind, label, ...uses });

/**
 * Each takes lists of names: `read`, `overwrite`, `write`, `readWrite` and `bound`. A render pass also takes its
 * attachments as `clear`, `load` or `readOnly`, those of them that it discards, and a `resolve` target for the first.
 * `name:usage` sets a usage. Any other field, such as `ms` or `flags`, goes into the pass.
 */
export const render = describe('render');
export const compute = describe('compute');
export const copy = describe('copy');
export const upload = describe('upload');

/** `passes` is a list, or a function from the frame's number to one. A resource may have `root: kind`. */
export function graphOf(passes, { frames = 1, resources: declared = {} } = {}) {
  const resources = new Map();
  const spanOf = (text) => {
    const [, name, start, end, usage] = /^(.+?)(?:\[(\d+):(\d+)\])?(?::([a-z-]+))?$/.exec(text);
    if (!resources.has(name)) resources.set(name, resourceOf(resources.size, name, declared[name]));
    const resource = resources.get(name);
    return { resource, usage, span: { resource: resource.id, start: +(start ?? 0), end: +(end ?? resource.units) } };
  };

  const built = [];
  const ends = [];
  for (let frame = 0; frame < frames; frame++) {
    for (const pass of Array.isArray(passes) ? passes : passes(frame)) {
      built.push(passOf(built.length, frame, pass, spanOf));
    }
    ends.push(built.length);
  }

  const list = [...resources.values()];
  const history = findHistory(built, list);
  const roots = list.flatMap(({ id, label, units, canvas }) => {
    const kind = canvas ? 'canvas' : (declared[label]?.root ?? (history.has(id) ? 'carried' : null));
    const all = ends.map((position, frame) => ({ resource: id, start: 0, end: units, kind, frame, position }));
    return kind === null ? [] : kind === 'carried' || kind === 'untouched' ? all.slice(-1) : all;
  });
  for (const resource of list) {
    const imported = resource.canvas || history.has(resource.id) || declared[resource.label]?.root === 'readback';
    resource.transient ??= !imported;
  }
  return { frames, watchedFrames: 0, passes: built, resources: list, roots, edges: linkPasses(built, roots) };
}

/** The ids of the passes and resources of a graph, by label. A label that recurs gives its first pass. */
export function idsOf(graph) {
  return Object.fromEntries([...graph.resources, ...graph.passes.toReversed()].map(({ label, id }) => [label, id]));
}

export function labelsOf(graph, passes) {
  return passes.map((id) => graph.passes[id].label);
}

function resourceOf(id, label, declared = {}) {
  const { bytes, format, size = [256, 256, 1], mips = 1, samples = 1, viewFormats = [], root: _, ...rest } = declared;
  if (bytes !== undefined) {
    return { id, kind: 'buffer', label, bytes, units: bytes, usage: BufferUsage.STORAGE, ...rest };
  }
  const texture = {
    size,
    dimension: '2d',
    format: format ?? (label.startsWith('depth') ? 'depth32float' : 'rgba8unorm'),
    mipLevelCount: mips,
    sampleCount: samples,
    viewFormats,
  };
  return {
    id,
    kind: 'texture',
    label,
    bytes: textureBytes(texture),
    units: subresourceCount(texture),
    texture,
    usage: TextureUsage.RENDER_ATTACHMENT | TextureUsage.TEXTURE_BINDING,
    ...(label === 'canvas' && { canvas: true }),
    ...rest,
  };
}

function usualUsage(kind, mode, resource) {
  if (kind === 'copy' || kind === 'upload') return mode === 'read' ? 'copy-source' : 'copy-destination';
  if (mode !== 'read') return 'storage';
  return resource.texture ? 'sampled' : 'storage-read';
}

function passOf(id, frame, described, spanOf) {
  const { kind, clear = [], load = [], readOnly = [], discard = [], resolve = [], bound = [] } = described;
  const accesses = MODES.flatMap((mode) =>
    (described[mode] ?? []).map(spanOf).map(({ resource, span, usage }) => ({
      usage: usage ?? usualUsage(kind, mode, resource),
      mode,
      ...span,
      ...(kind === 'render' && resource.texture && { fragmentOnly: true }),
    })),
  );

  let colors = 0;
  const attachments = [...clear, ...load, ...readOnly].map((name) => {
    const { resource, span } = spanOf(name);
    const { aspects } = formatInfo(resource.texture.format);
    const aspect = aspects[Math.floor((span.start * aspects.length) / resource.units)];
    const slot = aspect === 'color' ? colors++ : aspect;
    const touch = (mode, usage = aspect === 'color' ? 'color-attachment' : 'depth-attachment', where = span) =>
      accesses.push({ usage, mode, ...where, fragmentOnly: true });
    if (readOnly.includes(name)) {
      touch('read', 'depth-read');
      return { slot, ...span };
    }
    const [loads, discards] = [load.includes(name), discard.includes(name)];
    if (loads) touch(discards ? 'read' : 'readWrite');
    if (!loads || discards) touch('overwrite');
    const target = slot === 0 && resolve[0] && spanOf(resolve[0]).span;
    if (target) touch('overwrite', 'resolve', target);
    const ops = { load: loads ? 'load' : 'clear', store: discards ? 'discard' : 'store' };
    return { slot, ...span, ...ops, ...(target && { resolve: target }) };
  });

  const boundOnly = bound
    .map(spanOf)
    .map(({ resource, span, usage }) => ({ usage: usage ?? usualUsage(kind, 'read', resource), ...span }));
  const rest = Object.fromEntries(Object.entries(described).filter(([key]) => !LISTS.includes(key)));
  return { id, frame, groups: [], ...rest, accesses, boundOnly, attachments };
}

/** The resources of which some frame needs a part that it has not overwritten yet. */
function findHistory(passes, resources) {
  const history = new Set();
  const fresh = new Map();
  for (const { frame, accesses } of passes) {
    for (const { resource, start, end, mode } of accesses) {
      const key = frame * resources.length + resource;
      const spans = fresh.get(key) ?? fresh.set(key, []).get(key);
      if (mode === 'overwrite') spans.push([start, end]);
      else if (!covers(spans, start, end)) history.add(resource);
    }
  }
  return history;
}

function covers(spans, start, end) {
  const reached = spans
    .toSorted(([a], [b]) => a - b)
    .reduce((at, [from, to]) => (from <= at && to > at ? to : at), start);
  return reached >= end;
}

/** Numbers in [0, 1) that depend on the seed alone. */
export function seededRandom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) >>> 0;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return (Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) >>> 0) / 2 ** 32;
  };
}

const SIZES = [
  [1920, 1080, 1],
  [1920, 1080, 1],
  [960, 540, 1],
  [480, 270, 1],
  [1024, 1024, 1],
];

/**
 * A frame like a renderer's, repeated: about `passes` passes in all. Most passes read a few recent results. It has
 * dead ends, history, mip chains, partial writes, uploads, multisampling and passes that draw on in the same targets.
 */
export function randomGraph(seed, { passes: total = 40, frames = 2 } = {}) {
  const random = seededRandom(seed);
  const chance = (odds) => random() < odds;
  const pick = (list) => list[Math.floor(random() * list.length)];
  const resources = {};
  const passes = [];
  const recent = [];
  const unread = new Set();
  const drawn = [];

  let created = 0;
  const create = (prefix, shape) => {
    const name = `${prefix}${created++}`;
    resources[name] = shape;
    return name;
  };
  const image = (more) =>
    create('image', { size: pick(SIZES), format: pick(['rgba8unorm', 'rgba16float', 'r32float']), ...more });
  const buffer = (more) => create('buffer', { bytes: pick([1024, 65536, 1 << 20, 4 << 20]), ...more });
  const offer = (name) => {
    recent.push(name);
    if (chance(0.93)) unread.add(name);
    if (recent.length > 12) recent.shift();
    return name;
  };
  const inputs = (...but) => {
    const picked = [...unread].filter((name) => !recent.includes(name) || chance(0.4));
    if (recent.length > 0 && chance(0.6)) picked.push(pick(recent));
    const names = [...new Set(picked)].filter((name) => !but.includes(name));
    for (const name of names) unread.delete(name);
    return names;
  };
  const add = (make, uses) => {
    const ms = chance(0.7) ? { ms: pick([0.02, 0.1, 0.3, 0.8, 2]) } : {};
    passes.push(make(`pass ${passes.length}`, { ...uses, ...ms }));
  };

  const draw = () => {
    const color = image();
    const { size } = resources[color];
    const targets = chance(0.4) ? [color, create('depth', { size })] : [color];
    const read = inputs();
    const bound = recent.filter((name) => !read.includes(name) && chance(0.03));
    const work = { draws: pick([1, 20, 400]), vertices: pick([3, 1e6]), invocations: 0, pixels: size[0] * size[1] };
    add(render, { read, bound, clear: targets, discard: chance(0.2) ? targets.slice(1) : [], work });
    drawn.push(targets);
    offer(color);
  };
  const drawOn = () => {
    if (drawn.length === 0) return draw();
    const targets = pick(drawn.slice(-2));
    add(render, { read: inputs(...targets), load: targets });
    offer(targets[0]);
  };
  const dispatch = () => {
    const read = inputs();
    add(compute, { read, overwrite: [offer(chance(0.5) ? image() : buffer())] });
  };
  const rewrite = () => {
    const name = pick(recent.filter((each) => !resources[each].mips));
    if (!name) return dispatch();
    const span = resources[name].bytes && chance(0.5) ? `${name}[256:512]` : name;
    add(compute, { read: inputs(name), [pick(['write', 'readWrite', 'overwrite'])]: [span] });
    offer(name);
  };
  const transfer = () => {
    const read = inputs().slice(0, 1);
    add(read.length > 0 ? copy : upload, { read, overwrite: [offer(buffer())] });
  };
  const send = () => {
    const name = pick(recent.filter((each) => resources[each].bytes));
    add(upload, { overwrite: [offer(name && chance(0.4) ? name : buffer())] });
  };
  const mipChain = () => {
    const name = image({ mips: 3 });
    add(render, { read: inputs(), clear: [`${name}[0:1]`] });
    add(compute, { read: [`${name}[0:1]`], overwrite: [`${name}[1:2]`] });
    add(compute, { read: [`${name}[1:2]`], overwrite: [`${name}[2:3]`] });
    offer(name);
  };
  const multisample = () => {
    const target = image();
    add(render, { read: inputs(), clear: [image({ ...resources[target], samples: 4 })], resolve: [target] });
    offer(target);
  };
  const accumulate = () => {
    const [history, result] = [image(), image()];
    add(compute, { read: [...inputs(), history], overwrite: [result] });
    add(copy, { read: [result], overwrite: [history] });
    offer(result);
  };
  const fromZeros = () => {
    const name = buffer({ transient: true });
    add(compute, { read: inputs(), overwrite: [`${name}[0:256]`] });
    offer(name);
  };

  const common = [draw, draw, draw, drawOn, dispatch, dispatch, dispatch, rewrite, send];
  const rare = [transfer, transfer, mipChain, multisample, accumulate, fromZeros];
  while (passes.length < total / frames - 1) pick(chance(0.8) ? common : rare)();
  add(render, { read: [...unread], clear: ['canvas'] });

  const graph = graphOf(passes, { frames, resources });
  const roots = graph.roots.filter(({ resource }) => !graph.resources[resource].transient);
  return { ...graph, roots, edges: linkPasses(graph.passes, roots) };
}
