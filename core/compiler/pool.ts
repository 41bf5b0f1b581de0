/** Reuses whole objects, which is all the aliasing that WebGPU allows today. */

import { TextureUsage } from '../capture/usage.ts';
import type { Resource } from '../graph/graph.ts';
import { firstStep, type Tenant } from './lifetimes.ts';

/**
 * Resources with one key can be one object that has the union of their usages. A buffer's size must match, since
 * `arrayLength` and a binding with no size see it. Views inherit usages, which a view in another format may not allow,
 * and a transient attachment allows no other usage. In compatibility mode a texture is bound in one dimension only.
 */
export function compatibilityKey({ bytes, texture, usage, textureBindingViewDimension, device = 0 }: Resource): string {
  if (!texture) return `${device} ${bytes}`;
  const { size, dimension, format, mipLevelCount, sampleCount, viewFormats } = texture;
  const fixed = viewFormats.length > 0 || usage & TextureUsage.TRANSIENT_ATTACHMENT;
  const views = fixed ? `${usage} ${viewFormats.toSorted().join()}` : '';
  const boundAs = textureBindingViewDimension ?? (dimension === '2d' && size[2] > 1 ? '2d-array' : dimension);
  return `${device} ${size[0]} ${size[1]} ${size[2]} ${dimension} ${boundAs} ${format} ${mipLevelCount} ${sampleCount} ${views}`;
}

/** The transients that each object serves. In order of first use, each takes the first object that is free. */
export function poolObjects(tenants: readonly Tenant[], rivals: readonly Int32Array[]): Tenant[][] {
  const objects: Tenant[][] = [];
  const objectOf = new Int32Array(tenants.length).fill(-1);
  const barredFor = new Int32Array(tenants.length).fill(-1);
  const byKey = new Map<string, number[]>();
  const starts = tenants.map(({ stays }) => firstStep(stays[0]!));

  for (const index of [...tenants.keys()].sort((a, b) => starts[a]! - starts[b]!)) {
    const tenant = tenants[index]!;
    if (!tenant.resource.transient) continue;
    for (const rival of rivals[index]!) if (objectOf[rival]! >= 0) barredFor[objectOf[rival]!] = index;
    const key = compatibilityKey(tenant.resource);
    let candidates = byKey.get(key);
    if (!candidates) byKey.set(key, (candidates = []));
    let object = candidates.find((each) => barredFor[each] !== index);
    if (object === undefined) candidates.push((object = objects.push([]) - 1));
    objects[object]!.push(tenant);
    objectOf[index] = object;
  }
  return objects;
}
