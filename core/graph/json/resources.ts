/** The resources of a graph in JSON, and the references to parts of them. */

import { findFormat, formatInfo, layerCount } from '../../capture/formats.ts';
import type { Resource, Span } from '../graph.ts';
import { RangeSet } from '../ranges.ts';
import { QUERY_BYTES, textureLayout } from '../resources.ts';
import { subresourceIndex } from '../subresources.ts';
import { invalid, type ResourceJson, type SpanJson } from './schema.ts';

export type Layout = Pick<Resource, 'id' | 'kind' | 'bytes' | 'units' | 'texture'>;
export type Declared = ReadonlyMap<string, Layout>;

const TEXTURE_FIELDS = ['format', 'size', 'dimension', 'mipLevelCount', 'sampleCount', 'viewFormats'] as const;

export function declareResources(resources: readonly ResourceJson[]): Declared {
  const declared = new Map<string, Layout>();
  for (const [id, resource] of resources.entries()) {
    const place = `resources[${id}]`;
    if (declared.has(resource.name)) throw invalid(place, `repeats the name ${JSON.stringify(resource.name)}`);
    declared.set(resource.name, { id, ...layoutOf(resource, place) });
  }
  return declared;
}

function layoutOf(resource: ResourceJson, place: string): Omit<Layout, 'id'> {
  const { bytes, queries, size, format = 'rgba8unorm' } = resource;
  if (TEXTURE_FIELDS.every((field) => resource[field] === undefined)) {
    if (queries !== undefined) return { kind: 'querySet', bytes: queries * QUERY_BYTES, units: queries };
    if (bytes !== undefined) return { kind: 'buffer', bytes, units: bytes };
  }
  if (!size) throw invalid(place, 'needs a "size" to be a texture, or only "bytes" to be a buffer');
  if (!findFormat(format)) throw invalid(`${place}.format`, `is ${JSON.stringify(format)}, which is no WebGPU format`);
  const { dimension = '2d', mipLevelCount = 1, sampleCount = 1, viewFormats = [] } = resource;
  const [width = 1, height = 1, depth = 1] = size;
  const layout = textureLayout({
    size: [width, height, depth],
    dimension,
    format,
    mipLevelCount,
    sampleCount,
    viewFormats,
  });
  return { ...layout, bytes: bytes ?? layout.bytes };
}

export function layoutNamed(declared: Declared, { resource }: SpanJson, place: string): Layout {
  const layout = declared.get(resource);
  if (layout) return layout;
  throw invalid(place, `names ${JSON.stringify(resource)}, which is not among the resources`);
}

export function spansOf(declared: Declared, reference: SpanJson, place: string): Span[] {
  const { id: resource, units, texture } = layoutNamed(declared, reference, place);
  const given = (...keys: (keyof SpanJson)[]) => keys.find((key) => reference[key] !== undefined);
  const [raw, linear] = [given('start', 'end'), given('offset', 'size')];
  const part = given('aspect', 'mip', 'mipCount', 'layer', 'layerCount');
  const misplaced = texture ? linear : part;
  if (misplaced) throw invalid(`${place}.${misplaced}`, `does not apply to a ${texture ? 'texture' : 'buffer'}`);
  if (raw && (linear ?? part)) throw invalid(place, `cannot have both "${raw}" and "${linear ?? part}"`);

  const run = (first: number, count: number, total: number, what: string) => {
    if (count > 0 && first + count <= total) return [first, first + count] as const;
    throw invalid(
      place,
      `is empty or past the end of ${JSON.stringify(reference.resource)}, which has ${total} ${what}`,
    );
  };
  if (!texture || !part) {
    const first = reference.start ?? reference.offset ?? 0;
    const count = reference.size ?? (reference.end ?? units) - first;
    const [start, end] = run(first, count, units, texture ? 'subresources' : 'units');
    return [{ resource, start, end }];
  }

  // One mip or layer where only the first is given, and all where neither is.
  const pick = (first: number | undefined, count: number | undefined, total: number, what: string) =>
    run(first ?? 0, count ?? (first === undefined ? total : 1), total, what);
  const mips = pick(reference.mip, reference.mipCount, texture.mipLevelCount, 'mips');
  const layers = pick(reference.layer, reference.layerCount, layerCount(texture), 'layers');
  const aspects = formatInfo(texture.format).aspects.filter((aspect) => aspect === (reference.aspect ?? aspect));
  if (aspects.length === 0) throw invalid(`${place}.aspect`, `is not an aspect of ${texture.format}`);
  const set = new RangeSet();
  for (const aspect of aspects) {
    for (let mip = mips[0]; mip < mips[1]; mip++) {
      const base = subresourceIndex(texture, { aspect, mip, layer: 0 });
      set.add(base + layers[0], base + layers[1]);
    }
  }
  return set.ranges.map(([start, end]) => ({ resource, start, end }));
}
